"""A tile of 32-bit sums that numba keeps in vector registers: `TILE` blocks by `GROUP` channels.

LLVM vectorises loops, but will not hold a tile of sums in registers across one, and that is what
makes a convolution fast. The vectors here name no instruction set; LLVM fits them to the
processor. Offsets count elements from the start of a contiguous array.
"""

import operator
from typing import Any

from llvmlite import binding, ir
from numba import config, types
from numba.extending import intrinsic, models, overload, register_model

WEIGHT_BITS = 12  # after the binary point
LIMIT = 2**13 - 1  # of a feature, so that four of them add up within 16 bits
GROUP = 32
_TARGET = (
    binding.get_host_cpu_features().flatten()
    if config.CPU_FEATURES is None
    else config.CPU_FEATURES
)
TILE = 4 if "+avx512bw" in _TARGET else 2  # as registers allow

_I16, _I32 = ir.IntType(16), ir.IntType(32)
_SUMS, _FEATURES = ir.VectorType(_I32, GROUP), ir.VectorType(_I16, GROUP)
_TAPS = ir.VectorType(_I16, 2 * GROUP)


class _TileType(types.Type):
    def __init__(self) -> None:
        super().__init__("tile")


@register_model(_TileType)
class _TileModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.ArrayType(_SUMS, TILE))


_TILE = _TileType()


@intrinsic
def start_tile(_typing: Any, bias: Any, offset: Any) -> Any:
    """A tile with the same `GROUP` values in every block."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data, start = _arrays(context, builder, signature, arguments)
        return _tile_of(builder, [builder.load(_at(builder, data, start, _SUMS), align=4)] * TILE)

    return _TILE(bias, types.intp), emit


def _define(symbol: Any, instruction: str) -> None:
    """Let kernels write `tile + tile` and `tile - tile`."""

    @intrinsic
    def combine(_typing: Any, first: Any, second: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, tiles: Any) -> Any:
            blocks = ([builder.extract_value(tile, n) for tile in tiles] for n in range(TILE))
            return _tile_of(builder, [getattr(builder, instruction)(*two) for two in blocks])

        return _TILE(_TILE, _TILE), emit

    @overload(symbol, jit_options={"forceinline": True})
    def _for_tiles(first, second):  # type: ignore[no-untyped-def]
        return (lambda first, second: combine(first, second)) if first is second is _TILE else None


_define(operator.add, "add")
_define(operator.sub, "sub")


@intrinsic
def add_two_taps(
    _typing: Any, tile: Any, features: Any, at: Any, step: Any, weights: Any, offset: Any
) -> Any:
    """To each block, add two neighbouring 16-bit features times a pair of weights a channel.

    Block n reads its features at `at + n * step`. Pairs are what x86 multiplies in one go.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        tile, features, at, step, weights, offset = _arrays(context, builder, signature, arguments)
        wide = ir.VectorType(_I32, 2 * GROUP)
        taps = builder.sext(builder.load(_at(builder, weights, offset, _TAPS), align=2), wide)
        sums = []
        for block in range(TILE):
            two = builder.load(_at(builder, features, at, _I32), align=2)
            spread = builder.bitcast(_repeated(builder, two), _TAPS)
            products = builder.mul(builder.sext(spread, wide), taps)
            even, odd = (_pick(builder, products, [*range(n, 2 * GROUP, 2)]) for n in (0, 1))
            sums.append(builder.add(builder.extract_value(tile, block), builder.add(even, odd)))
            at = builder.add(at, step)
        return _tile_of(builder, sums)

    return _TILE(_TILE, features, types.intp, types.intp, weights, types.intp), emit


@intrinsic
def store_tile(
    _typing: Any, tile: Any, floor: Any, addend: Any, add: Any, result: Any, at: Any, step: Any
) -> Any:
    """Scale back to 16 bits, raise to `floor`, add `addend` if `add`, and write to `result`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        tile, floor, addend, add, result, at, step = _arrays(context, builder, signature, arguments)
        lowest, highest = _repeated(builder, floor), _SUMS([LIMIT] * GROUP)
        for block in range(TILE):
            value = builder.ashr(builder.extract_value(tile, block), _SUMS([WEIGHT_BITS] * GROUP))
            value = builder.select(builder.icmp_signed(">", value, lowest), value, lowest)
            source = _at(builder, addend, builder.select(add, at, at.type(0)), _FEATURES)
            extra = builder.select(add, builder.load(source, align=2), _FEATURES(None))
            value = builder.add(value, builder.sext(extra, _SUMS))
            value = builder.select(builder.icmp_signed("<", value, highest), value, highest)
            builder.store(
                builder.trunc(value, _FEATURES), _at(builder, result, at, _FEATURES), align=2
            )
            at = builder.add(at, step)

    return types.void(
        _TILE, types.int32, addend, types.boolean, result, types.intp, types.intp
    ), emit


def _repeated(builder: Any, value: Any) -> Any:
    return _pick(builder, builder.insert_element(_SUMS(None), value, _I32(0)), [0] * GROUP)


def _arrays(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with each array replaced by the address of its data."""
    return [
        context.make_array(kind)(context, builder, value).data
        if isinstance(kind, types.Array)
        else value
        for kind, value in zip(signature.args, arguments, strict=True)
    ]


def _at(builder: Any, data: Any, offset: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(data, [offset]), kind.as_pointer())


def _pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(lanes))(lanes))


def _tile_of(builder: Any, sums: list[Any]) -> Any:
    tile = ir.ArrayType(_SUMS, TILE)(None)
    for block, value in enumerate(sums):
        tile = builder.insert_value(tile, value, block)
    return tile
