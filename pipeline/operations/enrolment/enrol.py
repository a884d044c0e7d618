"""Enrol: looking at the captures of one sitting, and storing them only if all is well."""

from collections.abc import Sequence
from dataclasses import replace as replaced
from numbers import Real
from typing import NamedTuple

from ...errors import RidgematchError
from ...extract import Template
from ...extract.template import finger_of
from ...gallery.engine import GalleryEngine
from ...gallery.entries import Entries, Entry, new_entry
from ...gallery.ids import encoded_id
from ...gallery.results import Capture, Enrolment
from ...input.sources import Given
from ...notices import Code, Notice, phrase
from ...notices.wording import shown_value
from ..reading.files import Reader, read
from .add import beyond_one_finger
from .confirming import confirm
from .own_fingers import earlier_entries
from .sitting import Finger, Sitting, fingers_of, leave_out_if_repeated, read_sitting
from .small_sensor import Coverage, coverage
from .unique import DuplicateError, writing_unique

_REFUSALS = Code.DIFFERENT_FINGERS, Code.WRONG_POSITION, Code.CONTRADICTED, Code.DUPLICATE


class Outcome(NamedTuple):
    """The result, whose warnings a front has yet to word."""

    result: Enrolment
    notices: list[Notice]


def enrol(
    gallery: GalleryEngine,
    id: str,
    givens: Sequence[Given],
    min_quality: float,
    replace: bool,
    unique: bool,
    reader: Reader = read,
    one_finger: bool = False,
) -> Outcome:
    """A sitting that cannot be stored is a result. Bad files and options are errors.

    With `one_finger`, the caller may not erase more than that.
    """
    encoded_id(id)
    if not (isinstance(min_quality, Real) and 0 <= min_quality <= 100):
        cause = f"the least quality must be from 0 to 100, not {shown_value(min_quality)}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    sitting = read_sitting(givens, min_quality, reader)
    try:
        fingers = fingers_of(sitting)
        covered, doubts = _store(gallery, id, fingers, replace, unique, one_finger)
    except RidgematchError as error:
        if error.code not in _REFUSALS:
            raise
        other_id = error.other_id if isinstance(error, DuplicateError) else None
        result = Enrolment(
            _captures(sitting, len(givens), error.code), code=error.code, other_id=other_id
        )
        return Outcome(result, [*_notices(sitting), error.notice._replace(subject="")])
    positions = tuple(finger.position for finger in fingers for _ in finger.prints)
    result = Enrolment(_captures(sitting, len(givens), None), positions)
    if not positions:
        return Outcome(replaced(result, code=result.captures[0].code), _notices(sitting))
    if covered:
        result = replaced(result, needs_more=covered.missing > 0, added_skin=covered.added_skin)
    return Outcome(result, _notices(sitting) + doubts + (covered.notices if covered else []))


def _store(
    gallery: GalleryEngine,
    id: str,
    fingers: list[Finger],
    replace: bool,
    unique: bool,
    one_finger: bool,
) -> tuple[Coverage | None, list[Notice]]:
    """Leaves each finger the prints that are stored. Returns the last one's coverage and doubts."""
    if not fingers:
        return None, []
    new = [new_entry(id, template) for finger in fingers for template in finger.templates]
    with writing_unique(gallery, new) if unique else gallery.writing() as entries:
        stored = entries.of_id(id, to_match=True)
        earlier = [earlier_entries(finger, stored, replace) for finger in fingers]
        doubts = _unplaced(fingers, earlier, stored)
        if replace:
            if one_finger and sum(map(bool, earlier)) > 1:
                raise beyond_one_finger()
            entries.erase(id, sorted({entry.number for own in earlier for entry in own}))
        kept = [[] if replace else [entry.template for entry in own] for own in earlier]
        for finger, own in zip(fingers, kept, strict=True):
            doubts += _add(entries, id, finger, own)
    last = fingers[-1]
    own = [one for one in kept[-1] if finger_of(one.finger) in (0, last.position)]
    return coverage(own + last.templates) if last.prints else None, doubts


def _unplaced(
    fingers: list[Finger], earlier: list[list[Entry]], stored: list[Entry]
) -> list[Notice]:
    """Warn of a finger that has no position, and stands beside fingers that it does not match."""
    if not stored or all(one.position or own for one, own in zip(fingers, earlier, strict=True)):
        return []
    cause = "a finger could not be confirmed as one that the id has, so it was stored beside them"
    return [Notice(Code.UNCONFIRMED, cause, phrase("name it with {finger}"))]


def _add(entries: Entries, id: str, finger: Finger, kept: list[Template]) -> list[Notice]:
    for one in finger.prints:
        leave_out_if_repeated(one, kept)
    finger.drop_left_out()
    doubts = confirm(finger, kept) if finger.prints else []
    finger.drop_left_out()
    entries.add(new_entry(id, template) for template in finger.templates)
    return doubts


def _captures(sitting: Sitting, count: int, refusal: str | None) -> tuple[Capture, ...]:
    """One with several prints is accepted if any of them is."""
    captures = []
    for number in range(count):
        prints = [one for one in sitting.prints if one.capture == number]
        reasons = [one.left_out for one in prints] or [sitting.refusals[number]]
        code = reasons[0].code.value if reasons[0] and all(reasons) else refusal
        captures.append(
            Capture(not code, max((one.found.quality for one in prints), default=0), code)
        )
    return tuple(captures)


def _notices(sitting: Sitting) -> list[Notice]:
    """A print that is good enough to store needs no word on its quality."""
    notices = [*sitting.notices, *sitting.refusals.values()]
    for one in sitting.prints:
        own = [notice for notice in one.found.notices if notice.code is not Code.POOR_PRINT]
        notices += [one.left_out] if one.left_out else own
    return notices
