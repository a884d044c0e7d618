"""The search keys of a gallery in memory, kept in step with the file."""

from functools import partial

import numpy as np

from ..extract import Template
from ..input.formats import native
from ..input.formats.common import damaged
from ..match.first_pass import KEY, KeyBlock, coarse_scores, key_version, keys_of
from ..match.preparation.layout import prepare
from ..parallel.executors import Executor
from .store import Store

_BLOCK = 4096  # prints


class Index:
    """The keys of one kind of template, in the form that one kind of probe needs."""

    def __init__(self, has_ridges: bool, with_ridges: bool) -> None:
        self._has_ridges, self._with_ridges = has_ridges, with_ridges
        self._numbers = np.zeros(0, np.int64)
        self._blocks: list[KeyBlock] = []
        self._last, self._count = 0, 0  # the highest number seen, and the file's rows up to it

    def refresh(self, store: Store) -> list[tuple[int, bool, int, bytes]]:
        """Catch up with any writer, inside a transaction; returns keys that had to be remade."""
        if store.count(self._last) != self._count:  # something was removed
            self._numbers, self._blocks, self._last = self._numbers[:0], [], 0
        remade = []
        cursor = store.keys(self._has_ridges, self._with_ridges, key_version(), self._last)
        while rows := cursor.fetchmany(_BLOCK):
            keys = dict(rows)
            for number in [number for number, data in rows if data is None]:
                template = native.decode(store.entry(number)[1]).template
                keys[number] = keys_of(template, self._with_ridges).tobytes()
                remade.append((number, self._with_ridges, key_version(), keys[number]))
            self._append(keys)
        self._count = store.count(self._last)
        return remade

    def shortlist(self, probe: Template, length: int, executor: Executor) -> list[int]:
        """The numbers of the most promising prints."""
        if len(self._numbers) <= length:
            return self._numbers.tolist()
        screen = partial(coarse_scores, prepare(probe, self._with_ridges).prints)
        coarse = np.concatenate(list(executor.map(screen, self._blocks)))
        return self._numbers[np.argsort(-coarse, kind="stable")[:length]].tolist()

    def _append(self, keys: dict[int, bytes]) -> None:
        lengths = np.array([len(data) for data in keys.values()])
        if (lengths % KEY.itemsize).any():
            raise damaged("its search keys are cut short")
        block = KeyBlock(
            np.frombuffer(b"".join(keys.values()), KEY), np.cumsum(lengths // KEY.itemsize)
        )
        if self._blocks and len(self._blocks[-1].ends) + len(keys) <= _BLOCK:
            before = self._blocks.pop()  # or enrolling one at a time would leave many tiny blocks
            joined = np.frombuffer(before.keys.tobytes() + block.keys.tobytes(), KEY)
            block = KeyBlock(joined, np.append(before.ends, len(before.keys) + block.ends))
        self._blocks.append(block)
        self._numbers = np.append(self._numbers, list(keys))
        self._last = max(keys)
