"""Ridge contrast: how strongly the image itself shows the ridges that enhancement drew.

Normalisation lifts the faintest residue to a flawless print; this is what tells them apart again.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from ..core.blocks import block_mean_of_product
from ..core.filters import blurred, gaussian
from ..core.settings import BLOCK, SETTINGS
from .normalization import Normalized

_WINDOW = gaussian(SETTINGS.amplitude_window / BLOCK, 9)


class RidgeContrast(NamedTuple):
    """The contrast of the ridges in each block."""

    strength: np.ndarray  # mean square of the enhanced image
    agreement: np.ndarray  # its mean product with the normalised one
    amplitude: np.ndarray  # grey levels from ridge to valley


def ridge_contrast(
    normalized: Normalized, enhanced: np.ndarray, clarity: np.ndarray
) -> RidgeContrast:
    """The amplitude is a local regression on the enhanced ridges, so that noise adds nothing."""
    strength = block_mean_of_product(enhanced, enhanced)
    agreement = block_mean_of_product(enhanced, normalized.signal)
    readable = (clarity > SETTINGS.min_clarity).astype(np.float32)
    covariance = blurred(agreement * normalized.unit * readable, _WINDOW)
    variance = blurred(strength * readable, _WINDOW)
    return RidgeContrast(strength, agreement, 2 * np.abs(covariance) / (variance + 1e-3))


def at_its_firmest(field: np.ndarray, mask: np.ndarray) -> float:
    """The grey level that a field reaches on the firmest bit of the touch; 0 if there is none."""
    area = min(SETTINGS.firm_share * np.count_nonzero(mask), SETTINGS.firm_area / BLOCK**2)
    return _level_reached(field.ravel(), mask.ravel(), int(area))


@kernel
def _level_reached(values: np.ndarray, mask: np.ndarray, count: int) -> float:
    """Find what more than `count` values reach, by halving: sorting would not run on vectors."""
    level, step = np.float32(0), np.float32(512)
    while step > 0.005:
        above = np.int32(0)
        for at in range(len(values)):
            above = np.int32(above + (mask[at] & (values[at] >= level + step)))
        level, step = level + step if above > count else level, step / np.float32(2)
    return np.float64(level)
