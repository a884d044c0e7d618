"""How a finger of a sitting stands to those that its id has."""

from collections.abc import Sequence

import numpy as np

from ...errors import RidgematchError
from ...extract import Template
from ...extract.template import finger_of
from ...gallery.entries import Entry
from ...match.people.fingers import (
    ONE_FINGER,
    Verdict,
    fingers_among,
    is_telling,
    scores_of,
    verdict_on,
)
from ...notices import Code, phrase
from .sitting import SURELY_ONE, Finger


def earlier_entries(finger: Finger, stored: Sequence[Entry], replace: bool) -> list[Entry]:
    """Those that the finger must be of; with `replace`, only those that it is known to be of.

    A finger without a position takes theirs. Raises an error if the id has it at another position,
    or has another finger in its place.
    """
    _settle_position(finger, stored)
    own = entries_of_finger(finger.templates, finger.position, stored)
    if replace and own:
        return own
    # A second finger must be named, or an impostor's would pass for one.
    is_unnamed = not finger.position and all(one.is_alone for one in finger.prints)
    expected = own or (list(stored) if is_unnamed else [])
    if verdict_on(finger.templates, _templates(expected)) is not Verdict.DIFFERENT:
        return [] if replace else expected
    can_replace = bool(own) or _takes_the_only_place(finger, stored)
    if replace and can_replace:
        return expected
    which = f"the finger {finger.position}" if finger.position else "a finger"
    advice = "name another finger with {finger}" + ", or use {replace}" * can_replace
    raise RidgematchError(
        f"this is not {which} that the id has",
        code=Code.CONTRADICTED,
        remedy=phrase(advice, replace=True),
    )


def entries_of_finger(
    prints: Sequence[Template], position: int, stored: Sequence[Entry]
) -> list[Entry]:
    """Take those at that position, and unplaced ones that match, directly or through each other."""
    labelled = [one for one in stored if 0 < _position(one) == position]
    if not (others := [one for one in stored if not (position and _position(one))]):
        return labelled
    groups = fingers_among(_templates(others))
    is_match = (scores_of(prints, _templates(others)) >= ONE_FINGER).any(0)
    return labelled + [others[n] for n in np.flatnonzero(np.isin(groups, groups[is_match]))]


def count_fingers(entries: Sequence[Entry]) -> int:
    """Prints that neither match nor share a position count apart."""
    return len(set(fingers_among(_templates(entries)))) if entries else 0


def _settle_position(finger: Finger, stored: Sequence[Entry]) -> None:
    scores = scores_of(finger.templates, _templates(stored)).max(0)
    for entry, score in sorted(zip(stored, scores, strict=True), key=lambda one: -one[1]):
        position = _position(entry)
        if position and not finger.position and score >= ONE_FINGER:
            finger.position = position
        if position and position != finger.position and score >= SURELY_ONE:
            cause = f"finger {finger.position} is enrolled as finger {position} already"
            remedy = "present the right finger, or remove the one that is mislabelled"
            raise RidgematchError(cause, code=Code.WRONG_POSITION, remedy=remedy)


def _takes_the_only_place(finger: Finger, stored: Sequence[Entry]) -> bool:
    """Where no finger is named, a whole print may replace the one finger that its id has."""
    is_whole = any(map(is_telling, finger.templates))
    return is_whole and not any(map(_position, stored)) and count_fingers(stored) == 1


def _templates(entries: Sequence[Entry]) -> list[Template]:
    return [entry.template for entry in entries]


def _position(entry: Entry) -> int:
    return finger_of(entry.template.finger)
