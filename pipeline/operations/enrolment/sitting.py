"""The captures of one sitting: which can serve, and which fingers they show."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from ...errors import RidgematchError
from ...extract import Template
from ...extract.template import finger_of, positions
from ...extract.template.measures import is_of_small_sensor, mean_clarity
from ...input.sources import Given
from ...match import match
from ...match.people.fingers import groups_of, is_telling, links_among, positions_of, scores_of
from ...notices import Code, Notice
from ...notices.capture import AS_RESIDUE, UNCLEAR
from ..reading.files import OF_THE_FINGER, Reader, Wanted
from ..reading.inspection import Inspection

MIN_QUALITY = 20
SURELY_ONE = 55.0  # the score from which two positions are of one finger; there are 45 pairs
_WHOLE = 75  # the quality of a print that is not cut off
_UNMOVED = 1.5  # pixels by which the minutiae of one image move when it is saved another way
_NEARLY_ALL = 0.8  # of them


@dataclass(eq=False)
class Print:
    """A print that a capture shows."""

    capture: int
    found: Inspection
    is_alone: bool  # in its capture
    left_out: Notice | None = None

    @property
    def template(self) -> Template:
        return self.found.template

    def leave_out(self, code: Code, cause: str, advice: str) -> None:
        self.left_out = Notice(code, f"left out, as {cause}", advice).about(self.found.name)


@dataclass
class Finger:
    """Prints that go together. A position of 0 is unknown."""

    position: int
    prints: list[Print]

    @property
    def templates(self) -> list[Template]:
        """Each template carries the finger's position."""
        return [
            one.template
            if finger_of(one.template.finger) == self.position
            else replace(one.template, finger=self.position)
            for one in self.prints
        ]

    def drop_left_out(self) -> None:
        self.prints = [one for one in self.prints if not one.left_out]


@dataclass
class Sitting:
    """What was read. A capture without a print has a refusal."""

    prints: list[Print] = field(default_factory=list)
    refusals: dict[int, Notice] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)


def read_sitting(givens: Sequence[Given], min_quality: float, reader: Reader) -> Sitting:
    """The poor prints and the repeats are left out."""
    sitting, formats = Sitting(), []
    for capture, given in enumerate(givens):
        try:
            contents = reader(given, Wanted.EVERY_USABLE)
        except RidgematchError as error:
            if error.code not in OF_THE_FINGER:
                raise
            sitting.refusals[capture] = error.notice
            continue
        sitting.prints += [
            Print(capture, one, len(contents.prints) == 1) for one in contents.prints
        ]
        sitting.notices += contents.file_notices
        formats += contents.formats
    sitting.notices += givens[0].options.unused(formats) if formats else []
    for index, one in enumerate(sitting.prints):
        _leave_out_if_poor(one, min_quality)
        earlier = [
            p.template
            for p in sitting.prints[:index]
            if not p.left_out and p.capture != one.capture
        ]
        leave_out_if_repeated(one, earlier)
    return sitting


def leave_out_if_repeated(one: Print, others: Sequence[Template]) -> None:
    """This holds also where the image was saved another way, or the finger was not lifted."""
    if not one.left_out and any(_is_same_image(one.template, other) for other in others):
        one.leave_out(
            Code.SAME_IMAGE, "it is the same image again", "lift the finger between captures"
        )


def fingers_of(sitting: Sitting) -> list[Finger]:
    """Raises an error if the prints cannot all be what they are said to be."""
    prints = [one for one in sitting.prints if not one.left_out]
    templates = tuple(one.template for one in prints)
    labels, groups = positions_of(templates), groups_of(links_among(templates))
    linked = []
    for group in dict.fromkeys(groups.tolist()):
        linked += _by_position(
            [prints[n] for n in np.flatnonzero(groups == group)], labels[groups == group]
        )
    fingers = []
    for position in dict.fromkeys(finger.position for finger in linked):
        fingers += _joined([finger for finger in linked if finger.position == position])
    return fingers


def different_fingers(position: int) -> RidgematchError:
    """The refusal of captures that are given as one finger."""
    which = f" for finger {position}" if position else ""
    return RidgematchError(
        f"the captures{which} are of different fingers",
        code=Code.DIFFERENT_FINGERS,
        remedy="capture one finger again, laid flat and centred each time",
    )


def _by_position(prints: list[Print], labels: np.ndarray) -> list[Finger]:
    """Prints that match each other. Neighbours of one hand may do so faintly, but not clearly."""
    known = sorted(set(labels.tolist()) - {0})
    if len(known) < 2:
        return [Finger(max(known, default=0), prints)]
    fingers = [
        Finger(n, [p for p, its in zip(prints, labels, strict=True) if its == n]) for n in known
    ]
    for one, other in combinations(fingers, 2):
        if scores_of(one.templates, other.templates).max() >= SURELY_ONE:
            cause = f"one finger is given both as finger {one.position} and as {other.position}"
            raise RidgematchError(cause, code=Code.WRONG_POSITION, remedy="check their order")
    return fingers + (
        [Finger(0, rest)]
        if (rest := [p for p, its in zip(prints, labels, strict=True) if not its])
        else []
    )


def _joined(parts: list[Finger]) -> list[Finger]:
    """Join what is of one position, but matches none of the other parts."""
    position = parts[0].position
    if not position and not all(one.is_alone for part in parts for one in part.prints):
        _refuse_more_than(parts, max(Counter(p.capture for f in parts for p in f.prints).values()))
        return parts
    _refuse_more_than(parts, 1)
    return [Finger(position, sorted((p for f in parts for p in f.prints), key=lambda p: p.capture))]


def _refuse_more_than(parts: list[Finger], most: int) -> None:
    if sum(any(map(_would_match, part.prints)) for part in parts) > most:
        raise different_fingers(parts[0].position)


def _would_match(one: Print) -> bool:
    """Tell whether it can match its own finger, as the edge of a slap or a box may cut much off."""
    return is_telling(one.template) if one.is_alone else one.found.quality >= _WHOLE


def _leave_out_if_poor(one: Print, min_quality: float) -> None:
    """Quality counts minutiae, of which a small sensor sees few; there the ridges tell."""
    quality = one.found.quality
    if not min_quality:
        return
    if 0 < one.template.contrast < AS_RESIDUE:
        cause = "it is as faint as residue on the glass"
        one.leave_out(Code.POOR_PRINT, cause, "clean the sensor, and press more firmly")
    elif is_of_small_sensor(one.template) and min_quality <= MIN_QUALITY:
        if mean_clarity(one.template) < UNCLEAR:
            one.leave_out(Code.POOR_PRINT, "its ridges are unclear", "try another pressure")
    elif quality < min_quality:
        advice = "lay the finger flat and centred, and try another pressure"
        one.leave_out(Code.POOR_PRINT, f"its quality is {quality}, below {min_quality:g}", advice)


def _is_same_image(one: Template, other: Template) -> bool:
    if one.minutiae.tobytes() == other.minutiae.tobytes():
        return True
    pairs = np.array(match(one, other, "default").pairs, int).reshape(-1, 2)
    moved = np.hypot(*(positions(one)[pairs[:, 0]] - positions(other)[pairs[:, 1]]).T)
    return bool(np.count_nonzero(moved < _UNMOVED) >= _NEARLY_ALL * max(len(one), len(other), 5))
