"""The convolution that the ridge network is made of.

Feature maps are float32, rows by columns by channels, inside a frame of zeros one block wide.
"""

from typing import Any, NamedTuple

import numpy as np

from .compiling import inline, kernel
from .lanes import WIDTH, add, add_product, at_least, load, store

GROUP = 2 * WIDTH  # output channels computed together
TILE = 4  # neighbouring blocks computed together; with GROUP, eight independent sums


class Layer(NamedTuple):
    """Weights in the order in which the kernel reads them."""

    kernel: np.ndarray  # groups, side, side * inputs, GROUP
    bias: np.ndarray  # groups, GROUP


def layer_of(weights: np.ndarray, bias: np.ndarray) -> Layer:
    """Rearrange weights of shape (side, side, inputs, outputs)."""
    side, _, inputs, _ = weights.shape
    grouped = weights.reshape(side, side * inputs, -1, GROUP).transpose(2, 0, 1, 3)
    packed = _aligned(grouped.shape)
    packed[:] = grouped
    return Layer(packed, bias.astype(np.float32).reshape(-1, GROUP))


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
    rows, columns = ((side - 2) // stride for side in features.shape[:2])
    result = framed(rows, columns, layer.bias.size)
    floor = np.full(WIDTH, 0 if rectify else -np.inf, np.float32)
    _convolve(features, layer.kernel, layer.bias, stride, floor, residual, result)
    return result


def _aligned(shape: tuple[int, ...]) -> np.ndarray:
    """An array that starts on a cache line, so that no vector straddles two."""
    size = np.prod(shape)
    spare = np.empty(size + WIDTH, np.float32)
    start = -(spare.ctypes.data // 4) % WIDTH
    return spare[start : start + size].reshape(shape)


@kernel
def _convolve(
    features: np.ndarray,
    weights: np.ndarray,
    bias: np.ndarray,
    stride: int,
    floor: np.ndarray,
    residual: bool,
    result: np.ndarray,
) -> None:
    groups, side, span, _ = weights.shape
    _, pitch, inputs = features.shape
    rows, columns, outputs = result.shape[0] - 2, result.shape[1] - 2, result.shape[2]
    inset, step = 1 - side // 2, stride * inputs
    for group in range(groups):
        for row in range(rows):
            for tile in range(0, columns, TILE):
                column = min(tile, columns - TILE)
                a = b = c = d = _load_group(bias, group * GROUP)
                for line in range(side):
                    start = ((row * stride + inset + line) * pitch + column * stride + inset) * inputs
                    for tap in range(span):
                        taps = _load_group(weights, ((group * side + line) * span + tap) * GROUP)
                        a = _accumulate(features, start + tap, taps, a)
                        b = _accumulate(features, start + tap + step, taps, b)
                        c = _accumulate(features, start + tap + 2 * step, taps, c)
                        d = _accumulate(features, start + tap + 3 * step, taps, d)
                at = ((row + 1) * (columns + 2) + column + 1) * outputs + group * GROUP
                _finish(a, floor, residual, features, result, at)
                _finish(b, floor, residual, features, result, at + outputs)
                _finish(c, floor, residual, features, result, at + 2 * outputs)
                _finish(d, floor, residual, features, result, at + 3 * outputs)


@inline
def _load_group(array: np.ndarray, offset: int) -> Any:
    return load(array, offset), load(array, offset + WIDTH)


@inline
def _accumulate(features: np.ndarray, offset: int, taps: Any, sums: Any) -> Any:
    return (
        add_product(features, offset, taps[0], sums[0]),
        add_product(features, offset, taps[1], sums[1]),
    )


@inline
def _finish(
    sums: Any, floor: np.ndarray, residual: bool, features: np.ndarray, result: np.ndarray, at: int
) -> None:
    low, high = at_least(sums[0], load(floor, 0)), at_least(sums[1], load(floor, 0))
    if residual:
        low, high = add(low, load(features, at)), add(high, load(features, at + WIDTH))
    store(result, at, low)
    store(result, at + WIDTH, high)
