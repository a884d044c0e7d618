"""The 3 x 3 convolution by Winograd's F(2 x 2, 3 x 3): 16 products for four outputs, not 36.

Along one axis, inputs d0..d3 and weights g0..g2 give (Lavin and Gray, 2016)

    y0 = m0 + m1 + m2        m0 = (d0 - d2) g0        m1 = (d1 + d2) (g0 + g1 + g2) / 2
    y1 = m3 + m1 - m2        m3 = (d3 - d1) g2        m2 = (d2 - d1) (g0 - g1 + g2) / 2

and the two axes nest. Maps must have even sides, and be two tiles wide.
"""

import numpy as np

from ..compiling import inline, kernel
from .convolution import Tile, add_taps
from .features import Layer, aligned, clear_frame, framed, layer_of
from .tile import GROUP, TILE, start_tile, store_tile

# d3 - d1 is stored with its sign reversed, since d1 - d3 is the next block's d0 - d2.
_MIXING = np.array([[1, 0, 0], [0.5, 0.5, 0.5], [0.5, -0.5, 0.5], [0, 0, -1]])
_ZEROS = np.zeros(GROUP, np.int32)


def winograd_layer_of(weights: np.ndarray, bias: np.ndarray) -> Layer:
    """As `layer_of`, with the 4 x 4 mixtures of the weights."""
    return layer_of(np.einsum("ay,bx,yxio->abio", _MIXING, _MIXING, weights), bias)


def convolve_in_squares(layer: Layer, features: np.ndarray, residual: bool) -> np.ndarray:
    """Convolve and cut off negative values; then add the input, if asked."""
    rows, columns, inputs = features.shape
    result, mixed = (
        framed(rows - 2, columns - 2, layer.bias.size),
        aligned((4, 3, columns * inputs)),
    )
    _convolve(features.reshape(rows, -1), inputs, *layer, _ZEROS, residual, mixed, result)
    return result


@kernel
def _convolve(
    features: np.ndarray,
    inputs: int,
    weights: np.ndarray,
    bias: np.ndarray,
    zeros: np.ndarray,
    residual: bool,
    mixed: np.ndarray,
    result: np.ndarray,
) -> None:
    rows, columns, outputs = result.shape[0] - 2, result.shape[1] - 2, result.shape[2]
    clear_frame(result)
    for row in range(0, rows, 2):
        _mix(features[row], features[row + 2], -1, inputs, mixed[0])
        _mix(features[row + 1], features[row + 2], 1, inputs, mixed[1])
        _mix(features[row + 2], features[row + 1], -1, inputs, mixed[2])
        _mix(features[row + 1], features[row + 3], -1, inputs, mixed[3])
        for group in range(len(weights)):
            for first in range(0, columns, 2 * TILE):
                column = min(first, columns - 2 * TILE)
                view = mixed, column * inputs, inputs, weights[group]
                zero, start = start_tile(zeros, 0), start_tile(bias, group * GROUP)
                top_1, low_1 = _add_column(start, start, zero, 1, view)
                top_2, low_2 = _add_column(zero, zero, zero, 2, view)
                at = ((row + 1) * (columns + 2) + column + 1) * outputs + group * GROUP
                below = at + (columns + 2) * outputs
                top, low = _add_column(top_1 + top_2, low_1 + low_2, zero, 0, view)
                store_tile(top, 0, features, residual, result, at, 2 * outputs)
                store_tile(low, 0, features, residual, result, below, 2 * outputs)
                top, low = _add_column(top_1 - top_2, low_1 - low_2, zero, 3, view)
                store_tile(top, 0, features, residual, result, at + outputs, 2 * outputs)
                store_tile(low, 0, features, residual, result, below + outputs, 2 * outputs)


@inline
def _mix(one: np.ndarray, other: np.ndarray, sign: int, inputs: int, mixed: np.ndarray) -> None:
    """Of the row `one + sign * other`, from each block on: d0 - d2, d1 + d2 and d2 - d1."""
    a1, a2, b1, b2 = one[inputs:], one[2 * inputs :], other[inputs:], other[2 * inputs :]
    outer, total, inner = mixed[0], mixed[1], mixed[2]
    for at in range(len(a2)):
        d0 = np.int16(one[at] + sign * other[at])
        d1, d2 = np.int16(a1[at] + sign * b1[at]), np.int16(a2[at] + sign * b2[at])
        outer[at], total[at], inner[at] = np.int16(d0 - d2), np.int16(d1 + d2), np.int16(d2 - d1)


@inline
def _add_column(top: Tile, low: Tile, zero: Tile, across: int, view: tuple) -> tuple[Tile, Tile]:
    """Add y0 and y1 down the rows, for one of the four products across them."""
    m1, m2 = _add_product(zero, 1, across, view), _add_product(zero, 2, across, view)
    top, low = top + m1 + m2, low + m1 - m2
    return _add_product(top, 0, across, view), _add_product(low, 3, across, view)


@inline
def _add_product(tile: Tile, down: int, across: int, view: tuple) -> Tile:
    mixed, start, inputs, weights = view
    at = (3 * down + across % 3) * mixed.shape[2] + start + across // 3 * inputs
    span = inputs // 2
    return add_taps(tile, mixed, at, 2 * inputs, weights, (4 * down + across) * span, span)
