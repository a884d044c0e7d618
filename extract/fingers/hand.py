"""Which finger of a slap is which. A position is given only where it is sure."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ..template import CELL_SIDE, Template
from .pose import LEANS, LEFT, RIGHT, pose_evidence

_SPLAY = np.exp((np.cos(LEANS - LEANS[:, None]) - 1) / 0.15**2)  # of a finger from its hand
_ARCHED = 3.0  # log odds that a hand points the way that its inner fingers stand out
_SURE = 0.98  # chance that the hand points within a quarter turn of its likeliest lean
_MOST_OF_A_FINGER = 3.0  # log odds for a hand, as some loops open toward the thumb
_DROP = 80  # pixels by which the little finger ends lower than the index, for each of log odds
_SIZE = 3.0  # log odds for each unit of the log of the index's area over the little finger's
_ARCH = 50  # pixels by which the inner fingers of a hand end higher than the outer ones
_OTHER_HAND, _OTHER_ROW = -1.0, -6.0  # log odds that overrule the label; of prints in a mere row
_ROOM = 1.7  # times the usual step from one finger to the next, in which one is missing


class Doubt(Enum):
    """Why the positions are unknown."""

    COUNT = auto()
    DIRECTION = auto()
    OTHER_HAND = auto()


class Placed(NamedTuple):
    """For each print its position, 0 if that is unknown, or None for a lower joint."""

    positions: list[int | None]
    doubt: Doubt | None = None


class _Tip(NamedTuple):
    """A fingertip in the frame of the upright hand."""

    number: int
    across: float
    top: float
    width: float
    area: int


def place_fingers(prints: Sequence[Template], fingers: Sequence[int], upright: float) -> Placed:
    """`fingers` are the positions that the slap should show from left to right, if upright.

    `upright` is the log odds that it is, before it is looked at.
    """
    chances = np.array([_chances(one) for one in prints])
    trust = 1 if len(prints) > 2 else 0.5  # of two, neither can outvote one that misleads
    belief = chances.sum(1).prod(0) ** trust * np.exp(upright * (np.cos(LEANS) > 0.5))
    tips = _in_a_row(prints, LEANS[belief.argmax()])
    belief *= np.exp(_ARCHED * _arch(tips) * (np.cos(LEANS - LEANS[belief.argmax()]) > 0))
    lean = int(belief.argmax())
    is_sure = belief[np.cos(LEANS - LEANS[lean]) > 0].sum() > _SURE * belief.sum()
    tips = _in_a_row(prints, LEANS[lean])
    found = _with_gaps(tips, fingers)
    doubt = Doubt.DIRECTION if not is_sure else None if found else Doubt.COUNT
    if not doubt and _is_of_other_hand(tips, found, chances[:, :, lean]):
        doubt = Doubt.OTHER_HAND
    if doubt is Doubt.DIRECTION:
        return Placed([0] * len(prints), doubt)
    positions = {tip.number: 0 if doubt else found[place] for place, tip in enumerate(tips)}
    return Placed([positions.get(index) for index in range(len(prints))], doubt)


def _chances(one: Template) -> np.ndarray:
    """Rate each hand and each lean of it; no chance is 0, as one finger may mislead."""
    evidence = pose_evidence(one)
    chances = np.exp(evidence - evidence.max()) @ _SPLAY
    return chances / chances.sum() + 1e-4


def _tip(number: int, one: Template, lean: float) -> _Tip:
    places = CELL_SIDE * np.argwhere(one.cells["clarity"]) @ [1j, 1] + complex(*one.origin)
    places *= np.exp(-1j * lean)
    top = float(np.quantile(places.imag, 0.1))
    return _Tip(number, places.real.mean(), top, 4 * places.real.std(), len(places))


def _in_a_row(prints: Sequence[Template], lean: float) -> list[_Tip]:
    """Order them from left to right, without what lies below another fingertip."""
    tips = [_tip(number, one, lean) for number, one in enumerate(prints)]
    return sorted(
        (
            tip
            for tip in tips
            if not any(
                other.top < tip.top and abs(other.across - tip.across) < other.width / 2
                for other in tips
            )
        ),
        key=lambda tip: tip.across,
    )


def _with_gaps(tips: list[_Tip], fingers: Sequence[int]) -> list[int]:
    """Give their positions, if all are there or the room between them shows which is not."""
    if len(tips) == len(fingers):
        return list(fingers)
    if (len(tips), len(fingers)) != (3, 4):
        return []
    steps = np.diff([tip.across for tip in tips])
    if steps.max() < _ROOM * max(steps.min(), *(tip.width for tip in tips)):
        return []
    return [finger for place, finger in enumerate(fingers) if place != 1 + steps.argmax()]


def _is_of_other_hand(tips: list[_Tip], fingers: list[int], chances: np.ndarray) -> bool:
    """Judge by how the loops open, and by the little finger, which is smaller and ends lower."""
    for_right = np.log(chances[:, RIGHT] / chances[:, LEFT]).clip(
        -_MOST_OF_A_FINGER, _MOST_OF_A_FINGER
    )
    odds = sum(
        for_right[tip.number] * (1 if finger <= 5 else -1)
        for tip, finger in zip(tips, fingers, strict=True)
    )
    index, little = (
        next((tip for tip, finger in zip(tips, fingers, strict=True) if finger in pair), None)
        for pair in ((2, 7), (5, 10))
    )
    if not (index and little and _arch(tips) > 0):
        return bool(odds < _OTHER_ROW)
    shape = (little.top - index.top) / _DROP + _SIZE * np.log(index.area / little.area)
    return bool(odds + shape < _OTHER_HAND)


def _arch(tips: list[_Tip]) -> int:
    """1 if the inner fingers end higher than the outer ones, -1 if lower, and 0 if in a row."""
    if len(tips) < 3:
        return 0
    first, *inner, last = tips
    chord = (first.across, last.across), (first.top, last.top)
    rise = np.mean([np.interp(tip.across, *chord) - tip.top for tip in inner])
    return int(np.sign(rise)) if abs(rise) > _ARCH else 0
