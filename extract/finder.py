"""From any picture to its fingers: locate the skin, straighten it, and run the stages.

Most pictures are one plain print from a scanner. The ridge network knows those by itself, so the
locator is asked only about all others.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .extractor import Stages, extract
from .fingers.page import Box, Page, find_prints, is_one_print
from .fingers.security_paper import EVERYWHERE, Regularity, lifted, regularity_of
from .fingers.trust import is_lost_in_paper, is_on_paper, is_plain, is_poor_print
from .locator import Skin, locate
from .locator.scale import Scale, scale_of
from .ridges.cropping import crop
from .template import DPI, MAX_PRINTS, resampled_size

if TYPE_CHECKING:
    from .fingers.photo.front_end import Photographed

_FOR_A_GUESS = 0.0  # log odds; at some scale or other, many things look a little like ridges
_GLANCE = 2**20  # pixels; a longer look for prints waits until no fingertip has been seen
_SCAN = 2**19  # pixels; up to so many, trying the ridge network first saves more than it wastes
_TEXTURED = 56_000  # pixels; a print of fewer is likely a coarse one, and quickly located

Colours = Callable[[], np.ndarray]


class Told(NamedTuple):
    """What a file or its user says of a picture."""

    scale: Scale
    is_photo: bool | None = None
    boxes: tuple[Box, ...] = ()  # round the fingers of a slap
    most_prints: int = MAX_PRINTS
    most_pixels: float = math.inf  # at 500 dpi; a picture that turns out larger is not extracted
    is_flattened: bool = False  # a record holds it as the unrolled relief of a contactless finger


class Fingers(NamedTuple):
    """The prints of a picture, or else the fingertips of a photo, or neither."""

    scale: Scale
    page: Page = Page()
    photographed: "tuple[Photographed, ...]" = ()
    is_lost_in_paper: bool = False  # there may be a print, but its ground could not be lifted off


def fingers_in(grey: np.ndarray, colours: Colours | None, told: Told) -> Fingers:
    """Find the fingers of an 8-bit picture. `colours` gives its RGB, unless it is grey."""
    whole = extract(grey, told.scale.dpi) if _may_be_plain(grey, colours, told) else None
    regularity = regularity_of(whole.normalized) if whole else Regularity()
    is_known = whole and not regularity.has_lines and (told.is_flattened or is_plain(whole))
    if whole and is_known and is_one_print(whole):
        return Fingers(told.scale, Page((whole,)))
    found = _located(grey, colours, told, whole, regularity)
    is_nothing = not (found.page.prints or found.photographed or found.is_lost_in_paper)
    if is_nothing and whole and not regularity.has_lines and is_poor_print(whole):
        return Fingers(told.scale, Page((whole,)))
    return found


def _located(
    grey: np.ndarray,
    colours: Colours | None,
    told: Told,
    whole: Stages | None,
    regularity: Regularity,
) -> Fingers:
    """Go by the locator. `whole` is what the stages have made of the picture as it was told."""
    look = partial(locate, dpi=told.scale.dpi, is_told=told.is_photo is not None)
    skin = look(grey, most=_GLANCE)
    photographed: tuple[Photographed, ...] = ()
    if told.is_photo or (told.is_photo is None and not skin.is_print):
        from .fingers.photo.front_end import prints_in  # which a scan should not wait for

        photographed = prints_in(colours() if colours else grey, skin)
        if told.is_photo or any(not one.fault for one in photographed):
            return Fingers(told.scale, photographed=photographed)

    skin = look(grey, least=_GLANCE, best=skin)
    pattern = EVERYWHERE if regularity.has_lattice else skin.pattern
    whole = None if pattern.any() else _stages(grey, skin, told, whole)
    if (pattern := EVERYWHERE if whole and is_on_paper(whole, skin) else pattern).any():
        grey = lifted(grey, pattern, min(_scale(grey, skin, told).dpi) / DPI)
        whole = _stages(grey, skin := look(grey), told)
        if whole and is_lost_in_paper(whole, skin):
            return Fingers(told.scale, photographed=photographed, is_lost_in_paper=True)
    if not skin:
        return Fingers(told.scale, photographed=photographed)

    scale = _scale(grey, skin, told)
    if not whole:
        return Fingers(scale)
    page = find_prints(whole, skin, told.boxes, told.most_prints)
    # The hand that holds an inked page shows its nails, and a smudge has the shape of a fingertip.
    if photographed and not (page.prints and skin.photo < 0):
        return Fingers(told.scale, photographed=photographed)
    return Fingers(scale, page)


def _may_be_plain(grey: np.ndarray, colours: Colours | None, told: Told) -> bool:
    if told.is_photo or told.boxes or max(grey.size, _pixels(grey, told.scale)) > _SCAN:
        return False
    if grey.size < 2 * _TEXTURED and crop(grey)[0].size < _TEXTURED:
        return False
    return not colours or not np.ptp(colours()[::16, ::16], axis=2).any()


def _stages(grey: np.ndarray, skin: Skin, told: Told, tried: Stages | None = None) -> Stages | None:
    """Run them at the skin's scale, unless there is none or the picture is then too large."""
    scale = _scale(grey, skin, told)
    if not skin or _pixels(grey, scale) > told.most_pixels:
        return None
    return tried if tried and scale.dpi == told.scale.dpi else extract(grey, scale.dpi)


def _scale(grey: np.ndarray, skin: Skin, told: Told) -> Scale:
    """A small picture has few chances to deceive, and its ridges may be almost too fine to see."""
    is_believed = skin.odds >= _FOR_A_GUESS or (skin and grey.size < _TEXTURED)
    return scale_of(skin, told.scale) if is_believed else told.scale


def _pixels(grey: np.ndarray, scale: Scale) -> int:
    """Count the pixels that the picture has at 500 dpi."""
    return math.prod(resampled_size(grey.shape[::-1], scale.dpi))
