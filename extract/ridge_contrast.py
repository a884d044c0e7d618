"""Ridge contrast: how strongly the image itself shows the ridges that enhancement drew.

Normalisation lifts the faintest trace to a flawless print; this is what tells them apart again.
"""

from typing import NamedTuple

import cv2
import numpy as np

from .blocks import block_mean_of_product
from .normalization import Normalized
from .settings import BLOCK, SETTINGS


class RidgeContrast(NamedTuple):
    """Per block."""

    strength: np.ndarray  # mean square of the enhanced image
    agreement: np.ndarray  # its mean product with the normalised one
    amplitude: np.ndarray  # grey levels from ridge to valley


def ridge_contrast(
    normalized: Normalized, enhanced: np.ndarray, clarity: np.ndarray
) -> RidgeContrast:
    """The amplitude is a local regression on the enhanced ridges, so that noise adds nothing."""
    strength = block_mean_of_product(enhanced, enhanced)
    agreement = block_mean_of_product(enhanced, normalized.signal)
    readable = clarity > SETTINGS.min_clarity
    covariance, variance = (
        cv2.GaussianBlur(field * readable, (9, 9), SETTINGS.amplitude_window / BLOCK)
        for field in (agreement * normalized.unit, strength)
    )
    return RidgeContrast(strength, agreement, 2 * np.abs(covariance) / (variance + 1e-3))


def at_its_firmest(values: np.ndarray) -> float:
    """Of values for the blocks of a print, the one that the firmest bit of the touch reaches."""
    if not len(values):
        return 0.0
    rank = min(int(SETTINGS.firm_share * len(values)), SETTINGS.firm_area // BLOCK**2) + 1
    return float(np.partition(values, -rank)[-rank])
