"""Between images and fields that have one value a block."""

import numpy as np

from ..compiling import Record, exact_inline, exact_kernel, inline
from .settings import BLOCK

_PAST_CENTRE = tuple(np.float32((n + 0.5) / BLOCK) for n in range(BLOCK))  # of a block's centre


def block_mean(image: np.ndarray) -> np.ndarray:
    """The mean of each block."""
    means = _field_for(image)
    _mean_pixels(image, np.empty(image.shape[1], np.float32), means)
    return means


def block_mean_of_product(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """`block_mean(one * other)`, in one pass."""
    means = _field_for(one)
    _mean_products(one, other, np.empty(one.shape[1], np.float32), means)
    return means


def to_pixels(field: np.ndarray) -> np.ndarray:
    """A field interpolated linearly to one value a pixel."""
    rows, columns = field.shape
    wide = np.empty((rows, (columns + 1) * BLOCK), np.float32)
    pixels = np.empty((rows * BLOCK, columns * BLOCK), np.float32)
    _interpolate(field, wide, pixels)
    return pixels


@inline
def block_under(minutia: Record) -> tuple[int, int]:
    """Give the row and column of a minutia's block."""
    return int(minutia.y) // BLOCK, int(minutia.x) // BLOCK


def _field_for(image: np.ndarray) -> np.ndarray:
    return np.empty((len(image) // BLOCK, image.shape[1] // BLOCK), np.float32)


@exact_kernel
def _mean_pixels(image: np.ndarray, sums: np.ndarray, means: np.ndarray) -> None:
    for row in range(len(means)):
        for x in range(len(sums)):
            total = np.float32(0)
            for y in range(BLOCK):
                total += np.float32(image[row * BLOCK + y, x])
            sums[x] = total
        _mean_columns(sums, means[row])


@exact_kernel
def _mean_products(one: np.ndarray, other: np.ndarray, sums: np.ndarray, means: np.ndarray) -> None:
    for row in range(len(means)):
        for x in range(len(sums)):
            total = np.float32(0)
            for y in range(BLOCK):
                total += one[row * BLOCK + y, x] * other[row * BLOCK + y, x]
            sums[x] = total
        _mean_columns(sums, means[row])


@exact_inline
def _mean_columns(sums: np.ndarray, means: np.ndarray) -> None:
    for column in range(len(means)):
        total = np.float32(0)
        for x in range(BLOCK):
            total += sums[np.uintp(column * BLOCK + x)]
        means[column] = total * np.float32(1 / BLOCK**2)


@exact_kernel
def _interpolate(field: np.ndarray, wide: np.ndarray, pixels: np.ndarray) -> None:
    """Go along the rows into `wide`, which starts half a block early; then down the columns."""
    for row in range(len(field)):
        _widen(field[row], wide[row])
    for y in range(len(pixels)):
        row, past = divmod(y + BLOCK // 2, BLOCK)
        above, below = (
            wide[max(row - 1, 0), BLOCK // 2 :],
            wide[min(row, len(wide) - 1), BLOCK // 2 :],
        )
        line, share = pixels[y], _PAST_CENTRE[past]
        for x in range(len(line)):
            line[x] = above[x] + share * (below[x] - above[x])


@exact_inline
def _widen(values: np.ndarray, line: np.ndarray) -> None:
    following, between = values[1:], line[BLOCK:]
    for x in range(BLOCK):
        line[x], line[-1 - x] = values[0], values[-1]
    for column in range(len(following)):
        start, rise = values[column], following[column] - values[column]
        for x in range(BLOCK):
            between[np.uintp(column * BLOCK + x)] = start + _PAST_CENTRE[x] * rise
