"""The outline of a search: the first pass, the full match of its shortlist, and fusion."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..extract import Template
from ..gallery.engine import GalleryEngine
from ..gallery.entries import Entries, Entry, Fetched
from ..gallery.search.full_match import Hit, is_one_print, match_in_rounds, rank
from ..gallery.search.searcher import Screened
from ..input.operating_point import OperatingPoint
from ..match.people.fusion import Agreement, fuse
from ..notices import Notice
from ..parallel.executors import Executor

_FUSED = 8  # ids beyond those asked for, that are matched with all their fingers
_AT_FIRST = 16  # rows, which are all that most searches with a match need


class Found(NamedTuple):
    """What a search leaves."""

    hits: list[Hit]  # best first
    threshold: float
    screened: Screened
    tried: list[Entry]
    notices: list[Notice]  # of damage


def search(
    gallery: GalleryEngine,
    probes: Sequence[Template],
    point: OperatingPoint,
    top: int,
    executor: Executor,
) -> Found:
    """The store is held only while rows are read, so a search holds up nobody."""
    screened = gallery.screen(probes, executor, top)
    try:
        shortlisted = _Shortlisted(gallery, screened)
        hits, tried = match_in_rounds(probes, screened, shortlisted.read, point, top, executor)
    except _RestoredError:
        return search(gallery, probes, point, top, executor)
    least, notices = point.threshold_for(screened.size), gallery.notices(shortlisted.entries)
    if is_one_print(probes):
        hits[:top] = [
            hit._replace(agreed=_alone(probes, hit), enrolled=(hit.template,)) for hit in hits[:top]
        ]
        return Found(hits, least, screened, tried, notices)
    with gallery.reading() as entries:
        least, likeliest = point.threshold_for(entries.count_ids()), hits[: top + _FUSED]
        rows = entries.fetch([n for hit in likeliest for n in entries.numbers_of(hit.id)])
    tried = entries.decode(rows, to_match=True)
    notices = list(dict.fromkeys(notices + gallery.notices(entries)))
    return Found(rank(probes, tried, point.matcher), least, screened, tried, notices)


def _alone(probes: Sequence[Template], hit: Hit) -> tuple[Agreement, ...]:
    return fuse(probes[:1], [hit.template], np.array([[hit.score]])).agreed


class _RestoredError(Exception):
    """The gallery was restored during the search, so the numbers are another gallery's."""


class _Shortlisted:
    """The entries of a shortlist, fetched only as far as they are needed."""

    def __init__(self, gallery: GalleryEngine, screened: Screened) -> None:
        self._gallery, self._screened = gallery, screened
        self._numbers = screened.shortlist.numbers
        self._rows: list[Fetched | None] = []
        self.entries = self._fetch_up_to(_AT_FIRST, [])  # of the last transaction, with all damage

    def read(self, start: int, end: int) -> list[Entry]:
        if len(self._rows) < min(end, len(self._numbers)):
            deep = max(end, len(self._screened.shortlist.due))
            self.entries = self._fetch_up_to(deep, self.entries.damage)
        return self.entries.decode(filter(None, self._rows[start:end]), to_match=True)

    def _fetch_up_to(self, end: int, damage: list[Notice]) -> Entries:
        numbers = self._numbers[len(self._rows) : end]
        with self._gallery.reading() as entries:
            if (removed := entries.changes_since(self._screened.stamp).removed) is None:
                raise _RestoredError
            entries.damage += damage
            gone = set(removed)
            rows = {row[0]: row for row in entries.fetch([n for n in numbers if n not in gone])}
        self._rows += map(rows.get, numbers)
        return entries
