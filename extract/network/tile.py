"""A tile of 32-bit sums that numba keeps in vector registers: `TILE` blocks by `GROUP` channels.

LLVM vectorises loops, but will not hold a tile of sums in registers across one, and that is what
makes a convolution fast.
"""

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, types

from ..compiling.instructions import instruction
from ..compiling.vectors import (
    FEATURES,
    GROUP,
    I16,
    I32,
    VectorsType,
    address,
    flat,
    joined,
    parts,
    unpacked,
)

WEIGHT_BITS = 12  # after the binary point
LIMIT = 2**13 - 1  # of a feature, so that four of them add up within 16 bits
_TARGET = (
    binding.get_host_cpu_features().flatten()
    if config.CPU_FEATURES is None
    else config.CPU_FEATURES
)
WIDEST_TILE = 4  # buffers are made for it, as a portable kernel may have another than this process
TILE = WIDEST_TILE if "+avx512bw" in _TARGET else 2  # as registers allow

_SUMS, _TAPS = ir.VectorType(I32, GROUP), ir.VectorType(I16, 2 * GROUP)
_TILE = VectorsType(_SUMS, TILE)
_TWICE_THE_LIMIT = FEATURES([2 * LIMIT] * GROUP)  # leaves room to add a feature


def _start_plainly(bias: np.ndarray, offset: int) -> np.ndarray:
    return np.tile(flat(bias)[offset : offset + GROUP], (TILE, 1))


@instruction(_start_plainly)
def start_tile(_typing: Any, bias: Any, offset: Any) -> Any:
    """A tile with the same `GROUP` values in every block."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, start = unpacked(context, builder, signature, arguments)
        return joined(builder, [builder.load(address(builder, data, start, _SUMS), align=4)] * TILE)

    return _TILE(bias, types.intp), emit


def _add_plainly(
    tile: np.ndarray, features: np.ndarray, at: int, step: int, weights: np.ndarray, offset: int
) -> np.ndarray:
    twos = flat(features)[at + step * np.arange(TILE)[:, None] + (0, 1)]
    return tile + twos.astype(np.int32) @ flat(weights)[offset:][: 2 * GROUP].reshape(-1, 2).T


@instruction(_add_plainly)
def add_two_taps(
    _typing: Any, tile: Any, features: Any, at: Any, step: Any, weights: Any, offset: Any
) -> Any:
    """To each block, add two neighbouring 16-bit features times a pair of weights a channel.

    Block n reads its features at `at + n * step`. Pairs are what x86 multiplies in one go.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        tile, features, at, step, weights, offset = unpacked(context, builder, signature, arguments)
        wide = ir.VectorType(I32, 2 * GROUP)
        taps = builder.sext(builder.load(address(builder, weights, offset, _TAPS), align=2), wide)
        sums = []
        for block in parts(builder, tile):
            two = builder.load(address(builder, features, at, I32), align=2)
            spread = builder.bitcast(_repeated(builder, two), _TAPS)
            products = builder.mul(builder.sext(spread, wide), taps)
            even, odd = (_pick(builder, products, [*range(n, 2 * GROUP, 2)]) for n in (0, 1))
            sums.append(builder.add(block, builder.add(even, odd)))
            at = builder.add(at, step)
        return joined(builder, sums)

    return _TILE(_TILE, features, types.intp, types.intp, weights, types.intp), emit


def _store_plainly(
    tile: np.ndarray,
    floor: int,
    addend: np.ndarray,
    add: bool,
    result: np.ndarray,
    at: int,
    step: int,
) -> None:
    places = at + step * np.arange(TILE)[:, None] + np.arange(GROUP)
    values = (tile >> WEIGHT_BITS).clip(floor, 2 * LIMIT) + (flat(addend)[places] if add else 0)
    flat(result)[places] = np.minimum(values, LIMIT)


@instruction(_store_plainly)
def store_tile(
    _typing: Any, tile: Any, floor: Any, addend: Any, add: Any, result: Any, at: Any, step: Any
) -> Any:
    """Scale back to 16 bits, raise to `floor`, add `addend` if `add`, and write to `result`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        tile, floor, addend, add, result, at, step = unpacked(
            context, builder, signature, arguments
        )
        lowest = builder.trunc(_repeated(builder, floor), FEATURES)
        for block in parts(builder, tile):
            value = builder.ashr(block, _SUMS([WEIGHT_BITS] * GROUP))
            value = _clamped(builder, value, _SUMS([-(2**15)] * GROUP), _SUMS([2**15 - 1] * GROUP))
            value = _clamped(builder, builder.trunc(value, FEATURES), lowest, _TWICE_THE_LIMIT)
            source = address(builder, addend, builder.select(add, at, at.type(0)), FEATURES)
            extra = builder.select(add, builder.load(source, align=2), FEATURES(None))
            value = _least(builder, builder.add(value, extra), FEATURES([LIMIT] * GROUP))
            builder.store(value, address(builder, result, at, FEATURES), align=2)
            at = builder.add(at, step)

    return types.void(
        _TILE, types.int32, addend, types.boolean, result, types.intp, types.intp
    ), emit


def _clamped(builder: Any, vector: Any, low: Any, high: Any) -> Any:
    raised = builder.select(builder.icmp_signed(">", vector, low), vector, low)
    return _least(builder, raised, high)


def _least(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed("<", one, other), one, other)


def _repeated(builder: Any, value: Any) -> Any:
    return _pick(builder, builder.insert_element(_SUMS(None), value, I32(0)), [0] * GROUP)


def _pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(I32, len(lanes))(lanes))
