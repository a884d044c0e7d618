"""The bits in which a descriptor differs from each of the probe's, looked up and not counted.

A descriptor is cut into pieces of five bits. For every value that a piece can have, a row of the
table holds a byte for each key of the probe, so that one sum of rows compares with them all.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ...extract.compiling import Record, count_bits, inline
from ...extract.compiling.instructions import instruction
from ...extract.compiling.vectors import (
    Vectors,
    VectorsType,
    address,
    flat,
    joined,
    parts,
    unpacked,
)
from .keys import MOST_KEYS

PLACES = 64  # a minimum carries its index in the bits below

_PIECES, _PIECE_BITS = 13, 5  # larger pieces make a table that outgrows the cache
_VALUES = 1 << _PIECE_BITS
_ABSENT = 4  # bits in each piece of a key that the probe lacks: too many to be alike
_LINE = 64  # bytes of the cache


def empty_table(words: int, row: int) -> np.ndarray:
    """Make room for so many words of a descriptor, and rows of so many bytes."""
    layout = np.dtype([("bits", "u1", (words, _PIECES, _VALUES, row)), ("own", "u1", (row,))])
    memory = np.full(layout.itemsize + _LINE, _ABSENT, np.uint8)
    return np.ndarray(1, layout, memory, -memory.ctypes.data % _LINE)


@inline
def fill_table(probe: Record, table: Record) -> None:
    """Fill it with as many of the probe's keys as a row holds."""
    count = min(probe.count, MOST_KEYS, len(table.own))
    for word, piece in np.ndindex(len(table.bits), _PIECES):
        for i in range(count):
            table.own[i] = _piece_of(probe.code[word, i], piece)
        for value in range(_VALUES):
            row = table.bits[word, piece, value]
            for i in range(count):
                row[i] = count_bits(np.uint8(table.own[i] ^ value))


@inline
def differing_bits(table: Record, keys: Record, k: int) -> Vectors:
    """Compare key k with each of the probe's. Only a difference in all 256 would overflow."""
    total = _no_bits(table.bits)
    for word in range(len(table.bits)):
        for piece in range(_PIECES):
            value = np.intp(_piece_of(keys.code[word, k], piece))
            total = _add_row(total, table.bits, (word * _PIECES + piece) * _VALUES + value)
    return total


@instruction(np.min)
def least(_typing: Any, bits: Any) -> Any:
    """Take the least of `differing_bits`."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _least_lane(builder, *parts(builder, arguments[0]))

    return types.uint8(bits), emit


@instruction(lambda bits: PLACES * int(bits.min()) + bits.argmin())
def least_with_place(_typing: Any, bits: Any) -> Any:
    """Give the least times `PLACES`, plus the index of the first key that has it."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        (lanes,) = parts(builder, arguments[0])
        wide = ir.VectorType(ir.IntType(16), lanes.type.count)
        raised = builder.mul(builder.zext(lanes, wide), wide([PLACES] * wide.count))
        return _least_lane(builder, builder.add(raised, wide([*range(wide.count)])))

    return types.uint16(bits), emit


@inline
def _piece_of(word: np.uint64, piece: int) -> np.uint64:
    return word >> np.uint64(piece * _PIECE_BITS) & np.uint64(_VALUES - 1)


@instruction(lambda rows: np.zeros(min(rows.shape[-1], MOST_KEYS), np.uint8))
def _no_bits(_typing: Any, rows: Any) -> Any:
    total = VectorsType(ir.VectorType(ir.IntType(8), min(rows.shape[-1], MOST_KEYS)), 1)
    return total(rows), lambda *_: total.layout(None)


@instruction(lambda total, rows, index: total + flat(rows)[index * rows.shape[-1] :][: len(total)])
def _add_row(_typing: Any, total: Any, rows: Any, index: Any) -> Any:
    length = rows.shape[-1]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, data, index = unpacked(context, builder, signature, arguments)
        (lanes,), start = parts(builder, total), builder.mul(index, index.type(length))
        row = builder.load(address(builder, data, start, lanes.type), align=16)
        return joined(builder, [builder.add(lanes, row)])

    return total(total, rows, types.intp), emit


def _least_lane(builder: Any, lanes: Any) -> Any:
    kind = lanes.type
    name = f"llvm.vector.reduce.umin.v{kind.count}{kind.element}"
    signature = ir.FunctionType(kind.element, [kind])
    return builder.call(builder.module.declare_intrinsic(name, (), signature), [lanes])
