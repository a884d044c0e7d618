"""Residue: the trace of an earlier finger on the glass, beside the finger that is there.

Faintness alone does not give it away, since the rim of a dry finger is as faint. But a finger's own
ridges run on into its faint parts, while those of a trace meet them at a seam, and the network
sees that. What it says at the seam holds for all the faint region behind.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import cv2
import numpy as np

from .models import MODELS
from .network import Prediction
from .normalization import Normalized
from .ridge_contrast import at_its_firmest
from .settings import BLOCK, SETTINGS

_STEP = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (3, 3))
_RIM = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (7, 7))  # narrower is the edge of any print


class FaintRegion(NamedTuple):
    """A connected part that is pressed far more lightly than the firmest."""

    blocks: np.ndarray  # a mask
    features: np.ndarray  # log area, pressure, and the log odds of residue: all over, at the most


def find_residue(regions: Iterable[FaintRegion], shape: tuple[int, ...]) -> np.ndarray:
    """A mask of the regions that a logistic model takes for another finger's."""
    model, residue = MODELS["residue"], np.zeros(shape, np.uint8)
    for blocks, features in regions:
        if features @ model["kernel"] + model["bias"] > 0:
            residue |= blocks
    return cv2.dilate(residue, _STEP).view(bool)


def faint_regions(
    normalized: Normalized, prediction: Prediction, clarity: np.ndarray, amplitude: np.ndarray
) -> Iterator[FaintRegion]:
    """Those that are large enough to hold a few minutiae."""
    readable = clarity > SETTINGS.min_clarity
    pressure = _pressure(normalized.mean, amplitude, readable)
    faint = readable & (pressure < SETTINGS.faint_pressure)
    wide = cv2.morphologyEx(faint.view(np.uint8), cv2.MORPH_OPEN, _RIM)
    _, region = cv2.connectedComponents(wide)
    areas = np.bincount(region[wide.view(bool)]) * BLOCK**2
    for number in np.flatnonzero(areas >= SETTINGS.min_residue):
        blocks = region == number
        log_odds = prediction.residue[blocks]
        features = (
            np.log(areas[number]),
            pressure[blocks].mean(),
            log_odds.mean(),
            at_its_firmest(log_odds),
        )
        yield FaintRegion(blocks, np.array(features))


def _pressure(mean: np.ndarray, amplitude: np.ndarray, readable: np.ndarray) -> np.ndarray:
    """Per block, how dark the ridges are against the ground; about 1 where the touch is firmest.

    Wet skin has little amplitude but is dark. Ground in shadow is dark but has little amplitude.
    """
    valleys = mean + amplitude / 2
    depth = amplitude + (at_its_firmest(valleys[readable]) - valleys).clip(0)
    depth, amplitude = (
        field / _under_a_fingertip(field * readable) for field in (depth, amplitude)
    )
    sharp = readable & (amplitude > SETTINGS.faint_pressure)
    lighter = mean > (mean[sharp].mean() if sharp.any() else 0)
    return np.where(lighter, np.minimum(depth, SETTINGS.shadow_limit * amplitude), depth)


def _under_a_fingertip(field: np.ndarray) -> float:
    """The highest level that a whole patch keeps; lettering and specks are too thin to set it."""
    patch = np.ones((SETTINGS.least_touch // BLOCK,) * 2, np.uint8)
    return max(float(cv2.erode(cv2.blur(field, (3, 3)), patch, borderValue=0).max()), 1e-3)
