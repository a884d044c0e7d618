"""The search keys of a run of rows, once more and sealed as one, so that a gallery opens quickly.

A block is only a copy. A store drops it with any of its rows, and the rows' own keys then serve.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from .protocol import RUN, Keys, Stored, Transaction, run_of
from .seal import Seal

_NUMBER = np.dtype("<i8")


def rows_of(run: int) -> range:
    """Give the numbers of a run's rows."""
    return range(run * RUN + 1, (run + 1) * RUN + 1)


def completed_by(entries: Iterable[Stored]) -> list[tuple[int, bool]]:
    """The runs whose last row is among these, each with the kind of that row."""
    return [(run_of(one.number), one.has_ridges) for one in entries if one.number % RUN == 0]


def pack(
    rows: Transaction,
    seal: Seal,
    version: int,
    run: int,
    with_ridges: bool,
    at_hand: Mapping[int, bytes] | None = None,
) -> None:
    """Store the count of the run's sound keys, their rows' numbers, and the keys.

    Those that are `at_hand`, in the clear, need not be read.
    """
    keys = dict(at_hand or {})
    stored = rows.keys([number for number in rows_of(run) if number not in keys], with_ridges)
    keys |= {n: plain for n, one in stored.items() if (plain := seal.open_keys(n, version, one))}
    keys = dict(sorted(keys.items()))
    if len(set(map(len, keys.values()))) == 1:
        content = b"".join([np.array([len(keys), *keys], _NUMBER).tobytes(), *keys.values()])
        rows.save_block(
            run, with_ridges, seal.close_keys(_name(run, with_ridges), version, content)
        )


def unpack(
    stored: Keys | None, seal: Seal, version: int, run: int, with_ridges: bool
) -> tuple[np.ndarray, np.ndarray] | None:
    """The numbers, and a row of bytes for each; None unless the block is there and sound."""
    if not (content := stored and seal.open_keys(_name(run, with_ridges), version, stored)):
        return None
    count = int.from_bytes(content[:8], "little")
    numbers = np.frombuffer(content, _NUMBER, count, offset=8)
    return numbers, np.frombuffer(content, np.uint8, offset=8 + 8 * count).reshape(count, -1)


def _name(run: int, with_ridges: bool) -> int:
    """A block is bound to its name, as a row's keys are to the row's number."""
    return -1 - 2 * run - with_ridges
