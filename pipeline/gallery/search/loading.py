"""Reading the search keys of many rows from their blocks."""

import mmap
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

import numpy as np

from ...match.first_pass import KEYS
from ...parallel.executors import INLINE, open_executor
from ..entries import Entries, Unpacking
from ..storage.protocol import run_of

Reading = Callable[[], AbstractContextManager[Entries]]
"""Begins a transaction."""

_WORTH_A_BLOCK = 32  # rows of one run; fewer are read one by one


class Table(NamedTuple):
    """The keys of some rows, as far as blocks held them."""

    numbers: np.ndarray
    keys: np.ndarray  # a row of bytes for each
    is_read: np.ndarray
    lacking: list[int]  # runs that have no sound block


def tables_of(reading: Reading, groups: list[np.ndarray], with_ridges: bool) -> Iterator[Table]:
    """A transaction for each group of numbers, so that other calls get their turn.

    One group is checked and copied while the next is read, as the two take about equally long.
    """
    read = ((numbers, _blocks(reading, numbers, with_ridges)) for numbers in groups)
    with open_executor(1) if len(groups) > 1 else nullcontext(INLINE) as helper:
        yield from helper.map(lambda group: _table(*group), read, ahead=2)


def _blocks(reading: Reading, numbers: np.ndarray, with_ridges: bool) -> dict[int, Unpacking]:
    runs, counts = np.unique_counts(run_of(numbers))
    if not (wanted := runs[counts >= _WORTH_A_BLOCK].tolist()):
        return {}
    with reading() as entries:
        return {run: entries.key_block(run, with_ridges) for run in wanted}


def _table(numbers: np.ndarray, blocks: dict[int, Unpacking]) -> Table:
    keys = _room_for(len(numbers))
    table = Table(numbers, keys, np.zeros(len(numbers), bool), [])
    for run, unpack in blocks.items():
        if (block := unpack()) is None or block[1].shape[1] != KEYS.itemsize:
            table.lacking.append(run)
            continue
        places = np.searchsorted(numbers, block[0]).clip(max=len(numbers) - 1)
        is_wanted = numbers[places] == block[0]
        keys[places[is_wanted]] = block[1] if is_wanted.all() else block[1][is_wanted]
        table.is_read[places[is_wanted]] = True
    return table


def _room_for(count: int) -> np.ndarray:
    """NumPy's own memory asks for huge pages, and a virtual machine is slow to find new ones."""
    pages = mmap.mmap(-1, count * KEYS.itemsize, access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, np.uint8).reshape(count, -1)
