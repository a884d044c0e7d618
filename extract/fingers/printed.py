"""Signs in the image that its lines were printed, and not left by skin. See `template.artwork`."""

from typing import NamedTuple

import cv2
import numpy as np

from ..core.blocks import block_mean_of_product
from ..core.settings import BLOCK
from ..extractor import Stages
from ..template.artwork import artwork_odds, evidence

_RIDGE = np.ones((9, 9), np.uint8)  # holds a crest and a valley


class InkSigns(NamedTuple):
    """Measures of the ink, each of which rises toward artwork."""

    smooth_edges: float  # skin has pores, and ragged ridges
    even_ink: float
    flawless: float  # the image is just what enhancement makes of it


def printed_odds(stages: Stages) -> float:
    """The log odds of artwork, by all signs."""
    odds = artwork_odds(stages.template)
    return odds + evidence(ink_signs_of(stages), "ink") if odds > -np.inf else odds


def ink_signs_of(stages: Stages) -> InkSigns:
    """The mask must not be empty."""
    mask, signal, ridges = stages.mask, stages.normalized, stages.enhanced
    dark, light = (
        extreme(stages.image, _RIDGE)[::BLOCK, ::BLOCK][mask].astype(float)
        for extreme in (cv2.erode, cv2.dilate)
    )
    unevenness = (np.ptp(np.quantile(dark, [0.1, 0.6])) + 1) / (np.median(light - dark) + 1)
    shared, own, other = (
        block_mean_of_product(*pair)[mask].sum()
        for pair in ((signal, ridges), (signal, signal), (ridges, ridges))
    )
    return InkSigns(
        smooth_edges=-np.log(np.quantile(_incoherence(signal)[mask], 0.2) + 1e-3),
        even_ink=min(-np.log(unevenness), 4),
        flawless=shared / np.sqrt(own * other),
    )


def _incoherence(signal: np.ndarray) -> np.ndarray:
    """It is 0 for a block in which all gradients are parallel."""
    smooth = cv2.GaussianBlur(signal, (0, 0), 0.8)
    x, y = cv2.Sobel(smooth, -1, 1, 0), cv2.Sobel(smooth, -1, 0, 1)
    xx, yy, xy = (
        cv2.blur(block_mean_of_product(*pair), (2, 2)) for pair in ((x, x), (y, y), (x, y))
    )
    return np.maximum(1 - np.hypot(xx - yy, 2 * xy) / (xx + yy + 1e-6), 0)
