"""The outline of reading a photo: find each fingertip, unroll it, and give it to the extractor."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...extractor import Stages, extract
from ...template import GUESSED
from ...template.measures import ridge_period
from .cards import not_on_cards
from .faults import Fault, fault_of
from .fingertips import Fingertip, are_of_one_hand, find_fingertips
from .pyramid import Pyramid
from .relief import relief_of
from .unrolling import unroll

_USUAL_WIDTH = 330  # pixels at 500 dpi, of a finger
_PERIOD = 9.3  # pixels to which its ridges are then brought; the matcher allows for the guess
_LEAST_SHOWN = 0.1  # of a fingertip, inside the frame
_INK = 0.15  # the depth of relief from which it is ink on paper


class Photographed(NamedTuple):
    """One fingertip of a photo."""

    tip: Fingertip
    stages: Stages
    fault: Fault | None


def prints_in(photo: np.ndarray, is_surely_skin: bool = False) -> list[Photographed]:
    """From 8-bit RGB; from left to right, as a slap of that hand would show them."""
    pyramid = Pyramid(photo)
    if (tips := find_fingertips(pyramid)) and not is_surely_skin:
        tips = not_on_cards(pyramid, tips)
    found = [one for tip in tips if (one := _read(pyramid, tip))]
    sound = [one.tip for one in found if not one.fault]
    found = [
        one
        for one in found
        if not (sound and one.fault) or any(are_of_one_hand(one.tip, tip) for tip in sound)
    ]
    up = sum(one.tip.direction for one in found)
    return sorted(found, key=lambda one: -(one.tip.middle * np.conj(up)).imag)


def _read(photo: Pyramid, tip: Fingertip) -> Photographed | None:
    """Scaled by the finger's width, and then again by the ridges that this shows."""
    skin = unroll(photo, tip, _USUAL_WIDTH)
    if skin.mask.mean() < _LEAST_SHOWN or (relief := relief_of(skin)).depth > _INK:
        return None
    stages = extract(relief.inked)
    if period := ridge_period(stages.template):
        width = _USUAL_WIDTH * np.clip(_PERIOD / period, 0.6, 1.5)
        stages = extract(relief_of(unroll(photo, tip, width)).inked)
    # The contrast is our own making, and skin in the air lies on nobody's residue.
    template = replace(stages.template, dpi_basis=GUESSED, contrast=0, firm_spot=None)
    return Photographed(tip, replace(stages, template=template), fault_of(tip, relief, template))


def has_colour_of_skin(sample: np.ndarray) -> bool:
    """Whether any of some RGB pixels are reddish. This spares most scans the search for fingers."""
    red, green, blue = sample.reshape(-1, 3).T.astype(np.float32)
    return bool(np.mean((red > 1.05 * green + 2) & (red > 1.03 * blue + 1)) > 0.005)
