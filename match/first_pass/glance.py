"""A glance: how well a print's minutiae find their like in the probe, wherever they lie.

It takes half the bits of the best minutiae. They are not counted but looked up, five at a time, in
a table whose every row serves all the probe's minutiae as one vector.
"""

import numpy as np

from ...extract.compiling import Record, count_bits, inline, kernel
from .keys import fetch_keys

KEYS_SEEN = 32
ALIKE = 38  # differing bits, of 128, from which two minutiae add nothing

_WORDS, _PIECES, _PIECE_BITS = 2, 13, 5  # the table then fits the nearest cache
_VALUES = 1 << _PIECE_BITS
_TABLE = np.dtype([("bits", "u1", (_WORDS, _PIECES, _VALUES, KEYS_SEEN))])
_LINE = 64  # bytes of the cache


def glance(probe: np.ndarray, block: np.ndarray) -> np.ndarray:
    """For each `KEYS` of the block, against the first of `probe`."""
    scores, memory = np.empty(len(block), np.int32), np.empty(_TABLE.itemsize + _LINE, np.uint8)
    _glance(probe, block, np.ndarray(1, _TABLE, memory, -memory.ctypes.data % _LINE), scores)
    return scores


@kernel
def _glance(probe: np.ndarray, block: np.ndarray, table: np.ndarray, scores: np.ndarray) -> None:
    _fill_table(probe[0], table[0])
    for index in range(len(block)):
        fetch_keys(block, index + 3, _WORDS, KEYS_SEEN)
        keys, total = block[index], 0
        for k in range(min(keys.count, KEYS_SEEN)):
            total += (ALIKE - _least_bits(keys.code[0, k], keys.code[1, k], table[0])) ** 2
        scores[index] = total


@inline
def _fill_table(probe: Record, table: Record) -> None:
    """For every value that a piece can have, the bits in which it differs from the probe's."""
    for word, piece, i in np.ndindex(_WORDS, _PIECES, KEYS_SEEN):
        own = _piece_of(probe.code[word, i], piece)
        for value in range(_VALUES):
            table.bits[word, piece, value, i] = count_bits(own ^ np.uint64(value))


@inline
def _least_bits(low: np.uint64, high: np.uint64, table: Record) -> int:
    least = np.uint8(ALIKE)
    for i in range(KEYS_SEEN):
        bits = np.uint8(0)
        for piece in range(_PIECES):
            bits = np.uint8(bits + table.bits[0, piece, _piece_of(low, piece), i])
            bits = np.uint8(bits + table.bits[1, piece, _piece_of(high, piece), i])
        least = min(least, bits)
    return int(np.int64(least))


@inline
def _piece_of(word: np.uint64, piece: int) -> np.uint64:
    return word >> np.uint64(piece * _PIECE_BITS) & np.uint64(_VALUES - 1)
