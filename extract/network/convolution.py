"""Convolution as it is defined: each output is a sum over its window."""

import numpy as np

from ..compiling import inline, kernel
from ..compiling.vectors import GROUP, Vectors
from .features import Layer, aligned, clear_frame, framed
from .tile import LIMIT, TILE, add_two_taps, start_tile, store_tile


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
    _convolve(features, layer, stride, rectify, residual, result)
    return result


def add_enlarged(layer: Layer, small: np.ndarray, large: np.ndarray) -> np.ndarray:
    """Turn each block of `small` into four, and add those of `large`."""
    result = aligned(large.shape)
    _add_enlarged(small, *layer, large, result)
    return result


@inline
def add_taps(
    tile: Vectors,
    features: np.ndarray,
    at: int,
    step: int,
    weights: np.ndarray,
    first: int,
    span: int,
) -> Vectors:
    """Repeat `add_two_taps` for `span` pairs in a row from the pair of weights numbered `first`."""
    for tap in range(span):
        tile = add_two_taps(tile, features, at + 2 * tap, step, weights, 2 * GROUP * (first + tap))
    return tile


@inline
def convolve_into(
    features: np.ndarray,
    layer: Layer,
    stride: int,
    rectify: bool,
    residual: bool,
    result: np.ndarray,
) -> None:
    """`convolve`, for a kernel."""
    (weights, bias), floor = layer, 0 if rectify else -LIMIT
    groups, side, span = weights.shape[:3]
    _, pitch, inputs = features.shape
    rows, columns, outputs = result.shape[0] - 2, result.shape[1] - 2, result.shape[2]
    inset, step = 1 - (side - 1) // 2, stride * inputs
    clear_frame(result)
    for group in range(groups):
        for row in range(rows):
            for first in range(0, columns, TILE):
                column = min(first, columns - TILE)
                tile = start_tile(bias, group * GROUP)
                for line in range(side):
                    at = ((row * stride + inset + line) * pitch + column * stride + inset) * inputs
                    taps = (group * side + line) * span
                    tile = add_taps(tile, features, at, step, weights, taps, span)
                at = ((row + 1) * (columns + 2) + column + 1) * outputs + group * GROUP
                store_tile(tile, floor, features, residual, result, at, outputs)


@kernel
def _convolve(
    features: np.ndarray,
    layer: Layer,
    stride: int,
    rectify: bool,
    residual: bool,
    result: np.ndarray,
) -> None:
    convolve_into(features, layer, stride, rectify, residual, result)


@kernel
def _add_enlarged(
    small: np.ndarray, weights: np.ndarray, bias: np.ndarray, large: np.ndarray, result: np.ndarray
) -> None:
    groups, _, span = weights.shape[:3]
    rows, columns, inputs = small.shape[0] - 2, small.shape[1] - 2, small.shape[2]
    _, pitch, outputs = large.shape
    clear_frame(result)
    for row in range(rows):
        for group in range(groups):
            down, across = divmod(group * GROUP, 2 * outputs)
            for first in range(0, columns, TILE):
                column = min(first, columns - TILE)
                at = ((row + 1) * (columns + 2) + column + 1) * inputs
                tile = start_tile(bias, group * GROUP)
                tile = add_taps(tile, small, at, inputs, weights, group * span, span)
                at = ((2 * row + down + 1) * pitch + 2 * column + 1) * outputs + across
                store_tile(tile, -LIMIT, large, True, result, at, 2 * outputs)
