"""The search keys of a gallery in memory, kept in step with the store."""

from typing import Any, NamedTuple

import numpy as np

from ...match.first_pass import KEYS, briefs_of, joined, keys_of
from ..entries import Entries
from ..storage.protocol import RUN
from .loading import Reading, Table, tables_of

_BLOCK = 4096  # prints


class KeyBlock(NamedTuple):
    """Some rows, with their keys."""

    numbers: np.ndarray  # in the order in which they were seen
    keys: np.ndarray
    briefs: np.ndarray


class Snapshot(NamedTuple):
    """An index as it was, which can be searched while it changes."""

    with_ridges: bool
    blocks: list[KeyBlock]
    damaged: list[int]

    @property
    def size(self) -> int:
        return len(self.damaged) + sum(len(block.numbers) for block in self.blocks)


class Index:
    """The keys of one kind of template, in the form that one kind of probe needs."""

    def __init__(self, has_ridges: bool, with_ridges: bool) -> None:
        self._has_ridges, self.with_ridges = has_ridges, with_ridges
        self.stamp: Any = None
        self.remade: dict[int, bytes] = {}  # keys that the store lacks
        self.unpacked: list[int] = []  # runs whose block the store lacks
        self.blocks: list[KeyBlock] = []
        self.damaged: set[int] = set()  # rows that have no keys

    def snapshot(self) -> Snapshot:
        return Snapshot(self.with_ridges, list(self.blocks), sorted(self.damaged))

    def catch_up(self, entries: Entries) -> tuple[Any, np.ndarray]:
        """Drop what is removed. Returns the stamp of this state, and the rows to `load` for it."""
        changes = entries.changes_since(self.stamp)
        self.stamp = None  # until they are loaded, which an error may cut short
        if changes.removed is None:
            self._forget()
        elif changes.removed:
            self.remove(changes.removed)
        return changes.stamp, changes.added(self._has_ridges)

    def load(self, reading: Reading, stamp: Any, numbers: np.ndarray) -> None:
        """The rows that `catch_up` named."""
        ends = np.flatnonzero(np.diff((numbers - 1) // _BLOCK)) + 1  # between runs
        groups = np.split(numbers, ends) if len(numbers) else []
        for table in tables_of(reading, groups, self.with_ridges):
            self.unpacked += [run for run in table.lacking if (run + 1) * RUN <= numbers[-1]]
            self._append(*self._completed(reading, table))
        self.stamp = stamp

    def remove(self, rows: list[int]) -> None:
        """Remove those of the rows that it has."""
        self.damaged -= set(rows)
        for number in rows:
            self.remade.pop(number, None)
        removed = np.array(rows)
        for index, (numbers, keys, _) in enumerate(self.blocks):
            if (gone := np.isin(numbers, removed)).any():
                kept = np.flatnonzero(~gone)
                self.blocks[index] = _block_of(numbers[kept], keys.take(kept))
        self.blocks = [block for block in self.blocks if len(block.numbers)]

    def _forget(self) -> None:
        self.blocks, self.damaged = [], set()
        self.remade, self.unpacked = {}, []

    def _completed(self, reading: Reading, from_blocks: Table) -> tuple[np.ndarray, np.ndarray]:
        """Give its rows that have keys, and their bytes, filling gaps from rows or templates."""
        numbers, table, is_read, _ = from_blocks
        if not (rest := numbers[~is_read].tolist()):
            return numbers, table
        with reading() as entries:
            keys = entries.keys(rest, self.with_ridges)
            without_keys = entries.fetch([number for number in rest if number not in keys])
        for number, _, template, _ in entries.decode(without_keys):
            with_ridges = self.with_ridges and template.cells.size > 0
            keys[number] = self.remade[number] = keys_of(template, with_ridges)
        self.damaged |= set(rest) - set(keys)
        places = np.searchsorted(numbers, list(keys))
        table[places] = joined(keys.values()).view(np.uint8).reshape(-1, KEYS.itemsize)
        is_read[places] = True
        return (numbers, table) if is_read.all() else (numbers[is_read], table[is_read])

    def _append(self, numbers: np.ndarray, table: np.ndarray) -> None:
        keys = table.reshape(-1).view(KEYS)
        if self.blocks and len(self.blocks[-1].numbers) + len(keys) <= _BLOCK:
            before = self.blocks.pop()  # or enrolling one at a time would leave many tiny blocks
            numbers, keys = (
                np.r_[before.numbers, numbers],
                joined([before.keys.tobytes(), table.tobytes()]),
            )
        if len(numbers):
            self.blocks.append(_block_of(numbers, keys))


def _block_of(numbers: np.ndarray, keys: np.ndarray) -> KeyBlock:
    return KeyBlock(numbers, keys, briefs_of(keys))
