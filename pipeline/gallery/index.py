"""The search keys of a gallery in memory, kept in step with the file."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..extract import Template
from ..match.first_pass import KEY, KeyBlock, coarse_scores, keys_of, prepare_probes
from ..parallel.executors import Executor
from .storage.store import Stamp, Store

_BLOCK = 4096  # prints


class Index:
    """The keys of one kind of template, in the form that one kind of probe needs."""

    def __init__(self, has_ridges: bool, with_ridges: bool) -> None:
        self._has_ridges, self.with_ridges = has_ridges, with_ridges
        self._stamp: Stamp | None = None
        self._last = 0  # the highest number that has been seen
        self.remade: dict[int, bytes] = {}  # keys that the file lacks
        self._forget()

    def refresh(self, store: Store) -> None:
        """Catch up with any writer."""
        stamp, removed = store.changes_since(self._stamp)
        self._stamp = None  # until the work is done, which an error may cut short
        if removed is None:
            self._forget()
        elif removed:
            self._is_present &= ~np.isin(self._numbers, removed)
            self._damaged -= set(removed)
        rows = store.numbers(after=self._last)
        numbers = [number for number, has_ridges in rows if has_ridges == self._has_ridges]
        for start in range(0, len(numbers), _BLOCK):
            self._append(self._keys(store, numbers[start : start + _BLOCK]))
        self._stamp, self._last = stamp, rows[-1][0] if rows else self._last

    def shortlist(self, probes: Sequence[Template], length: int, executor: Executor) -> list[int]:
        """The numbers of the most promising prints, and of those that the first pass cannot see."""
        numbers = self._numbers[self._is_present]
        if len(numbers) > length:
            screen = partial(coarse_scores, prepare_probes(probes, self.with_ridges))
            coarse = np.concatenate(list(executor.map(screen, self._blocks)))[self._is_present]
            numbers = numbers[np.argsort(-coarse, kind="stable")[:length]]
        return [*numbers.tolist(), *sorted(self._damaged)]

    def _forget(self) -> None:
        self._numbers, self._is_present = np.zeros(0, np.int64), np.zeros(0, bool)
        self._blocks: list[KeyBlock] = []
        self._damaged: set[int] = set()
        self._last = 0
        self.remade.clear()

    def _keys(self, store: Store, numbers: list[int]) -> dict[int, bytes]:
        keys = store.keys(self.with_ridges, numbers[0], numbers[-1])
        for number, _, template in store.entries(n for n in numbers if n not in keys):
            with_ridges = self.with_ridges and template.cells.size > 0
            keys[number] = self.remade[number] = keys_of(template, with_ridges).tobytes()
        self._damaged |= set(numbers) - set(keys)
        return {number: keys[number] for number in numbers if number in keys}

    def _append(self, keys: dict[int, bytes]) -> None:
        lengths = np.array([len(data) // KEY.itemsize for data in keys.values()], np.int64)
        block = KeyBlock(np.frombuffer(b"".join(keys.values()), KEY), np.cumsum(lengths))
        if self._blocks and len(self._blocks[-1].ends) + len(keys) <= _BLOCK:
            before = self._blocks.pop()  # or enrolling one at a time would leave many tiny blocks
            joined = np.frombuffer(before.keys.tobytes() + block.keys.tobytes(), KEY)
            block = KeyBlock(joined, np.append(before.ends, len(before.keys) + block.ends))
        self._blocks.append(block)
        self._numbers = np.append(self._numbers, np.array(list(keys), np.int64))
        self._is_present = np.append(self._is_present, np.ones(len(keys), bool))
