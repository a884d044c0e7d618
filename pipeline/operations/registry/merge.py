"""Merge: bringing a gallery up to date with another, one whole person at a time.

Entries and persons are known by their marks and not by their ids, so that what has been erased,
joined or renamed on either side is still recognised.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ...errors import RidgematchError
from ...extract import Template
from ...extract.template import finger_of
from ...formats.templates import native
from ...gallery.engine import GalleryEngine
from ...gallery.entries import Entries, Packed
from ...gallery.ids import decoded_id, encoded_id
from ...gallery.marks import ALL_MARKED, NEVER_HERE
from ...gallery.storage.protocol import BELOW_ALL_MARKS, Mark
from ...gallery.storage.seal import Content
from ...input.operating_point import OperatingPoint
from ...match.people.fingers import scores_of, surely_differ
from ...match.people.fusion import fuse
from ...notices import Code, Notice, phrase
from ...notices.wording import counted, shown_value
from ...parallel.executors import Progress, no_progress

_STRIDE = 2048  # entries of the source; their persons share a transaction


class Outcome(NamedTuple):
    """The result, whose warnings a front has yet to word."""

    added: int
    removed: int
    conflicts: tuple[str, ...]
    notices: list[Notice]


class _Visitor(NamedTuple):
    """One person, as the source has them."""

    marks: list[Mark]  # also of erased entries
    entries: dict[Mark, Packed]


class _Arrivals:
    """What one transaction has yet to store, as many entries go in sooner together than singly."""

    def __init__(self, entries: Entries, known: dict[int, Mark]) -> None:
        self._entries, self._known = entries, known
        self.ids: set[str] = set()
        self._new: dict[Mark, Packed] = {}  # by their marks here, which lack a number so far
        self._passed_over: list[Mark] = []

    def add(self, visitor: _Visitor, new: dict[Mark, Packed], id: str, person: int) -> None:
        """The person's other marks are noted too, so that they are not offered again."""
        self.ids.add(id)
        name = encoded_id(id) if new else b""
        for theirs in visitor.marks:
            seen = theirs.hops if theirs.number else -1
            if entry := new.get(theirs):
                (_, details, template), has_ridges, keys = entry
                ours = Mark(theirs.mark, person, 0, theirs.hops + 1, seen)
                self._new[ours] = Packed(Content(name, details, template), has_ridges, keys)
            elif theirs.mark not in self._known:
                self._passed_over.append(Mark(theirs.mark, person, 0, NEVER_HERE, seen))

    def store(self) -> None:
        """Call this before anything is read that they may bear on."""
        if self.ids:
            numbered = zip(self._new, self._entries.insert(self._new.values()), strict=True)
            marks = [mark._replace(number=number) for mark, number in numbered]
            self._entries.marks.save(marks + self._passed_over)
            self.ids, self._new, self._passed_over = set(), {}, []


def merge(
    gallery: GalleryEngine, source: GalleryEngine, prefix: str, progress: Progress = no_progress
) -> Outcome:
    """Erasures come first, since the source may have given a freed id to somebody else."""
    if not isinstance(prefix, str):
        raise RidgematchError(f"a prefix is text, not {shown_value(prefix)}", code=Code.BAD_OPTION)
    if source.place == gallery.place:
        raise RidgematchError(f"{source.name}: is the gallery itself", code=Code.FILE_ERROR)
    size, work = source.count(), _Merge(gallery, source, prefix)
    _mark_all(gallery)
    for marks in _erased_marks(source):
        work.follow(marks)
    for done, numbers in enumerate(_strides(source)):
        progress("Merging", done * _STRIDE, size)
        with source.reading() as entries:
            marks = _marks_at(entries, numbers)
        work.note_damage(source, entries)
        work.follow(marks)
    return Outcome(work.added, work.removed, tuple(work.conflicts), work.notices())


@dataclass
class _Merge:
    gallery: GalleryEngine
    source: GalleryEngine
    prefix: str
    added: int = 0
    removed: int = 0
    returning: int = 0  # persons who were erased here, and have new prints in the source
    conflicts: dict[str, None] = field(default_factory=dict)
    _damage: dict[Notice, None] = field(default_factory=dict)

    def follow(self, marks: list[Mark]) -> None:
        """Merge the persons of whom these marks of the source tell something new."""
        with self.gallery.reading() as entries:
            known = _known(entries, marks)
        if not (news := [one for one in marks if _is_news(one, known.get(one.mark))]):
            return
        with self.source.reading() as entries:
            visitors = _visitors(entries, news)
        self.note_damage(self.source, entries)
        with self.gallery.writing() as entries:
            known = _known(entries, [one for visitor in visitors for one in visitor.marks])
            arrivals = _Arrivals(entries, known)
            for visitor in visitors:
                self._receive(entries, visitor, known, arrivals)
            arrivals.store()
        self.note_damage(self.gallery, entries)
        self.added, self.removed = (
            self.added + len(entries.added),
            self.removed + len(entries.erased),
        )

    def note_damage(self, gallery: GalleryEngine, entries: Entries) -> None:
        self._damage |= dict.fromkeys(gallery.notices(entries))

    def notices(self) -> list[Notice]:
        notices = []
        if not self.source.is_current:
            cause = "is of an earlier release, so what it has erased cannot be erased here"
            notices.append(Notice(Code.OLD_SOURCE, cause).about(self.source.name))
        if not self.gallery.is_encrypted:
            notices += self.source.in_the_clear("the gallery that it was merged into")
        if self.returning:
            people = counted(self.returning, "person", "people")
            cause = f"its new prints of {people} who had been erased here were left out"
            notices.append(Notice(Code.STAYS_ERASED, cause).about(self.source.name))
        if self.conflicts:
            cause = (
                f"{counted(len(self.conflicts), 'id')} left out, such as "
                f"{shown_value(next(iter(self.conflicts)))}: the fingers on the two sides do not "
                "confirm one person"
            )
            remedy = phrase("merge again with {prefix}, or rename the id on one side")
            notices.append(Notice(Code.CONFLICT, cause, remedy).about(self.source.name))
        return [*self._damage, *notices]

    @cached_property
    def _threshold(self) -> float:
        """Every id of the source may be somebody else's here, and each is a chance to err."""
        with self.source.reading() as entries:
            return OperatingPoint().threshold_for(entries.count_ids())

    def _receive(
        self, entries: Entries, visitor: _Visitor, known: dict[int, Mark], arrivals: _Arrivals
    ) -> None:
        ties = [known[mark] for mark in _names_of(visitor) if mark in known]
        if ties:
            arrivals.store()
        id = _id_of(entries, ties[0].person) if ties else None  # before an erasure can end it
        _follow_known(entries, visitor, known)
        new = {mark: entry for mark, entry in visitor.entries.items() if mark.mark not in known}
        if not new:
            return
        if ties and id is None:
            self.returning += 1
            arrivals.add(visitor, {}, "", ties[0].person)
            return
        id = id or self.prefix + decoded_id(next(iter(new.values())).content.id)
        person = ties[0].person if ties else visitor.marks[0].person
        if id in arrivals.ids or entries.numbers_of(id):
            arrivals.store()
            own, stored = entries.marks_of(id), [one.template for one in entries.of_id(id)]
            theirs = {mark: _template(entry) for mark, entry in visitor.entries.items()}
            is_traced = not {one.mark for one in own}.isdisjoint(_names_of(visitor))
            if not (is_traced or self._are_one(stored, list(theirs.values()), bool(ties))):
                self.conflicts[id] = None
                return
            person, new = own[0].person, {m: new[m] for m in new if theirs[m] not in stored}
        arrivals.add(visitor, new, id, person)

    def _are_one(self, own: list[Template], theirs: list[Template], were_one: bool) -> bool:
        """Those who were one before stay so, unless the source now has a stranger there."""
        is_confirmed = (
            bool(own) and fuse(own, theirs, scores_of(own, theirs)).score >= self._threshold
        )
        if is_confirmed == were_one:
            return is_confirmed
        return not any(
            surely_differ(
                *([t for t in side if finger_of(t.finger) == n] for side in (own, theirs))
            )
            for n in range(1, 11)
        )


def _mark_all(gallery: GalleryEngine) -> None:
    """Mark, once, the entries of an earlier release; a source may be a copy that has them too."""
    if not gallery.is_blank():
        with gallery.reading() as entries:
            if ALL_MARKED in entries.marks.notes():
                return
        for numbers in _strides(gallery):
            with gallery.writing() as entries:
                for id in _unmarked_ids(entries, numbers, entries.marks.where("number", numbers)):
                    entries.settled_marks_of(id)
    with gallery.writing() as entries:
        entries.marks.save_note(ALL_MARKED, b"yes")


def _strides(gallery: GalleryEngine) -> Iterator[list[int]]:
    last = 0
    while True:
        with gallery.reading() as entries:
            numbers = entries.numbers(after=last, most=_STRIDE)
        if not numbers or numbers[-1] <= last:  # a damaged index may run backward
            return
        yield numbers
        last = numbers[-1]


def _erased_marks(source: GalleryEngine) -> Iterator[list[Mark]]:
    last: int | None = BELOW_ALL_MARKS
    while last is not None:
        with source.reading() as entries:
            marks, last = entries.marks.erased_after(last, _STRIDE)
        yield marks


def _marks_at(entries: Entries, numbers: list[int]) -> list[Mark]:
    """Read these rows' marks, and if an earlier release stored them, all those of their ids."""
    marks = entries.marks.where("number", numbers)
    return marks + [
        m for id in _unmarked_ids(entries, numbers, marks) for m in entries.marks_of(id)
    ]


def _unmarked_ids(entries: Entries, numbers: list[int], marks: list[Mark]) -> list[str]:
    unmarked = sorted(set(numbers) - {one.number for one in marks})
    return list(dict.fromkeys(entries.ids_at(unmarked).values()))


def _known(entries: Entries, marks: Sequence[Mark]) -> dict[int, Mark]:
    wanted = [name for one in marks for name in (one.mark, one.person)]
    return {one.mark: one for one in entries.marks.where("mark", wanted)}


def _is_news(theirs: Mark, ours: Mark | None) -> bool:
    if theirs.number:
        return ours is None or theirs.hops > ours.seen
    return ours is not None and _must_go(theirs, ours)


def _must_go(theirs: Mark, ours: Mark) -> bool:
    """Only what a merge has seen in a source is erased with it.

    A copy of this gallery has its entries with more hops than their sources had, so whoever cuts
    such a copy down to one region erases nobody here.
    """
    return not theirs.number and bool(ours.number) and theirs.hops <= ours.seen


def _visitors(entries: Entries, news: list[Mark]) -> list[_Visitor]:
    """The whole persons of those marks, in the order of their rows."""
    stored = entries.marks.where("person", (one.person for one in news))
    marks = sorted({one.mark: one for one in (*news, *stored)}.values(), key=lambda one: one.number)
    packed = entries.packed([one.number for one in marks if one.number])
    visitors: dict[int, _Visitor] = {}
    for one in marks:
        visitor = visitors.setdefault(one.person, _Visitor([], {}))
        if one.number in packed:
            visitor.entries[one] = packed[one.number]
        if one.number in packed or not one.number:
            visitor.marks.append(one)
    return [visitor for visitor in visitors.values() if visitor.marks]


def _names_of(visitor: _Visitor) -> list[int]:
    """The marks by which a person may be known here, their own first."""
    return [visitor.marks[0].person, *(one.mark for one in visitor.marks)]


def _id_of(entries: Entries, person: int) -> str | None:
    numbers = [one.number for one in entries.marks.living([person]).get(person, [])]
    return next(iter(entries.ids_at(numbers).values()), None)


def _follow_known(entries: Entries, visitor: _Visitor, known: dict[int, Mark]) -> None:
    """Erase what the source has erased, and note that it has the rest."""
    for theirs in visitor.marks:
        if not (ours := known.get(theirs.mark)):
            continue
        if _must_go(theirs, ours):
            entries.erase(_id_of(entries, ours.person) or "?", [ours.number])
        elif _is_news(theirs, ours):
            entries.marks.save([ours._replace(seen=theirs.hops)])


def _template(entry: Packed) -> Template:
    return native.decode(entry.content.template).template
