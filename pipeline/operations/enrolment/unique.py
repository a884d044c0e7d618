"""Keeping a finger from being enrolled under two ids, however writers race.

The long search comes before the write. The write then looks only at what others have added since.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...errors import RidgematchError
from ...gallery.engine import GalleryEngine
from ...gallery.entries import Entries, Entry, NewEntry
from ...gallery.search.duplicates import similar_pairs
from ...input.operating_point import OperatingPoint
from ...match.people.fingers import scores_of
from ...notices import Code
from ...notices.wording import shown_value
from ...parallel.executors import Executor, no_progress, open_executor
from ..candidates import search

_MOST_UNDER_LOCK = 20_000  # comparisons that other writers wait for: a second or two
_PATIENCE = 3  # times that it goes back for what is more; then they wait after all
_MANY = 1 / 20  # of the gallery, from which one pass over it is quicker than a search for each


class DuplicateError(RidgematchError):
    """Another id has the finger."""

    other_id = ""


@contextmanager
def writing_unique(
    gallery: GalleryEngine, new: Sequence[NewEntry], leaving: Collection[str] = ()
) -> Iterator[Entries]:
    """Begin writing, unless another id has one of these fingers. `leaving` ids have none."""
    size = gallery.count()
    least, own = (
        OperatingPoint().threshold_for(size + len(new) - 1),
        [Entry(0, *e[:2]) for e in new],
    )
    check = _Check(own, leaving, least)
    stamp = check.against_gallery(gallery, size)
    for attempt in range(_PATIENCE, -1, -1):
        with gallery.writing() as entries:
            changes = entries.changes_since(stamp)
            numbers = sorted([*changes.added(True).tolist(), *changes.added(False).tolist()])
            rows, stamp = entries.fetch(numbers), changes.stamp
            if not attempt or len(rows) * len(new) <= _MOST_UNDER_LOCK:
                check.against_added(entries.decode(rows, to_match=True))
                yield entries
                return
        check.against_added(entries.decode(rows, to_match=True))


class _Check:
    def __init__(self, new: list[Entry], leaving: Collection[str], least: float) -> None:
        self._new, self._leaving, self._least = new, leaving, least

    def against_gallery(self, gallery: GalleryEngine, size: int) -> Any:
        """Check them against each other too. Return the stamp of a state that is covered."""
        if not size:
            stamp, stored = None, []
        else:
            with gallery.reading() as entries:
                stamp = entries.changes_since(None).stamp
            is_many = len(self._new) > max(_MANY * size, 10)
            stored = list(gallery.every_entry([], to_match=True)) if is_many else []
        with open_executor() as executor:
            self._among([*self._staying(stored), *self._new], executor)
            for entry in self._new if size and not stored else ():
                self._search(gallery, entry, executor)
        return stamp

    def against_added(self, added: list[Entry]) -> None:
        scores = scores_of([one.template for one in self._new], [one.template for one in added])
        for own, other in np.argwhere(scores >= self._least):
            self._judge(self._new[own], added[other].id)

    def _staying(self, entries: list[Entry]) -> list[Entry]:
        return [entry for entry in entries if entry.id not in self._leaving]

    def _among(self, entries: list[Entry], executor: Executor) -> None:
        start = len(entries) - len(self._new)
        for pair in similar_pairs(entries, self._least, "default", executor, no_progress, start):
            raise _duplicate(entries[pair.second].id, entries[pair.first].id)

    def _search(self, gallery: GalleryEngine, entry: Entry, executor: Executor) -> None:
        # The id's own templates may match first, so more than one id is asked for.
        point = OperatingPoint(threshold=self._least)
        for hit in search(gallery, [entry.template], point, 3, executor).hits:
            if hit.score >= self._least:
                self._judge(entry, hit.id)

    def _judge(self, entry: Entry, matching_id: str) -> None:
        if matching_id != entry.id and matching_id not in self._leaving:
            raise _duplicate(entry.id, matching_id)


def _duplicate(id: str, other_id: str) -> DuplicateError:
    error = DuplicateError(
        f"the finger given for {shown_value(id)} is enrolled as {shown_value(other_id)} already; "
        "nothing was stored",
        code=Code.DUPLICATE,
    )
    error.other_id = other_id
    return error
