"""The outline of reading a photo: find each fingertip, unroll it, and give it to the extractor."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...extractor import Stages, extract
from ...locator import Skin, locate
from ...template import GUESSED
from ...template.measures import ridge_period
from .faults import Fault, fault_of
from .fingertips import Fingertip, are_of_one_hand, find_fingertips
from .pyramid import Pyramid
from .relief import relief_of
from .unrolling import unroll

_USUAL_WIDTH = 330  # pixels at 500 dpi, of a finger
_PERIOD = 9.3  # pixels to which its ridges are then brought; the matcher allows for the guess
_PLAIN_SHAPE, _LEAST_WIDTH = 0.85, 24  # the chance of a fingertip, and its pixels
_SURE_INK = -2.5  # log odds of a photo; so far must ink outweigh the shape of a fingertip
_FLAT = 0.03  # of its mean; a photo of a finger varies by several times that
_LEAST_SHOWN = 0.1  # of a fingertip, inside the frame


class Photographed(NamedTuple):
    """One fingertip of a photo."""

    tip: Fingertip
    stages: Stages
    fault: Fault | None


def prints_in(photo: np.ndarray, skin: Skin) -> tuple[Photographed, ...]:
    """Find them in 8-bit RGB or grey, and order them as a slap of that hand would."""
    pyramid = Pyramid(photo)
    tips = find_fingertips(pyramid)
    if not tips and skin.may_be_photo and not _is_flat(photo):
        tips = [_all_of(skin)]
    found = [
        one
        for tip in tips
        if (skin or skin.photo > 0 or _is_plain(tip)) and (one := _read(pyramid, tip))
    ]
    found = [one for one in found if not one.fault or _is_plain(one.tip)]
    sound = [one.tip for one in found if not one.fault]
    found = [
        one
        for one in found
        if not (sound and one.fault) or any(are_of_one_hand(one.tip, tip) for tip in sound)
    ]
    up = sum(one.tip.direction for one in found)
    return tuple(sorted(found, key=lambda one: -(one.tip.middle * np.conj(up)).imag))


def _is_flat(photo: np.ndarray) -> bool:
    """Residue on an empty sensor has ridges as faint as a photo's, but no light and shade."""
    samples = photo[::4, ::4]
    return bool(samples.std() < _FLAT * samples.mean())


def _is_plain(tip: Fingertip) -> bool:
    """Without ridges to prove it, the shape must be plain, or a cup is told to come closer."""
    return tip.certainty >= _PLAIN_SHAPE and tip.width >= _LEAST_WIDTH


def _read(photo: Pyramid, tip: Fingertip) -> Photographed | None:
    """Scaled by the finger's width, and then again by the ridges that this shows.

    A patch of ink can have the shape of a fingertip, so the locator has the last word.
    """
    skin = unroll(photo, tip, _USUAL_WIDTH)
    if skin.mask.mean() < _LEAST_SHOWN:
        return None
    seen = locate(cv2.cvtColor(skin.colours, cv2.COLOR_RGB2GRAY))
    if (seen.is_print and seen.photo < _SURE_INK) or not (seen or _is_plain(tip)):
        return None
    stages = extract((relief := relief_of(skin)).inked)
    if period := ridge_period(stages.template):
        width = _USUAL_WIDTH * np.clip(_PERIOD / period, 0.6, 1.5)
        stages = extract(relief_of(unroll(photo, tip, width)).inked)
    # The contrast is our own making, and skin in the air lies on nobody's residue.
    template = replace(stages.template, dpi_basis=GUESSED, contrast=0, firm_spot=None)
    return Photographed(
        tip, replace(stages, template=template), fault_of(photo, tip, relief, template)
    )


def _all_of(skin: Skin) -> Fingertip:
    """Stands in for the fingertip of a crop so tight that its shape does not show."""
    ridges = (np.argwhere(skin.cells > -2)[:, ::-1] + 0.5) * skin.cell_size
    outline = cv2.convexHull(ridges.astype(np.float32))[:, 0] @ [1, 1j]
    places = ridges @ [1, 1j]
    direction = np.exp(0.5j * np.angle(((places - places.mean()) ** 2).sum()))
    width = max(_USUAL_WIDTH / _PERIOD * skin.period, np.ptp((outline / direction).imag))
    return Fingertip(places.mean(), direction, width, 0, 0, outline)


def is_other_hand(fingers: Sequence[Photographed], positions: Sequence[int]) -> bool:
    """Whether they are not of the hand that has these positions: the little finger ends lower."""
    up = sum(one.tip.direction for one in fingers)
    heights = {
        (position - 1) % 5: (one.tip.middle * np.conj(up)).real
        for one, position in zip(fingers, positions, strict=True)
    }
    return bool(heights.get(4, -np.inf) > heights.get(1, np.inf))
