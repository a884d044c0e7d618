"""Whether what the extractor has read is a finger, by the word of both networks."""

import math
from dataclasses import replace

import cv2
import numpy as np

from ..core.filters import disc
from ..core.settings import BLOCK
from ..extractor import Stages
from ..locator import Skin
from ..locator.scale import COMMON_PERIODS
from ..template import DPI
from ..template.artwork import artwork_odds
from ..template.measures import mean_clarity, readable_area, ridge_period
from .lobes import extract_region
from .printed import printed_odds

_PLAIN, _FOR_AREA = 1.8, 130  # log odds of a plain print, and more by this over its mm2
_PER_PATTERN = 0.2  # and by this for each of the ridge network's log odds of a pattern
_NO_PATTERN, _NO_ARTWORK = -1.0, -2.0  # log odds that most grey photos and drawn lines exceed
_VOUCHED, _POOR = 2.4, 0.65  # log odds of a plain print, and a mean clarity too low for artwork
_LOCATORS_SAY, _ON_PAPER = 2.0, -3.2  # the locator's weight beside those, and their least sum
_OUTWEIGHS = -4.0  # that sum after lifting, less the odds of skin, from which the paper prevails
_SHEET = 240 * 240  # own pixels; in fewer, a finger's own ridges can be as regular as a pattern
_MOST_BLANK = 0.25  # of such paper; more lies round a hand, whose joints have straight lines too
_STRAY = 0.12  # of a print's clear ridges, that may lie on ground
_GROUND = -3.0, -1.0  # log odds below which lines are no finger's: beside a doubtful and a sure one
_BELOW_THE_BEST = 4.5  # log odds by which the parts of one print may differ
_REFUSED, _DOUBTED = -3.3, -1.0  # log odds of a print below which it is none, and loses quality
_BEYOND_ARTWORK = 5.0  # those that no artwork reaches
_PLAINER = (2.2, 3.0), (0.0, 1.5)  # log odds of a plain print, and what each adds to the locator's
_FAIR_CLARITY, _PER_CLARITY = 0.72, 6.5  # the ridge network's say in a print's odds
_PER_PLACE, _FOR_PLACES = 1.2, 4.5  # log odds for each e-fold of places in a picture, and in all
_GAP = disc(14)  # blocks; a smaller bay of doubt in a print is part of it


def is_plain(stages: Stages) -> bool:
    """Whether the ridge network is so sure of a print and its resolution as to need no locator."""
    clarity, total = stages.clarity, stages.clarity.sum()
    least = _PLAIN + _FOR_AREA / max(readable_area(stages.template), 1)
    least += _PER_PATTERN * stages.patterned
    return bool(
        np.vdot(clarity, stages.plain) > least * total
        and clarity.sum(where=stages.plain < 0) < _STRAY / 2 * total
        and COMMON_PERIODS[0] <= ridge_period(stages.template) <= COMMON_PERIODS[1]
        and stages.patterned < _NO_PATTERN
        and artwork_odds(stages.template) < _NO_ARTWORK
    )


def is_poor_print(stages: Stages) -> bool:
    """Whether the ridge network vouches for ridges so faint that the locator may overlook them."""
    return bool(
        np.vdot(stages.clarity, stages.plain) > _VOUCHED * stages.clarity.sum()
        and stages.patterned < _NO_PATTERN
        and mean_clarity(stages.template) < _POOR
    )


def is_on_paper(stages: Stages, skin: Skin) -> bool:
    """Whether a pattern lies under the whole print. Each network alone misses some."""
    return _odds_of_paper(stages, skin) > _ON_PAPER and _blank_share(stages.image) < _MOST_BLANK


def is_lost_in_paper(lifted: Stages, skin: Skin) -> bool:
    """Whether so much of a pattern is left that it would match any other finger on that paper."""
    return _odds_of_paper(lifted, skin) - skin.odds - skin.clutter > _OUTWEIGHS


def without_ground(whole: Stages, skin: Skin) -> Stages:
    """If artwork or cloth was read as the print, wipe it out and read again."""
    stray = whole.clarity[~may_be_skin(whole, skin)].sum()
    if stray <= _STRAY * whole.clarity.sum() or skin.odds + skin.clutter < 0:  # all is in doubt
        return whole
    # A rim of it would be alike round every finger on that ground, so the cut is a close one.
    sure = (_odds_under(whole, skin) > _ground_below(skin) + 0.5).view(np.uint8)
    closed = cv2.morphologyEx(sure, cv2.MORPH_CLOSE, _GAP, borderValue=0)
    return extract_region(np.logical_or(closed, sure), whole)


def may_be_skin(stages: Stages, skin: Skin) -> np.ndarray:
    """The blocks that are not surely ground, with a margin of a ridge."""
    return cv2.dilate(_odds_under(stages, skin), np.ones((5, 5), np.uint8)) > _ground_below(skin)


def odds_of(stages: Stages, skin: Skin) -> float:
    """The networks' log odds for one print, by its better parts, less those of artwork.

    Drawn lines can be as like a finger's as those of a clean print, but their whole betrays them.
    """
    under = np.sort(_odds_under(stages, skin)[stages.mask])
    odds = float(under[3 * len(under) // 4]) if len(under) else -np.inf
    return odds - max(printed_odds(stages), 0) if -np.inf < odds < _BEYOND_ARTWORK else odds


def as_trusted(stages: Stages, skin: Skin, whole: Stages) -> Stages | None:
    """Where the networks doubt, the minutiae may be those of grain, and their quality falls.

    The more places the textured part of a picture has for such a print, the likelier one deceives.
    """
    template = stages.template
    odds = odds_of(stages, skin) + _PER_CLARITY * (mean_clarity(template) - _FAIR_CLARITY)
    places = math.log(max(whole.mask.size / max(int(stages.mask.sum()), 1), 1))
    if odds - min(_PER_PLACE * places, _FOR_PLACES) < _REFUSED:
        return None
    if odds >= _DOUBTED:
        return stages
    minutiae = stages.template.minutiae.copy()
    minutiae["quality"] *= math.exp((odds - _DOUBTED) / 2)
    return replace(stages, template=replace(stages.template, minutiae=minutiae))


def _odds_of_paper(stages: Stages, skin: Skin) -> float:
    odds = stages.patterned + _LOCATORS_SAY * skin.patterned
    pixels = stages.image.size * min(math.prod(stages.template.dpi) / DPI**2, 1)
    return odds if pixels >= _SHEET else -math.inf


def _blank_share(image: np.ndarray) -> float:
    contrast = cv2.morphologyEx(image, cv2.MORPH_GRADIENT, disc(6))[::BLOCK, ::BLOCK]
    return float(np.mean(contrast < 0.12 * np.quantile(contrast, 0.9)))


def _odds_under(stages: Stages, skin: Skin) -> np.ndarray:
    """Give for each block the locator's log odds, and more where the ridge network is sure."""
    scale = np.array(stages.template.dpi) / DPI / skin.cell_size
    motion = np.c_[np.diag(BLOCK * scale), (np.add(stages.origin, BLOCK / 2)) * scale - 0.5]
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    size = stages.mask.shape[::-1]
    located = cv2.warpAffine(skin.cells, motion, size, None, flags, cv2.BORDER_REPLICATE)
    return located + np.interp(stages.plain, *_PLAINER).astype(np.float32)


def _ground_below(skin: Skin) -> float:
    return float(np.clip(skin.odds + skin.clutter - _BELOW_THE_BEST, *_GROUND))
