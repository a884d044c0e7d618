"""Normalisation: ridges at the same contrast everywhere, whatever the sensor and the pressure."""

from typing import NamedTuple

import cv2
import numpy as np

from ..core.blocks import block_mean, block_mean_of_product, to_pixels
from ..core.filters import blurred, gaussian
from ..core.settings import BLOCK, SETTINGS

_WINDOW = gaussian(SETTINGS.contrast_window / BLOCK, 15)


class Normalized(NamedTuple):
    """An image split into its ridge signal and, per block, what was divided out of it."""

    signal: np.ndarray  # per pixel: darker than its surroundings is positive, variance about 1
    contrast: np.ndarray  # per block: about 1 where the image is at its strongest
    shade: np.ndarray  # per block: darker than the image's mean is positive, within (-1, 1)
    mean: np.ndarray  # per block, in grey levels
    unit: np.ndarray  # per block, the grey levels that a signal of 1 stands for


def normalize(grey: np.ndarray, surroundings: float = 1.0) -> Normalized:
    """Remove the local mean and contrast of an image whose sides are multiples of `BLOCK`.

    For a training patch, `surroundings` is how many times as strong the rest of its image is.
    """
    image = grey.astype(np.float32, order="C")
    mean = blurred(block_mean(image), _WINDOW)
    detail = np.subtract(to_pixels(mean), image, out=image)
    contrast = np.sqrt(blurred(block_mean_of_product(detail, detail), _WINDOW))
    strongest = _strongest(contrast) * surroundings
    unit = contrast + SETTINGS.contrast_floor * strongest
    detail *= to_pixels(1 / unit)
    shade = np.tanh((cv2.mean(mean)[0] - mean) / (3 * strongest))
    return Normalized(detail, np.sqrt(contrast / strongest), shade, mean, unit)


def _strongest(contrast: np.ndarray) -> float:
    """A contrast-weighted mean, so that blank background does not lower it."""
    energy = contrast * contrast
    return max(cv2.sumElems(energy * contrast)[0] / (cv2.sumElems(energy)[0] + 1e-6), 0.5)
