"""Thinning: ridges worn down to lines one pixel wide (Guo and Hall, 1989, algorithm A1)."""

import numpy as np

from .compiling import inline, kernel


def thin(binary: np.ndarray) -> np.ndarray:
    """The 8-connected skeleton of an image of 0 and 1. Its outermost pixels are always 0."""
    skeleton = np.zeros(binary.shape, np.uint8)
    skeleton[1:-1, 1:-1] = binary[1:-1, 1:-1]
    spare = np.zeros_like(skeleton)
    while _peel(skeleton, spare, 0) | _peel(spare, skeleton, 1):
        pass
    return skeleton


@kernel
def _peel(source: np.ndarray, target: np.ndarray, side: int) -> bool:
    """Copy an image without one layer of pixels from one side; say whether any went."""
    changed = np.uint8(0)
    for y in range(1, source.shape[0] - 1):
        above, row, below, result = source[y - 1], source[y], source[y + 1], target[y]
        for x in range(source.shape[1] - 2):
            ring = (
                row[x + 2], above[x + 2], above[x + 1], above[x],
                row[x], below[x], below[x + 1], below[x + 2],
            )  # fmt: skip
            gone = np.uint8(row[x + 1] & _removable(ring, np.uint8(side)))
            result[x + 1] = row[x + 1] ^ gone
            changed = np.uint8(changed | gone)
    return bool(changed)


@inline
def _removable(ring: tuple[np.uint8, ...], side: np.uint8) -> np.uint8:
    """Bit logic without branches, so that a row is done many pixels at a time."""
    e, ne, n, nw, w, sw, s, se = ring
    pieces = np.uint8((~e & (ne | n)) + (~n & (nw | w)) + (~w & (sw | s)) + (~s & (se | e)))
    neighbours = min(
        np.uint8((e | ne) + (n | nw) + (w | sw) + (s | se)),
        np.uint8((ne | n) + (nw | w) + (sw | s) + (se | e)),
    )
    sheltered = (~side & (ne | n | ~se) & e) | (side & (sw | s | ~nw) & w)
    return np.uint8((pieces == 1) & (neighbours >= 2) & (neighbours <= 3) & ~sheltered)
