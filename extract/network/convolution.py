"""The convolution that the ridge network is made of, in 16-bit fixed point.

Feature maps are rows by columns by channels, inside a frame of zeros one block wide. Integers
run twice as fast as floats, and give the same result on every processor.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from .tile import GROUP, LIMIT, TILE, WEIGHT_BITS, add_two_taps, start_tile, store_tile

UNIT = 256  # the feature that stands for 1
_CACHE_LINE = 64


class Layer(NamedTuple):
    """Weights in the order in which the kernel reads them."""

    kernel: np.ndarray  # groups, side, side * inputs / 2, GROUP, 2
    bias: np.ndarray  # groups, GROUP


def layer_of(weights: np.ndarray, bias: np.ndarray) -> Layer:
    """Convert float weights of shape (side, side, inputs, outputs)."""
    side, _, inputs, _ = weights.shape
    grouped = weights.reshape(side, side * inputs // 2, 2, -1, GROUP).transpose(3, 0, 1, 4, 2)
    packed = _aligned(grouped.shape)
    packed[:] = np.rint(grouped * 2**WEIGHT_BITS).clip(-LIMIT, LIMIT)
    rounding_bias = (bias * UNIT + 0.5) * 2**WEIGHT_BITS
    return Layer(packed, rounding_bias.astype(np.int32).reshape(-1, GROUP))


def framed(rows: int, columns: int, channels: int) -> np.ndarray:
    """A feature map with its frame cleared and its inside still to be written."""
    features = _aligned((rows + 2, columns + 2, channels))
    features[:: rows + 1] = features[:, :: columns + 1] = 0
    return features


def convolve(
    layer: Layer,
    features: np.ndarray,
    stride: int = 1,
    rectify: bool = True,
    residual: bool = False,
) -> np.ndarray:
    """Convolve; then cut off negative values, then add the input, each if asked."""
    rows, columns, _ = features.shape
    result = framed((rows - 2) // stride, (columns - 2) // stride, layer.bias.size)
    _convolve(features, *layer, stride, 0 if rectify else -LIMIT, residual, result)
    return result


def _aligned(shape: tuple[int, ...]) -> np.ndarray:
    """An array that starts on a cache line, so that no vector straddles two."""
    spare = np.empty(2 * math.prod(shape) + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, np.int16, spare, _bytes_to_line(spare))


@kernel
def _bytes_to_line(array: np.ndarray) -> int:
    return int(-np.int64(array.ctypes.data) % _CACHE_LINE)


@kernel
def _convolve(
    features: np.ndarray,
    weights: np.ndarray,
    bias: np.ndarray,
    stride: int,
    floor: int,
    residual: bool,
    result: np.ndarray,
) -> None:
    groups, side, span = weights.shape[:3]
    _, pitch, inputs = features.shape
    rows, columns, outputs = result.shape[0] - 2, result.shape[1] - 2, result.shape[2]
    inset, step = 1 - side // 2, stride * inputs
    for group in range(groups):
        for row in range(rows):
            for first in range(0, columns, TILE):
                column = min(first, columns - TILE)
                tile = start_tile(bias, group * GROUP)
                for line in range(side):
                    at = ((row * stride + inset + line) * pitch + column * stride + inset) * inputs
                    taps = (group * side + line) * span * 2 * GROUP
                    for tap in range(span):
                        tile = add_two_taps(
                            tile, features, at + 2 * tap, step, weights, taps + 2 * GROUP * tap
                        )
                at = ((row + 1) * (columns + 2) + column + 1) * outputs + group * GROUP
                store_tile(tile, floor, features, residual, result, at, outputs)
