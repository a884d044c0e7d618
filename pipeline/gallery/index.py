"""The search keys of a gallery in memory, kept in step with the file."""

from collections.abc import Sequence
from functools import partial
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from ..extract import Template
from ..match.first_pass import coarse_scores, has_few_keys, highest, joined, keys_of, probe_keys
from ..parallel.executors import Executor
from .storage.store import Stamp, Store

_BLOCK = 4096  # prints


class _Block(NamedTuple):
    numbers: np.ndarray  # in rising order
    keys: np.ndarray


class Index:
    """The keys of one kind of template, in the form that one kind of probe needs."""

    def __init__(self, has_ridges: bool, with_ridges: bool) -> None:
        self._has_ridges, self.with_ridges = has_ridges, with_ridges
        self._stamp: Stamp | None = None
        self.remade: dict[int, bytes] = {}  # keys that the file lacks
        self._last = 0  # the highest number that has been seen
        self._forget()

    def refresh(self, store: Store) -> None:
        """Catch up with any writer. Only the blocks that changed are touched."""
        stamp, removed = store.changes_since(self._stamp)
        self._stamp = None  # until the work is done, which an error may cut short
        if removed is None:
            self._forget()
        elif removed:
            self._remove(np.array(removed))
        while (rows := store.numbers(after=self._last, most=_BLOCK)) and rows[-1][0] > self._last:
            if numbers := [number for number, kind in rows if kind == self._has_ridges]:
                self._append(self._keys(store, numbers))
            self._last = rows[-1][0]
        self._stamp = stamp

    def shortlist(self, probes: Sequence[Template], length: int, executor: Executor) -> list[int]:
        """The numbers of the rows that have no keys, then of the most promising prints, best first.

        Prints with few keys are ranked among themselves, and have `length` places of their own.
        """
        if not self._blocks:
            return sorted(self._damaged)
        screen = partial(_screen, probe_keys(probes, self.with_ridges), self.with_ridges)
        numbers, coarse, few = map(
            np.concatenate, zip(*executor.map(screen, self._blocks), strict=True)
        )
        ranked = (numbers[kind][highest(coarse[kind], length)].tolist() for kind in (~few, few))
        return [*sorted(self._damaged), *in_turn(*ranked)]

    def _forget(self) -> None:
        self._blocks: list[_Block] = []
        self._damaged: set[int] = set()
        self._last = 0
        self.remade.clear()

    def _keys(self, store: Store, numbers: list[int]) -> dict[int, bytes]:
        keys = store.keys(self.with_ridges, numbers[0], numbers[-1])
        for number, _, template in store.entries(n for n in numbers if n not in keys):
            with_ridges = self.with_ridges and template.cells.size > 0
            keys[number] = self.remade[number] = keys_of(template, with_ridges)
        self._damaged |= set(numbers) - set(keys)
        return {number: keys[number] for number in numbers if number in keys}

    def _append(self, keys: dict[int, bytes]) -> None:
        numbers, contents = list(keys), list(keys.values())
        if self._blocks and len(self._blocks[-1].numbers) + len(keys) <= _BLOCK:
            before = self._blocks.pop()  # or enrolling one at a time would leave many tiny blocks
            numbers, contents = [*before.numbers, *numbers], [before.keys.tobytes(), *contents]
        if numbers:
            self._blocks.append(_Block(np.array(numbers, np.int64), joined(contents)))

    def _remove(self, removed: np.ndarray) -> None:
        self._damaged -= set(removed.tolist())
        for index, (numbers, keys) in enumerate(self._blocks):
            if ((numbers[0] <= removed) & (removed <= numbers[-1])).any():
                kept = np.flatnonzero(~np.isin(numbers, removed))
                self._blocks[index] = _Block(numbers[kept], keys.take(kept))
        self._blocks = [block for block in self._blocks if len(block.numbers)]


def in_turn(*rankings: list[int]) -> list[int]:
    """The first of each, then the second of each, and so on, without repeats."""
    merged = dict.fromkeys(chain.from_iterable(zip_longest(*rankings)))
    return [number for number in merged if number is not None]


def _screen(probes: np.ndarray, with_ridges: bool, block: _Block) -> tuple[np.ndarray, ...]:
    return block.numbers, coarse_scores(probes, block.keys, with_ridges), has_few_keys(block.keys)
