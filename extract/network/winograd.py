"""The 3 x 3 convolution by Winograd's F(2 x 2, 3 x 3): 16 products for four outputs, not 36.

Along one axis, inputs d0..d3 and weights g0..g2 give (Lavin and Gray, 2016)

    y0 = m0 + m1 + m2        m0 = (d0 - d2) g0        m1 = (d1 + d2) (g0 + g1 + g2) / 2
    y1 = m3 + m1 - m2        m3 = (d3 - d1) g2        m2 = (d2 - d1) (g0 - g1 + g2) / 2

and the two axes nest.
"""

import numpy as np

from ..compiling import inline, kernel, rewritten_inline
from ..compiling.vectors import GROUP, Vectors, load_group, store_group
from .convolution import add_taps
from .features import Layer, aligned, clear_frame, framed, layer_of
from .tile import TILE, WIDEST_TILE, start_tile, store_tile

NARROWEST = 8  # blocks of a map: two tiles, on any processor

_MIXING = np.array([[1, 0, 0], [0.5, 0.5, 0.5], [0.5, -0.5, 0.5], [0, 0, 1]])
_ZEROS = np.zeros(GROUP, np.int32)

_Four = tuple[Vectors, ...]


def winograd_layer_of(weights: np.ndarray, bias: np.ndarray) -> Layer:
    """Make a layer of the 4 x 4 mixtures of the weights."""
    return layer_of(np.einsum("ay,bx,yxio->abio", _MIXING, _MIXING, weights), bias)


def convolve_in_squares(layer: Layer, features: np.ndarray, residual: bool) -> np.ndarray:
    """Convolve and cut off negative values; then add the input, if asked.

    Features come in whole groups of channels, of which the layer may leave the last unread.
    """
    rows, columns, inputs = features.shape
    result = framed(rows - 2, columns - 2, layer.bias.size)
    mixed = aligned((16, WIDEST_TILE, inputs))
    _convolve(features, *layer, _ZEROS, residual, mixed, result)
    return result


@kernel
def _convolve(
    features: np.ndarray,
    weights: np.ndarray,
    bias: np.ndarray,
    zeros: np.ndarray,
    residual: bool,
    mixed: np.ndarray,
    result: np.ndarray,
) -> None:
    rows, columns, outputs = result.shape[0] - 2, result.shape[1] - 2, result.shape[2]
    # The last strip steps back to fit. An odd step pairs the columns anew, which rounds otherwise,
    # so the strip must then be equally wide on every processor.
    strip = NARROWEST if columns % 2 else 2 * TILE
    clear_frame(result)
    for upper in range(0, rows, 2):
        for first in range(0, columns + -columns % strip, 2 * TILE):
            row, column = min(upper, rows - 2), min(first, columns - strip + first % strip)
            _mix_squares(features, row, column, mixed)
            for group in range(len(weights)):
                view = mixed, weights[group]
                zero, start = start_tile(zeros, 0), start_tile(bias, group * GROUP)
                top_1, low_1 = _column(start, zero, 1, view)
                top_2, low_2 = _column(zero, zero, 2, view)
                at = ((row + 1) * (columns + 2) + column + 1) * outputs + group * GROUP
                below = at + (columns + 2) * outputs
                top, low = _add_column(top_1 + top_2, low_1 + low_2, zero, 0, view)
                store_tile(top, 0, features, residual, result, at, 2 * outputs)
                store_tile(low, 0, features, residual, result, below, 2 * outputs)
                top, low = _add_column(top_1 - top_2, low_1 - low_2, zero, 3, view)
                store_tile(top, 0, features, residual, result, at + outputs, 2 * outputs)
                store_tile(low, 0, features, residual, result, below + outputs, 2 * outputs)


@rewritten_inline
def _mix_squares(features: np.ndarray, row: int, column: int, mixed: np.ndarray) -> None:
    """The 16 mixtures of the inputs, for each square of a tile."""
    _, pitch, inputs = features.shape
    down, apart = pitch * inputs, TILE * inputs
    for channel in range(0, inputs, GROUP):
        for square in range(TILE):
            at, place = (
                row * down + (column + 2 * square) * inputs + channel,
                square * inputs + channel,
            )
            a, b = _mix_row(features, at, inputs), _mix_row(features, at + down, inputs)
            c, d = (
                _mix_row(features, at + 2 * down, inputs),
                _mix_row(features, at + 3 * down, inputs),
            )
            _store(_mix(a[0], b[0], c[0], d[0]), mixed, place, 4 * apart)
            _store(_mix(a[1], b[1], c[1], d[1]), mixed, place + apart, 4 * apart)
            _store(_mix(a[2], b[2], c[2], d[2]), mixed, place + 2 * apart, 4 * apart)
            _store(_mix(a[3], b[3], c[3], d[3]), mixed, place + 3 * apart, 4 * apart)


@inline
def _mix(d0: Vectors, d1: Vectors, d2: Vectors, d3: Vectors) -> _Four:
    return d0 - d2, d1 + d2, d2 - d1, d3 - d1


@inline
def _mix_row(features: np.ndarray, at: int, step: int) -> _Four:
    d0, d1 = load_group(features, at), load_group(features, at + step)
    return _mix(d0, d1, load_group(features, at + 2 * step), load_group(features, at + 3 * step))


@inline
def _store(four: _Four, mixed: np.ndarray, at: int, step: int) -> None:
    for number in range(4):
        store_group(four[number], mixed, at + number * step)


@inline
def _column(start: Vectors, zero: Vectors, across: int, view: tuple) -> tuple[Vectors, Vectors]:
    """y0 and y1 down the rows, for one of the four products across them."""
    m1, m2 = _add_product(start, 1, across, view), _add_product(zero, 2, across, view)
    return _add_product(m1 + m2, 0, across, view), _add_product(m1 - m2, 3, across, view)


@inline
def _add_column(
    top: Vectors, low: Vectors, zero: Vectors, across: int, view: tuple
) -> tuple[Vectors, Vectors]:
    """Do as `_column` does, onto two sums that differ."""
    m1, m2 = _add_product(zero, 1, across, view), _add_product(zero, 2, across, view)
    top, low = top + m1 + m2, low + m1 - m2
    return _add_product(top, 0, across, view), _add_product(low, 3, across, view)


@inline
def _add_product(tile: Vectors, down: int, across: int, view: tuple) -> Vectors:
    mixed, weights = view
    product, inputs, span = 4 * down + across, mixed.shape[2], weights.shape[1] // 4
    return add_taps(tile, mixed, product * TILE * inputs, inputs, weights, product * span, span)
