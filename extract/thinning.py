"""Thinning: ridges worn down to lines one pixel wide (Guo and Hall, 1989, algorithm A1)."""

import numpy as np

from .compiling import inline, kernel

Ring = tuple[np.uint8, ...]


def thin(binary: np.ndarray) -> np.ndarray:
    """The 8-connected skeleton of an image of 0 and 1. Its outermost pixels are always 0."""
    skeleton = np.zeros(binary.shape, np.uint8)
    skeleton[1:-1, 1:-1] = binary[1:-1, 1:-1]
    pixels, spare, width = skeleton.ravel(), np.zeros(binary.size, np.uint8), binary.shape[1]
    while _peel(pixels, spare, width, 0) | _peel(spare, pixels, width, 1):
        pass
    return skeleton


@inline
def ring_of(above: np.ndarray, row: np.ndarray, below: np.ndarray, at: int) -> Ring:
    """The neighbours of `row[at + 1]`, counter-clockwise from the east."""
    east, west = at + 2, at
    return (
        row[east], above[east], above[at + 1], above[west],
        row[west], below[west], below[at + 1], below[east],
    )  # fmt: skip


@kernel
def _peel(source: np.ndarray, target: np.ndarray, width: int, side: int) -> bool:
    """Copy an image without one layer of pixels from one side; say whether any went.

    The empty border lets the image be read as one long row, which vectorises best.
    """
    row, below, result = source[width:], source[2 * width :], target[width:]
    changed = np.uint8(0)
    for at in range(len(below) - 2):
        gone = np.uint8(row[at + 1] & _removable(ring_of(source, row, below, at), np.uint8(side)))
        result[at + 1] = row[at + 1] ^ gone
        changed = np.uint8(changed | gone)
    return bool(changed)


@inline
def _removable(ring: Ring, side: np.uint8) -> np.uint8:
    """Bit logic without branches, so that a row is done many pixels at a time."""
    e, ne, n, nw, w, sw, s, se = ring
    pieces = np.uint8((~e & (ne | n)) + (~n & (nw | w)) + (~w & (sw | s)) + (~s & (se | e)))
    neighbours = min(
        np.uint8((e | ne) + (n | nw) + (w | sw) + (s | se)),
        np.uint8((ne | n) + (nw | w) + (sw | s) + (se | e)),
    )
    sheltered = (~side & (ne | n | ~se) & e) | (side & (sw | s | ~nw) & w)
    return np.uint8((pieces == 1) & (neighbours >= 2) & (neighbours <= 3) & ~sheltered)
