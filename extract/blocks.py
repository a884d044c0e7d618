"""Between images and fields that have one value a block."""

from functools import cache

import cv2
import numpy as np

from .compiling import kernel
from .settings import BLOCK


def block_mean(image: np.ndarray) -> np.ndarray:
    """The mean of each block."""
    return cv2.resize(image, None, fx=1 / BLOCK, fy=1 / BLOCK, interpolation=cv2.INTER_AREA)


def local_mean(image: np.ndarray, sigma: float) -> np.ndarray:
    """Per block, the mean in a Gaussian window of `sigma` pixels."""
    return smoothed(block_mean(image), sigma)


def smoothed(field: np.ndarray, sigma: float) -> np.ndarray:
    """A field under a Gaussian window of `sigma` pixels."""
    return cv2.GaussianBlur(field, (0, 0), sigma / BLOCK)


def to_pixels(blocks: np.ndarray) -> np.ndarray:
    """A field interpolated to one value a pixel."""
    return cv2.resize(blocks, None, fx=BLOCK, fy=BLOCK, interpolation=cv2.INTER_LINEAR)


@cache
def disc(radius: int) -> np.ndarray:
    """A round kernel to erode or dilate with."""
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * radius + 1,) * 2)


def block_mean_of_product(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """`block_mean(one * other)`, in one pass."""
    means = np.empty((len(one) // BLOCK, one.shape[1] // BLOCK), np.float32)
    _mean_products(one, other, np.empty(one.shape[1], np.float32), means)
    return means


@kernel
def _mean_products(one: np.ndarray, other: np.ndarray, sums: np.ndarray, means: np.ndarray) -> None:
    for row in range(len(means)):
        for x in range(len(sums)):
            total = np.float32(0)
            for y in range(BLOCK):
                total += one[row * BLOCK + y, x] * other[row * BLOCK + y, x]
            sums[x] = total
        for column in range(means.shape[1]):
            total = np.float32(0)
            for x in range(BLOCK):
                total += sums[np.uintp(column * BLOCK + x)]
            means[row, column] = total * np.float32(1 / BLOCK**2)
