"""Normalisation: ridges at the same contrast everywhere, whatever the sensor and the pressure."""

from typing import NamedTuple

import cv2
import numpy as np

from .settings import BLOCK, SETTINGS


class Normalized(NamedTuple):
    """An image split into its ridge signal and, per block, what was divided out of it."""

    signal: np.ndarray  # per pixel: darker than its surroundings is positive, variance about 1
    contrast: np.ndarray  # per block: about 1 where the image is at its strongest
    shade: np.ndarray  # per block: darker than the image's mean is positive, within (-1, 1)


def normalize(grey: np.ndarray) -> Normalized:
    """Remove the local mean and contrast of an image whose sides are multiples of `BLOCK`."""
    image = grey.astype(np.float32)
    mean = _local_mean(image)
    detail = _to_pixels(mean) - image
    contrast = np.sqrt(_local_mean(detail * detail))
    strongest = _strongest(contrast)
    detail *= _to_pixels(1 / (contrast + SETTINGS.contrast_floor * strongest))
    shade = np.tanh((mean.mean() - mean) / (3 * strongest))
    return Normalized(detail, np.sqrt(contrast / strongest), shade)


def _local_mean(image: np.ndarray) -> np.ndarray:
    blocks = cv2.resize(image, None, fx=1 / BLOCK, fy=1 / BLOCK, interpolation=cv2.INTER_AREA)
    return cv2.GaussianBlur(blocks, (0, 0), SETTINGS.contrast_window / BLOCK)


def _to_pixels(blocks: np.ndarray) -> np.ndarray:
    return cv2.resize(blocks, None, fx=BLOCK, fy=BLOCK, interpolation=cv2.INTER_LINEAR)


def _strongest(contrast: np.ndarray) -> float:
    """A contrast-weighted mean, so that blank background does not lower it."""
    energy = contrast * contrast
    return max(float((energy * contrast).sum() / (energy.sum() + 1e-6)), 0.5)
