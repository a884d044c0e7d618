"""Residue: the trace of an earlier finger on the glass, beside the finger that is there.

Faintness alone does not give it away, since the rim of a dry finger is as faint. But a finger's own
ridges run on into its faint parts, while those of a trace meet them at a seam. What shows at the
seam holds for all the faint region behind. A region in doubt is kept, and the matcher is told where
the finger surely lay.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from .blocks import disc
from .models import MODELS
from .network import Prediction
from .normalization import Normalized
from .pressure import pressure_field
from .ridge_contrast import RidgeContrast
from .settings import BLOCK, SETTINGS
from .template import Disc

_RIM = disc(3)  # anything narrower is the edge that every print has
_SEAM = 8  # its depth in blocks
_REACH = 22  # blocks over which two flows can run on into each other
_CORE = 0.6  # of the body's radius; what is thinner is a limb, such as the darkest bit of a trace
_UNRELATED = 0.3  # the misfit that stands for flows too far apart to be compared


class Features(NamedTuple):
    """What the residue model knows of a faint region, and of how it meets the firm body."""

    log_area: float
    pressure: float
    residue: float  # the network's log odds
    residue_at_seam: float
    flow_misfit: float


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
    """By a logistic model of whether a region is another finger's."""
    model, residue, firm_spot = MODELS["residue"], np.zeros(shape, np.uint8), None
    for region in regions:
        log_odds = np.dot(region.features, model["kernel"]) + model["bias"]
        if log_odds > SETTINGS.sure_residue:
            residue |= region.blocks
        elif log_odds > SETTINGS.possible_residue:
            firm_spot = region.firm_spot
    return Residue(cv2.dilate(residue, disc(1)).view(bool), firm_spot)


def faint_regions(
    normalized: Normalized, prediction: Prediction, clarity: np.ndarray, contrast: RidgeContrast
) -> Iterator[FaintRegion]:
    """Those that are large enough to hold a few minutiae."""
    readable = clarity > SETTINGS.min_clarity
    pressure = pressure_field(normalized.mean, contrast.amplitude, readable)
    firm = readable & (pressure >= SETTINGS.faint_pressure)
    wide = cv2.morphologyEx((readable & ~firm).view(np.uint8), cv2.MORPH_OPEN, _RIM)
    if cv2.countNonZero(wide) * BLOCK**2 < SETTINGS.min_residue:
        return
    _, region = cv2.connectedComponents(wide)
    areas = np.bincount(region[wide.view(bool)]) * BLOCK**2
    large = np.flatnonzero(areas >= SETTINGS.min_residue)
    if not (len(large) and firm.any()):
        return
    away, firm_spot = _distance_from_body(firm)
    body = firm & (away <= 1)
    for number in large:
        blocks = region == number
        near = _window_round(blocks)  # or a page of many regions would take quadratic time
        own, seen = blocks[near], Prediction(prediction.ridges, *(f[near] for f in prediction[1:]))
        seam = own & (away[near] < away[near][own].min() + _SEAM)
        features = Features(
            log_area=np.log(areas[number]),
            pressure=pressure[near][own].mean(),
            residue=seen.residue[own].mean(),
            residue_at_seam=seen.residue[seam].mean(),
            flow_misfit=_flow_misfit(seen, clarity[near], own, body[near]),
        )
        yield FaintRegion(blocks, features, firm_spot)


def _window_round(blocks: np.ndarray) -> tuple[slice, slice]:
    """All that bears on a region. It starts on even blocks, as the flow is halved."""
    left, top, width, height = cv2.boundingRect(blocks.view(np.uint8))
    first_row, first_column = (max(start - _REACH, 0) // 2 * 2 for start in (top, left))
    return np.s_[first_row : top + height + _REACH, first_column : left + width + _REACH]


def _distance_from_body(firm: np.ndarray) -> tuple[np.ndarray, Disc]:
    """In blocks, from the thickest firm part, negative inside it; and the disc that fills it."""
    walled = cv2.copyMakeBorder(firm.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    inside = cv2.distanceTransform(walled, cv2.DIST_L2, 3)[1:-1, 1:-1]
    _, radius, _, (column, row) = cv2.minMaxLoc(inside)
    away = cv2.distanceTransform((inside < _CORE * radius).view(np.uint8), cv2.DIST_L2, 3)
    return away - _CORE * radius, (BLOCK * column, BLOCK * row, round(BLOCK * radius))


def _flow_misfit(
    prediction: Prediction, clarity: np.ndarray, one: np.ndarray, other: np.ndarray
) -> float:
    """The mean sine of the angle at which the ridges of two regions would meet if they ran on."""
    (x, y, first), (z, t, second) = (_flow_run_on(prediction, clarity, b) for b in (one, other))
    reach = np.minimum(first, second)
    reach *= reach > 0.04
    if not reach.any():
        return _UNRELATED
    doubled_cosine = (x * z + y * t) / np.sqrt((x * x + y * y) * (z * z + t * t) + 1e-12)
    return float(np.vdot(reach, np.sqrt(abs(1 - doubled_cosine) / 2)) / reach.sum())


def _flow_run_on(
    prediction: Prediction, clarity: np.ndarray, blocks: np.ndarray
) -> list[np.ndarray]:
    """At half the blocks' resolution: a region's flow, blurred beyond its edge, and its weight."""
    weight = cv2.erode(blocks.view(np.uint8), disc(1)) * clarity
    fields = prediction.flow_cos * weight, prediction.flow_sin * weight, weight
    return [cv2.GaussianBlur(cv2.pyrDown(field), (9, 9), 1.15) for field in fields]
