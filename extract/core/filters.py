"""Filters. Fields are so small that OpenCV takes longer to start than to blur one."""

from functools import cache

import cv2
import numpy as np

from ..compiling import exact_inline, exact_kernel, inline

_STRIP = 6000  # values that are filtered at a time, so that they stay in the cache


@cache
def gaussian(sigma: float, side: int) -> np.ndarray:
    """A window for `blurred`."""
    return cv2.getGaussianKernel(side, sigma, cv2.CV_32F).ravel()


@cache
def box(side: int) -> np.ndarray:
    """A window for `blurred`."""
    return np.full(side, 1 / side, np.float32)


@cache
def disc(radius: int) -> np.ndarray:
    """A round kernel to erode or dilate with."""
    return cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * radius + 1,) * 2)


def blurred(field: np.ndarray, window: np.ndarray) -> np.ndarray:
    """Filter both axes with one symmetric window, which must be shorter than the field."""
    rows, columns = field.shape
    height = min(rows, max(_STRIP // columns, 2 * len(window)))
    scratch = np.empty((2, height + len(window) - 1, columns + len(window) - 1), np.float32)
    result = np.empty((rows, columns), np.float32)
    _blur(field, window, scratch, result)
    return result


@inline
def reflected(index: int, length: int) -> np.uintp:
    """Past its ends, a field goes on as its mirror image."""
    return np.uintp(length - 1 - abs(length - 1 - abs(index)))


@exact_kernel
def _blur(field: np.ndarray, window: np.ndarray, scratch: np.ndarray, result: np.ndarray) -> None:
    """Strip by strip. With a border, a strip is filtered as one long row, which vectorises best."""
    (rows, columns), radius = field.shape, len(window) // 2
    height, pitch = scratch.shape[1] - 2 * radius, scratch.shape[2]
    bordered, down = scratch[0].reshape(-1), scratch[1].reshape(-1)
    for top in range(0, rows, height):
        strip = result[top : top + height]
        for row in range(len(strip) + 2 * radius):
            _copy_with_border(field[reflected(top + row - radius, rows)], radius, scratch[0, row])
        _filter(bordered, window, pitch, down[: len(strip) * pitch])
        _filter(down, window, 1, bordered[: len(strip) * pitch - 2 * radius])
        for row in range(len(strip)):
            _copy_with_border(scratch[0, row, :columns], 0, strip[row])


@exact_inline
def _copy_with_border(values: np.ndarray, border: int, line: np.ndarray) -> None:
    inside = line[border:]
    for at in range(len(values)):
        inside[at] = values[at]
    for at in range(border):
        line[at], inside[len(values) + at] = values[border - at], values[-2 - at]


@exact_inline
def _filter(values: np.ndarray, window: np.ndarray, step: int, result: np.ndarray) -> None:
    radius = len(window) // 2
    middle, weight = values[radius * step :], window[radius]
    for at in range(len(result)):
        result[at] = weight * middle[at]
    for tap in range(radius):
        before, after, weight = values[tap * step :], middle[(radius - tap) * step :], window[tap]
        for at in range(len(result)):
            result[at] += weight * (before[at] + after[at])
