"""The locator: where a picture shows ridged skin, at what period, and as a print or as a photo.

Its network knows ridges of about 4.5 pixels, so it looks at the picture at each half of its size.
"""

import math
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from ..ridges.segmentation import probability
from ..template import DPI
from ..template.measures import USUAL_PERIOD
from .network import CELL, LEAST_SIDE, MIDDLE_PERIOD, Sight, look_at

POSSIBLE = -2.5  # log odds from which a patch of ridges may be a finger's; from 0 it is likely
_SURE = 3.0  # those from which no other size needs a look, before the allowance for clutter
_CLUTTER, _MOST_CLUTTER = 0.9, 3.2  # log odds for each e-fold of a picture's cells, and in all
_PHOTO_HANDICAP = 3.0  # faint lines are everywhere, so those of a photo need so much more
_PRINT, _PHOTO = -1.1, 1.0  # log odds of a photo that make either kind plain; glints look like ink
_WELL_SEEN = 2.9, 6.8  # periods in pixels; further out, another size shows the ridges better
_WIDE = 5.2  # a period in pixels from which half the size measures it better
_FAINTER = 3.5  # log odds by which the same skin may be less likely there
_ONE_PRINT = 450  # cells, which one print can fill
_ILL_SEEN = 1.0  # log odds by which such a size must be better, to be chosen all the same
_FEW = 2**17  # pixels of a picture in which ridges are likelier too fine than too wide
_PATTERNED = -1.0, 0.7  # log odds to which a pattern reaches, if it has the second anywhere
_BESIDE, _LIKELY = -1.5, 1.0  # log odds of skin
_PATCH = 5, 5  # cells that are judged together: some nine ridges across


class Skin(NamedTuple):
    """The ridged skin of a picture, in its pixels. It is true if there may be any."""

    odds: float = -math.inf  # log odds that the likeliest patch is a finger's, less `clutter`
    period: float = 0  # along the axis of the lower resolution
    photo: float = 0  # log odds that it is the skin itself, and not its print
    merit: float = -math.inf  # how well this size of the picture shows it
    clutter: float = 0  # the larger a picture, the likelier some patch of it deceives
    cells: np.ndarray = np.zeros((0, 0), np.float32)  # log odds for each cell of a grid
    cell_size: tuple[float, float] = (1, 1)
    pattern: np.ndarray = np.zeros((1, 1), bool)  # where fine lines are printed, on its own grid
    patterned: float = -math.inf  # the median of the log odds of such lines

    def __bool__(self) -> bool:
        return self.odds >= POSSIBLE

    @property
    def is_sure(self) -> bool:
        """Whether no other size needs a look."""
        return self.merit >= _SURE

    @property
    def is_print(self) -> bool:
        return self.odds >= 0 and self.photo < _PRINT

    @property
    def may_be_photo(self) -> bool:
        return self.odds + self.clutter >= -1 and self.photo > _PHOTO


_NONE = Skin()


def locate(
    grey: np.ndarray,
    dpi: tuple[float, float] = (DPI, DPI),
    least: int = 0,
    most: float = math.inf,
    is_told: bool = False,
    best: Skin = _NONE,
) -> Skin:
    """Find the skin of an 8-bit picture, at those of its sizes that have so many pixels.

    The resolution says only which size to try first. The others follow, the smallest first,
    unless the picture is small itself.
    `is_told` means that its kind is known, so that looking like a photo costs it nothing.
    `best` is what an earlier look has found at other sizes.
    """
    levels = _pyramid(_with_square_pixels(grey, dpi)) if grey.size > least else []
    expected = round(math.log2(USUAL_PERIOD / MIDDLE_PERIOD * min(dpi) / DPI))
    order = sorted(range(len(levels)), key=lambda n: (n != expected, n if grey.size < _FEW else -n))
    handicap = 0 if is_told else _PHOTO_HANDICAP

    @cache
    def seen(halvings: int) -> Skin:
        return _skin_of(look_at(levels[halvings]), 2**halvings, dpi, handicap)

    for halvings in order:
        if least < levels[halvings].size <= most and not best.is_sure:
            skin = seen(halvings)
            is_wide = skin.period > _WIDE * 2**halvings and halvings + 1 < len(levels)
            if is_wide and skin and skin.merit > best.merit:
                skin = _with_period_of(seen(halvings + 1), skin)
            best = _better_of(best, skin)
    return best


def _with_period_of(halved: Skin, skin: Skin) -> Skin:
    """Near the widest ridges that it knows, the network sees only the finer parts of a print."""
    is_same = halved.odds > max(skin.odds - _FAINTER, -1) and halved.period < 1.5 * skin.period
    return skin._replace(period=halved.period) if is_same else skin


def _better_of(one: Skin, other: Skin) -> Skin:
    """At a wrong size a finger's own ridges look printed, so its right size has the last word."""
    better = max(one, other, key=lambda skin: skin.merit)
    widest = max(one.pattern, other.pattern, key=np.mean)
    return better if better.odds + better.clutter >= _LIKELY else better._replace(pattern=widest)


def _with_square_pixels(grey: np.ndarray, dpi: tuple[float, float]) -> np.ndarray:
    size = [
        max(round(side * min(dpi) / own), 1)
        for side, own in zip(grey.shape[::-1], dpi, strict=True)
    ]
    return grey if dpi[0] == dpi[1] else cv2.resize(grey, size, interpolation=cv2.INTER_AREA)


def _pyramid(grey: np.ndarray) -> list[np.ndarray]:
    """The picture and each half of it, as long as it is large enough to look at."""
    return [grey, *_pyramid(cv2.pyrDown(grey))] if min(grey.shape) >= LEAST_SIDE else []


def _skin_of(sight: Sight, pixel: int, dpi: tuple[float, float], handicap: float) -> Skin:
    """The period and the kind are those of the patches that come near the likeliest."""
    cells = sight.skin - handicap * probability(sight.photo - _PHOTO)
    patches = cv2.blur(cells, _PATCH, borderType=cv2.BORDER_REFLECT)
    odds = float(patches.max())
    weight = (probability(cells) + 1e-6) * (patches > min(odds - 2, 0))
    log_period, photo = (
        float(np.vdot(weight / weight.sum(), one)) for one in (sight.log_period, sight.photo)
    )
    period, side = MIDDLE_PERIOD * math.exp(log_period), CELL * pixel / min(dpi)
    merit = odds if _WELL_SEEN[0] <= period <= _WELL_SEEN[1] else min(odds, _SURE) - _ILL_SEEN
    clutter = min(_CLUTTER * math.log(max(cells.size / _ONE_PRINT, 1)), _MOST_CLUTTER)
    cell_size = side * dpi[0], side * dpi[1]
    printed = cv2.blur(sight.pattern, _PATCH, borderType=cv2.BORDER_REFLECT)
    patterned = float(np.median(printed))
    pattern = _sheets_of(printed, patterned, patches)
    if odds >= _LIKELY and not pattern.flat[patches.argmax()]:
        ornaments, pattern = _apart_from_the_finger(pattern, patches), _NONE.pattern
        cells = np.where(ornaments, np.minimum(cells, 2 * POSSIBLE), cells)
    return Skin(
        odds - clutter, period * pixel, photo, merit, clutter, cells, cell_size, pattern, patterned
    )


def _sheets_of(odds: np.ndarray, median: float, skin: np.ndarray) -> np.ndarray:
    """The cells of each printed pattern, with the prints that it encloses.

    The ridges of a very clean print look printed too, so a pattern must show beside the skin.
    """
    if odds.size >= _ONE_PRINT / 2 and median > _PATTERNED[0] - 0.3:
        return np.full(odds.shape, odds[skin < 0].max(initial=0) > _PATTERNED[1])
    sheets, is_seen = np.zeros(odds.shape, np.uint8), (odds > _PATTERNED[1]) & (skin < _BESIDE)
    if is_seen.any():
        _, number = cv2.connectedComponents((odds > _PATTERNED[0]).view(np.uint8))
        for one in np.unique(number[is_seen]):
            outline = cv2.convexHull(cv2.findNonZero((number == one).view(np.uint8)))
            cv2.fillConvexPoly(sheets, outline, 1)
    return sheets.view(bool)


def _apart_from_the_finger(sheets: np.ndarray, skin: np.ndarray) -> np.ndarray:
    """Keep the sheets that the likeliest skin does not reach into: a form's ornaments."""
    if not sheets.any():
        return sheets
    pieces, each = (cv2.connectedComponents(one.view(np.uint8))[1] for one in (skin > 0, sheets))
    return sheets & ~np.isin(each, each[pieces == pieces.flat[skin.argmax()]])
