"""Residue: the residue of an earlier finger on the glass, beside the finger that is there.

Faintness alone does not give it away, since the rim of a dry finger is as faint. But a finger's own
ridges run on into its faint parts, while those of residue meet them at a seam. What shows at the
seam holds for all the faint region behind. A region in doubt is kept, and the matcher is told where
the finger surely lay.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ..core.filters import disc
from ..core.regions import regions_of
from ..core.settings import BLOCK, SETTINGS
from ..models import MODELS
from ..ridges.contrast import RidgeContrast
from ..ridges.network import Prediction
from ..ridges.normalization import Normalized
from ..template import Disc
from .flow_misfit import REACH, flow_misfit
from .pressure import pressure_field

_RIM = disc(3)  # anything narrower is the edge that every print has
_SEAM = 8  # its depth in blocks
_CORE = 0.6  # of the body's radius; what is thinner is a limb, such as the darkest bit of residue
_SPOILED = 0.82  # clarity; a firm part that has less is poor skin, and needs its faint parts most


class Features(NamedTuple):
    """What the residue model knows of a faint region, and of how it meets the firm body."""

    log_area: float
    log_pressure: float
    residue: float  # the network's log odds
    residue_at_seam: float
    flow_misfit: float
    firm_clarity: float  # residue that shows through a finger spoils it


class FaintRegion(NamedTuple):
    """A connected part that is pressed far more lightly than the firmest."""

    blocks: np.ndarray  # a mask
    features: Features
    firm_spot: Disc  # the largest disc on that part


class Residue(NamedTuple):
    """What is made of an image's faint regions."""

    blocks: np.ndarray  # a mask of those that are surely another finger's
    firm_spot: Disc | None  # if one of the others may be


def find_residue(regions: Iterable[FaintRegion], shape: tuple[int, ...]) -> Residue:
    """A logistic model tells whether a region is another finger's."""
    model, residue, firm_spot = MODELS["residue"], np.zeros(shape, bool), None
    for region in regions:
        log_odds = np.dot(region.features, model["kernel"]) + model["bias"]
        if log_odds > SETTINGS.sure_residue:
            residue |= cv2.dilate(region.blocks.view(np.uint8), disc(1)).view(bool)
        elif log_odds > SETTINGS.possible_residue:
            firm_spot = region.firm_spot
    return Residue(residue, firm_spot)


def faint_regions(
    normalized: Normalized, prediction: Prediction, clarity: np.ndarray, contrast: RidgeContrast
) -> Iterator[FaintRegion]:
    """Give those that are large enough to hold a few minutiae."""
    readable = clarity > SETTINGS.min_clarity
    pressure = pressure_field(normalized.mean, contrast.amplitude, readable)
    firm = readable & (pressure >= SETTINGS.faint_pressure)
    wide = cv2.morphologyEx((readable & ~firm).view(np.uint8), cv2.MORPH_OPEN, _RIM)
    if cv2.countNonZero(wide) * BLOCK**2 < SETTINGS.min_residue:
        return
    regions = regions_of(wide)
    large = np.flatnonzero(regions.area >= SETTINGS.min_residue).tolist()
    if not (large and firm.any()):
        return
    away, firm_spot = _distance_from_body(firm)
    body = firm & (away <= 1)
    firm_clarity = max(_mean(clarity, body), _SPOILED)
    for number in large:
        blocks = regions.number == number
        near = _window_round(blocks)  # or a page of many regions would take quadratic time
        own = blocks[near]
        seam = own & (away[near] < cv2.minMaxLoc(away[near], own.view(np.uint8))[0] + _SEAM)
        features = Features(
            log_area=math.log(regions.area[number]),
            log_pressure=math.log(max(_mean(pressure[near], own), 0.02)),
            residue=_mean(prediction.residue[near], own),
            residue_at_seam=_mean(prediction.residue[near], seam),
            flow_misfit=flow_misfit(prediction, clarity, near, own, body[near]),
            firm_clarity=firm_clarity,
        )
        yield FaintRegion(blocks, features, firm_spot)


def _mean(field: np.ndarray, mask: np.ndarray) -> float:
    return cv2.mean(field, mask.view(np.uint8))[0]


def _window_round(blocks: np.ndarray) -> tuple[slice, slice]:
    """Frame all that bears on a region."""
    left, top, width, height = cv2.boundingRect(blocks.view(np.uint8))
    first_row, first_column = (max(start - REACH, 0) // 2 * 2 for start in (top, left))
    return np.s_[first_row : top + height + REACH, first_column : left + width + REACH]


def _distance_from_body(firm: np.ndarray) -> tuple[np.ndarray, Disc]:
    """Give it in blocks, negative inside the thickest firm part, and the disc that fills that."""
    walled = cv2.copyMakeBorder(firm.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    inside = cv2.distanceTransform(walled, cv2.DIST_L2, 3)[1:-1, 1:-1]
    _, radius, _, (column, row) = cv2.minMaxLoc(inside)
    away = cv2.distanceTransform((inside < _CORE * radius).view(np.uint8), cv2.DIST_L2, 3)
    return away - _CORE * radius, (BLOCK * column, BLOCK * row, round(BLOCK * radius))
