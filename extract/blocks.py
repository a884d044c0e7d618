"""Between images and fields that have one value a block."""

import cv2
import numpy as np

from .settings import BLOCK


def block_mean(image: np.ndarray) -> np.ndarray:
    """The mean of each block."""
    return cv2.resize(image, None, fx=1 / BLOCK, fy=1 / BLOCK, interpolation=cv2.INTER_AREA)


def local_mean(image: np.ndarray, sigma: float) -> np.ndarray:
    """Per block, the mean in a Gaussian window of `sigma` pixels."""
    return cv2.GaussianBlur(block_mean(image), (0, 0), sigma / BLOCK)


def to_pixels(blocks: np.ndarray) -> np.ndarray:
    """A field interpolated to one value a pixel."""
    return cv2.resize(blocks, None, fx=BLOCK, fy=BLOCK, interpolation=cv2.INTER_LINEAR)


def disc(radius: int) -> np.ndarray:
    """A round kernel to erode or dilate with."""
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * radius + 1,) * 2)
