"""Resampling and cropping: the later stages work at 500 dpi, and on no blank margin."""

from typing import Any

import cv2
import numpy as np

from ..compiling import inline, kernel
from ..core.settings import SETTINGS
from ..template import DPI, resampled_size
from .network import GRAIN, MIN_SIDE

_TEXTURE = SETTINGS.texture_share
_STEP = 8  # pixels; about a ridge period, so a square this wide holds both ridge and valley


def resample(grey: np.ndarray, dpi: tuple[float, float]) -> np.ndarray:
    """Scale an 8-bit image to 500 dpi from its horizontal and vertical resolution."""
    width, height = resampled_size(grey.shape[::-1], dpi)
    if (height, width) == grey.shape:
        return grey
    # Averaging blurs, so it is only for reductions large enough to alias.
    method = cv2.INTER_AREA if min(dpi) > 1.4 * DPI else cv2.INTER_CUBIC
    return cv2.resize(grey, (width, height), interpolation=method)


def crop(grey: np.ndarray) -> tuple[np.ndarray, tuple[int, int]]:
    """The textured part of an image, sized for the network, and the x and y of its corner."""
    spread = np.empty([-(-side // _STEP) for side in grey.shape], np.uint8)
    _measure_spread(_read_only(grey), np.empty((2, grey.shape[1]), np.uint8), spread)
    left, top, width, height = (_STEP * side for side in _textured_box(spread))
    left, width = _fit(left, width, grey.shape[1])
    top, height = _fit(top, height, grey.shape[0])
    part = grey[top : top + height, left : left + width]
    missing_rows, missing_columns = height - part.shape[0], width - part.shape[1]
    if not (missing_rows or missing_columns):
        return part.copy(), (left, top)
    # Repeating the edge would draw false ridges, so the padding is the edge's mean.
    edge = (cv2.mean(part[-1:])[0] + cv2.mean(part[:, -1:])[0]) / 2
    padded = cv2.copyMakeBorder(
        part, 0, missing_rows, 0, missing_columns, cv2.BORDER_CONSTANT, value=edge
    )
    return padded, (left, top)


def placed(
    part: np.ndarray, origin: tuple[int, int], shape: tuple[int, ...], fill: Any = 0
) -> np.ndarray:
    """A part that lies at `origin`, in an array of the whole image's shape."""
    (left, top), whole = origin, np.full(shape, fill, part.dtype)
    window = whole[top : top + len(part), left : left + part.shape[1]]
    window[:] = part[: len(window), : window.shape[1]]
    return whole


def _fit(start: int, length: int, limit: int) -> tuple[int, int]:
    """Widen a span to what the network takes, within the image where it can."""
    length = max(MIN_SIDE, -(-min(length + _STEP, limit) // GRAIN) * GRAIN)
    return max(0, min(start - _STEP, limit - length)), length


def _read_only(grey: np.ndarray) -> np.ndarray:
    """A kernel is compiled again for each kind of array, and users bring them all."""
    view = np.ascontiguousarray(grey).view()
    view.flags.writeable = False
    return view


@kernel
def _measure_spread(grey: np.ndarray, extremes: np.ndarray, spread: np.ndarray) -> None:
    """Lightest less darkest, of every second pixel in the square round each `_STEP`th."""
    (height, width), reach, low, high = grey.shape, _STEP // 2, extremes[0], extremes[1]
    for row in range(len(spread)):
        low[:], high[:] = 255, 0
        for y in range(max(row * _STEP - reach, 0), min(row * _STEP + reach + 1, height), 2):
            line = grey[y]
            for x in range(width):
                low[x], high[x] = min(low[x], line[x]), max(high[x], line[x])
        for column in range(spread.shape[1]):
            darkest, lightest = low[column * _STEP], high[column * _STEP]
            for x in range(
                max(column * _STEP - reach, 0), min(column * _STEP + reach + 1, width), 2
            ):
                darkest, lightest = min(darkest, low[x]), max(lightest, high[x])
            spread[row, column] = lightest - darkest


@kernel
def _textured_box(spread: np.ndarray) -> tuple[int, int, int, int]:
    """Left, top, width and height. Only whole 3 x 3 squares count: no speck or thin line."""
    (rows, columns), highest = spread.shape, 0
    for value in spread.flat:
        highest = max(highest, value)
    left, top, right, bottom = columns, rows, 0, 0
    for row, column in np.ndindex(spread.shape):
        x, y, z, t = (
            max(column - 1, 0),
            max(row - 1, 0),
            min(column + 2, columns),
            min(row + 2, rows),
        )
        adds = x < left or y < top or z > right or t > bottom
        if adds and _exceeds(spread[y:t, x:z], _TEXTURE * highest):
            left, top, right, bottom = min(left, x), min(top, y), max(right, z), max(bottom, t)
    return (left, top, right - left, bottom - top) if right else (0, 0, 0, 0)


@inline
def _exceeds(square: np.ndarray, level: float) -> bool:
    for at in np.ndindex(square.shape):  # noqa: SIM110, as numba compiles no generator
        if square[at] <= level:
            return False
    return True
