"""The prints of an image that may hold several, or a form's artwork beside one."""

from typing import NamedTuple

import cv2
import numpy as np

from ..core.regions import Regions, regions_of
from ..core.settings import BLOCK, SETTINGS
from ..extractor import Stages
from ..locator import Skin
from ..template import DPI
from ..template.plausibility import shows_ridges
from .lobes import Lobe, extract_region, lobes_of
from .printed import printed_odds
from .trust import as_trusted, may_be_skin, odds_of, without_ground

_LOBE = -2.2, -1.2  # log odds from which a lobe beside others is mentioned, and is taken
_OUTDONE = -0.5, 3.0  # log odds below which a print yields, and from which a lobe outdoes it
_DRAWN = -2.0  # log odds of artwork from which a lobe yields to such a one; 1 print in 100 has them
_STRIP = 128  # pixels; ridges no wider than that are one swipe, however long it is


Box = tuple[int, int, int, int, int]
"""A finger of a slap, and its left, right, top and bottom in the image's own pixels."""


class Page(NamedTuple):
    """What was found, and how many lobes that may be fingers too were left out."""

    prints: tuple[Stages, ...] = ()  # from left to right; a template may be empty
    boxed: tuple[int, ...] = ()  # for the first of them, the fingers of their boxes
    faint: int = 0  # as they may be residue
    doubted: int = 0  # as the locator doubts them


def find_prints(whole: Stages, skin: Skin, boxes: tuple[Box, ...], most: int) -> Page:
    """Take those in the boxes first, and keep only such as are trusted to be a finger's."""
    inside = ((as_trusted(_in_box(whole, *sides), skin, whole), finger) for finger, *sides in boxes)
    boxed = [(one, finger) for one, finger in inside if one and shows_ridges(one.template)]
    prints = [one for one, _ in boxed]
    page = _cut_apart(without_ground(whole, skin), skin, most) if len(prints) < most else Page()
    loose = (one for one in page.prints if not prints or _is_loose(one, prints))
    others = [as_trusted(one, skin, whole) for one in loose]
    fingers = tuple(finger for _, finger in boxed)
    return page._replace(prints=(*prints, *filter(None, others)), boxed=fingers)


def is_one_print(whole: Stages) -> bool:
    """Whether there is nothing to cut apart."""
    pieces = regions_of(whole.readable > 0)
    is_alone = np.count_nonzero(pieces.area >= SETTINGS.min_area) < 2
    return (is_alone or _has_only_specks_beside(whole)) and _fits_one_print(pieces)


def _cut_apart(whole: Stages, skin: Skin, most: int) -> Page:
    """Each lobe is judged by itself, so that a light one is not taken for residue."""
    if is_one_print(whole):
        return Page((whole,))
    lobes = lobes_of(whole, (whole.readable > 0) & may_be_skin(whole, skin))
    if all(_covers(whole.mask, lobe) for lobe in lobes) and len(lobes) < 2:
        return Page((whole,))
    has_no_rival = whole.skin[~whole.mask].sum() <= _rival(whole)
    is_lone = has_no_rival and _fits_one_print(regions_of(whole.readable > 0))
    own = odds_of(whole, skin) if is_lone else -np.inf
    if own >= _OUTDONE[0]:
        return Page((whole,))
    odds = {lobe: odds_of(lobe.stages, skin) for lobe in lobes if _may_be_a_fingertip(lobe)}
    # Black artwork in doubt must not hide a light finger.
    beyond_doubt = [lobe for lobe in odds if odds[lobe] >= _OUTDONE[1]]
    standing = _OUTDONE[0] if beyond_doubt else _LOBE[1]
    ridged = [lobe for lobe in odds if odds[lobe] >= _LOBE[0]]
    sure = [lobe for lobe in ridged if odds[lobe] >= standing]
    if beyond_doubt:
        sure = [one for one in sure if one in beyond_doubt or printed_odds(one.stages) < _DRAWN]
    if own >= standing or not sure:
        return Page((whole,))
    firmest = max(lobe.stages.template.contrast for lobe in sure)
    firm = [one for one in sure if one.stages.template.contrast >= SETTINGS.faint_print * firmest]
    least = SETTINGS.joint_share * max(lobe.worth for lobe in firm)
    tips = sorted((one for one in firm if one.worth >= least), key=lambda one: -one.worth)[:most]
    faint, doubted = (
        sum(lobe.worth >= least and lobe not in kept for lobe in among)
        for among, kept in ((sure, firm), (ridged, sure))
    )
    if len(tips) == 1 and _covers(whole.mask, tips[0]) and not doubted:
        return Page((whole,), (), faint)
    return Page(tuple(tip.stages for tip in _from_left_to_right(tips)), (), faint, doubted)


def _in_box(whole: Stages, left: int, right: int, top: int, bottom: int) -> Stages:
    (x, y), (height, width) = DPI / np.array(whole.template.dpi), whole.mask.shape
    across = (BLOCK * np.arange(width) + whole.origin[0]) / x
    down = (BLOCK * np.arange(height)[:, None] + whole.origin[1]) / y
    blocks = (top <= down) & (down < bottom) & (left <= across) & (across < right)
    return extract_region(blocks, whole)


def _is_loose(one: Stages, boxed: list[Stages]) -> bool:
    """Whether it is in none of the boxes."""
    if not shows_ridges(one.template):
        return False
    middle = np.array([one.template.minutiae[axis].mean() for axis in "xy"])
    return not any(
        (middle >= other.origin).all() and (middle - other.origin < other.image.shape[::-1]).all()
        for other in boxed
    )


def _fits_one_print(pieces: Regions) -> bool:
    large = pieces.mask_of(pieces.area >= SETTINGS.min_area)
    width, height = (BLOCK * side for side in cv2.boundingRect(large.view(np.uint8))[2:])
    (widest, tallest), is_strip = SETTINGS.lone_print, min(width, height) <= _STRIP
    return is_strip or (width <= widest and height <= tallest)


def _has_only_specks_beside(whole: Stages) -> bool:
    """Whether its print is in one piece, and all else too little to be or to hide a finger."""
    return len(regions_of(whole.mask).area) == 2 and whole.readable[~whole.mask].sum() <= _rival(
        whole
    )


def _rival(whole: Stages) -> float:
    return SETTINGS.rival_share * whole.clarity.sum()


def _covers(mask: np.ndarray, lobe: Lobe) -> bool:
    return bool(mask[lobe.blocks].mean() > 0.5)


def _may_be_a_fingertip(lobe: Lobe) -> bool:
    return lobe.radius >= SETTINGS.least_fingertip and shows_ridges(lobe.stages.template)


def _from_left_to_right(tips: list[Lobe]) -> list[Lobe]:
    """Across the fingers, which may lean."""
    axis = -sum(((tip.places - tip.places.mean()) ** 2).mean() for tip in tips)
    return sorted(tips, key=lambda tip: (tip.places.mean() * np.exp(-0.5j * np.angle(axis))).real)
