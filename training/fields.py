"""Between images and fields, for any type and any number of channels."""

import cv2
import numpy as np

from ridgematch.extract.core.settings import BLOCK


def block_mean(image: np.ndarray) -> np.ndarray:
    return cv2.resize(image, None, fx=1 / BLOCK, fy=1 / BLOCK, interpolation=cv2.INTER_AREA)


def local_mean(image: np.ndarray, sigma: float) -> np.ndarray:
    """Give for each block the mean in a Gaussian window of `sigma` pixels."""
    return cv2.GaussianBlur(block_mean(image), (0, 0), sigma / BLOCK)


def to_pixels(field: np.ndarray) -> np.ndarray:
    return cv2.resize(field, None, fx=BLOCK, fy=BLOCK, interpolation=cv2.INTER_LINEAR)
