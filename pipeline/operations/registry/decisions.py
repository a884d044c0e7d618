"""What somebody decides about ids: that they are one person, are not, or have another name."""

from collections.abc import Iterable
from itertools import combinations

from ...errors import RidgematchError
from ...gallery.engine import GalleryEngine
from ...gallery.findings import Finding, Findings, sides_of
from ...gallery.ids import distinct_ids, encoded_id
from ...match.people.fingers import ONE_FINGER
from ...notices import Code, Notice
from ...notices.hands import hand_notices
from ...notices.wording import shown_value
from .review import likeness, threshold_of


def join(gallery: GalleryEngine, keep: str, other: str) -> tuple[int, list[Notice]]:
    """Move the entries of `other` under `keep`; returns how many, and what is odd about it."""
    ids = _several([keep, other])
    with gallery.writing(is_decision=True) as entries:
        own, theirs = (
            [one.template for one in entries.read(entries.required_numbers_of(id))] for id in ids
        )
        kept, joining = (entries.settled_marks_of(id) for id in ids)
        if not kept:
            raise RidgematchError.of(entries.damage[0]._replace(remedy="nothing was changed"))
        moved = entries.relabel(other, keep)
        marks = entries.marks.where("person", {one.person for one in joining})
        entries.marks.save(one._replace(person=kept[0].person) for one in marks)
    score, agreed = likeness([own, theirs])
    notices = [one.about(keep) for one in hand_notices(own, theirs, agreed)]
    if score < ONE_FINGER:
        cause = "the two ids were joined, but could not be confirmed to be one person's"
        notices.append(Notice(Code.UNCONFIRMED, cause).about(keep))
    return moved, gallery.notices(entries) + notices


def keep_apart(gallery: GalleryEngine, ids: Iterable[str]) -> None:
    """Note that each of these is somebody else, on the evidence that there is today."""
    distinct = _several(ids)
    with gallery.writing(is_decision=True) as entries:
        people = []
        for id in distinct:
            templates = [one.template for one in entries.read(entries.required_numbers_of(id))]
            people += [(marks, templates)] if (marks := entries.settled_marks_of(id)) else []
        (findings := Findings(entries.marks)).tidy()
        threshold = threshold_of(entries)
        people.sort(key=lambda one: one[0][0].person)
        for (first, own), (second, other) in combinations(people, 2):
            found = Finding(threshold, None, sides_of([first, second]), *likeness([own, other]))
            findings.save((first[0].person, second[0].person), found._replace(apart=found.evidence))


def rename(gallery: GalleryEngine, old: str, new: str) -> list[Notice]:
    """Its dates, its cases, its failed attempts and its ties to other galleries all stay."""
    encoded_id(new)
    with gallery.writing(is_decision=True) as entries:
        entries.required_numbers_of(old)
        if entries.numbers_of(new):
            raise RidgematchError(f"has the id {shown_value(new)} already", code=Code.ID_TAKEN)
        entries.settled_marks_of(old)
        entries.save_failures(f"id {new}", entries.failures(f"id {old}"))
        entries.relabel(old, new)
    return gallery.notices(entries)


def _several(ids: Iterable[str]) -> list[str]:
    if len(distinct := distinct_ids(ids)) < 2:
        raise RidgematchError("two different ids are needed", code=Code.BAD_OPTION)
    return distinct
