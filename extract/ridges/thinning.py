"""Thinning: ridges worn down to lines one pixel wide (Guo and Hall, 1989, algorithm A1).

A pixel is a bit, so each operation below is done on 64 of them at once.
"""

import numpy as np

from ..compiling import inline, kernel

Pixels = np.uint64  # the lowest bit is the leftmost
_NEXT, _LAST = np.uint64(1), np.uint64(63)


def thin(binary: np.ndarray) -> np.ndarray:
    """The 8-connected skeleton of an image of 0 and 1. Its outermost pixels are always 0."""
    height, width = binary.shape
    pitch = -(-width // 64)
    rows = np.zeros((height, 8 * pitch), np.uint8)
    rows[1:-1, : -(-width // 8)] = np.packbits(binary[1:-1], 1, "little")
    rows[:, 0] &= 0xFE
    rows[:, (width - 1) // 8] &= 0xFF ^ 1 << (width - 1) % 8
    words, spare = np.zeros((2, height * pitch + 2), "<u8")
    words[1:-1] = rows.view("<u8").ravel()
    while _peel(words, spare, pitch, False) | _peel(spare, words, pitch, True):
        pass
    return np.unpackbits(words[1:-1].view(np.uint8).reshape(height, -1), 1, width, "little")


@kernel
def _peel(source: np.ndarray, target: np.ndarray, pitch: int, from_west: bool) -> bool:
    """Copy an image without one layer of pixels from one side; say whether any went.

    The empty border lets the image be read as one long row, which vectorises best.
    """
    row, below, result = source[pitch:], source[2 * pitch :], target[pitch + 1 :]
    changed = np.uint64(0)
    for at in range(len(below) - 2):
        (nw, n, ne), (w, own, e), (sw, s, se) = (
            _three(source, at),
            _three(row, at),
            _three(below, at),
        )
        sheltered = (sw | s | ~nw) & w if from_west else (ne | n | ~se) & e
        gone = own & ~sheltered & _is_redundant((e, ne, n, nw, w, sw, s, se))
        result[at] = own ^ gone
        changed |= gone
    return bool(changed)


@inline
def _three(words: np.ndarray, at: int) -> tuple[Pixels, Pixels, Pixels]:
    """The pixels of `words[at + 1]`, between their western and their eastern neighbours."""
    before, own, after = words[at], words[at + 1], words[at + 2]
    return own << _NEXT | before >> _LAST, own, own >> _NEXT | after << _LAST


@inline
def _is_redundant(ring: tuple[Pixels, ...]) -> Pixels:
    """Its neighbours are in one piece (C = 1), and it is no end and not inside (2 <= N <= 3)."""
    e, ne, n, nw, w, sw, s, se = ring
    any_piece, pieces, _ = _count(~e & (ne | n), ~n & (nw | w), ~w & (sw | s), ~s & (se | e))
    _, two, four = _count(e | ne, n | nw, w | sw, s | se)
    _, other_two, other_four = _count(ne | n, nw | w, sw | s, se | e)
    return any_piece & ~pieces & two & other_two & ~(four & other_four)


@inline
def _count(a: Pixels, b: Pixels, c: Pixels, d: Pixels) -> tuple[Pixels, Pixels, Pixels]:
    """Where at least one of them is set, at least two, and all four."""
    return a | b | c | d, a & b | c & d | (a | b) & (c | d), a & b & c & d
