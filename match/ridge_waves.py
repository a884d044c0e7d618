"""Tables that turn the steps of a ridge map back into waves, and finding a point's cell."""

import numpy as np

from ..extract.template import CELL_SIDE, CLARITY_STEPS, ORIENTATION_STEPS, PERIODS
from .compiling import Record, inline
from .geometry import HALF, ZERO

SIDE = np.float32(CELL_SIDE)
_ORIENTATION = np.arange(ORIENTATION_STEPS) * np.pi / ORIENTATION_STEPS
ALONG_X = np.cos(_ORIENTATION).astype(np.float32)
ALONG_Y = np.sin(_ORIENTATION).astype(np.float32)
FREQUENCY = (1 / PERIODS).astype(np.float32)
CLARITY = (np.arange(CLARITY_STEPS + 1) / CLARITY_STEPS).astype(np.float32)


@inline
def cell_under(u: Record, x: np.float32, y: np.float32) -> tuple[int, np.float32, np.float32]:
    """The index of the cell that holds a point, or -1, and the point's offset from its centre."""
    column, row = np.floor((x - u.left) / SIDE + HALF), np.floor((y - u.top) / SIDE + HALF)
    if not (0 <= column < u.columns and 0 <= row < u.rows):
        return -1, ZERO, ZERO
    index = u.first_cell + int(row) * u.columns + int(column)
    return index, x - u.left - column * SIDE, y - u.top - row * SIDE


@inline
def clarity_at(u: Record, cells: np.ndarray, x: np.float32, y: np.float32) -> np.float32:
    """The clarity of a print at a point, 0 outside it."""
    index, _, _ = cell_under(u, x, y)
    return CLARITY[cells[index].clarity] if index >= 0 else ZERO
