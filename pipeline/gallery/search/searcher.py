"""The first pass over a gallery: which of its rows are worth a full match."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from operator import methodcaller
from typing import Any, NamedTuple

from ...extract import Template
from ...extract.template.measures import is_of_small_sensor
from ...parallel.executors import Executor
from ...parallel.forks import uncut_by_forks
from ..entries import Entries
from .index import Index, Snapshot
from .loading import Reading
from .shortlist import Shortlist, in_turn, shortlist_of

SHORTLIST = 200  # templates of each kind that may get the full match
SMALL_SENSOR_SHORTLIST = 2000  # for such a probe, of which the first pass sees little
_SHARE = 1 / 2500  # of a large gallery, if that is more


class Screened(NamedTuple):
    """What the first pass leaves of a gallery."""

    shortlist: Shortlist
    size: int  # of the gallery, which a store may be slow to count
    is_whole: bool  # the gallery fits on the shortlist, which is then in no order of merit
    stamp: Any  # of the state that was screened


class Indexes(NamedTuple):
    """All the keys of a gallery. Ridges count only where both templates have them."""

    whole: Snapshot  # of the templates that have ridges
    whole_without_ridges: Snapshot  # of the same; empty unless there are bare ones
    bare: Snapshot  # of those with minutiae only
    stamp: Any


class Searcher:
    """Holds the indexes that its probes have needed so far. It searches outside any lock."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._indexes: dict[tuple[bool, bool], Index] = {}
        self._removed: deque[list[int] | None] = deque()  # and not yet dropped from those
        self._lock = threading.Lock()

    def screen(self, probes: Sequence[Template], executor: Executor, top: int = 1) -> Screened:
        """Call it outside a transaction."""
        by_kind, stamp = self._up_to_date({probe.cells.size > 0 for probe in probes})
        size = sum(indexes[0].size for indexes in by_kind)
        if size <= SHORTLIST:
            numbers = [
                n for one, *_ in by_kind for block in one.blocks for n in block.numbers.tolist()
            ]
            numbers += [n for one, *_ in by_kind for n in one.damaged]
            return Screened(Shortlist(sorted(numbers), []), size, True, stamp)
        length, lists = _depth_for(probes, size, top), []
        for index in chain.from_iterable(by_kind):
            fitting = [probe for probe in probes if probe.cells.size or not index.with_ridges]
            lists.append(shortlist_of(index, fitting, length, executor))
        merged = Shortlist(*(in_turn(*part) for part in zip(*lists, strict=True)))
        return Screened(merged, size, False, stamp)

    def indexes(self) -> Indexes:
        """What it takes to screen every template against every other."""
        ((whole,), (bare,)), stamp = self._up_to_date({True})
        if not bare.size:
            return Indexes(whole, bare, bare, stamp)
        ((without_ridges, whole), (bare,)), stamp = self._up_to_date({False, True})
        return Indexes(whole, without_ridges, bare, stamp)

    def forget(self, removed: list[int] | None) -> None:
        """The keys of these rows; None stands for all. A thread that is at the indexes does it."""
        self._removed.append(removed)
        self._drop_removed()

    def take_repairs(self) -> list[Callable[[Entries], None]]:
        """Hand over, once, the writes that spare the next process the work that this one had."""
        repairs: list[Callable[[Entries], None]] = []
        with self._turn():
            for index in self._indexes.values():
                kind, remade = index.with_ridges, index.remade.items()
                repairs += [methodcaller("save_keys", n, kind, keys) for n, keys in remade]
                repairs += [methodcaller("pack_keys", run, kind) for run in index.unpacked]
                index.remade, index.unpacked = {}, []
        return repairs

    def _up_to_date(self, forms: set[bool]) -> tuple[list[list[Snapshot]], Any]:
        """Index the templates with ridges and those without, for probes of each of these kinds."""
        with self._turn():
            by_kind = [
                [
                    self._indexes.setdefault((kind, with_ridges), Index(kind, with_ridges))
                    for with_ridges in sorted({kind and form for form in forms})
                ]
                for kind in (True, False)
            ]
            with self._reading() as entries:
                news = [(index, index.catch_up(entries)) for index in chain(*by_kind)]
            for index, (stamp, numbers) in news:
                index.load(self._reading, stamp, numbers)
            return [[index.snapshot() for index in indexes] for indexes in by_kind], stamp

    @contextmanager
    def _turn(self) -> Iterator[None]:
        try:
            with uncut_by_forks(), self._lock:
                yield
        finally:
            self._drop_removed()

    def _drop_removed(self) -> None:
        with uncut_by_forks():
            while self._removed and self._lock.acquire(blocking=False):
                try:
                    self._drop(self._removed.popleft() if self._removed else [])
                finally:
                    self._lock.release()

    def _drop(self, removed: list[int] | None) -> None:
        if removed is None:
            self._indexes.clear()
        for index in self._indexes.values():
            index.remove(removed or [])


def _depth_for(probes: Sequence[Template], size: int, top: int) -> int:
    least = SMALL_SENSOR_SHORTLIST if any(map(is_of_small_sensor, probes)) else SHORTLIST
    return max(least, round(_SHARE * size), 2 * top)
