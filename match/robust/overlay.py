"""One ridge map laid on another. Each step is a pass without branches, so as to run on vectors."""

import numpy as np

from ...extract.compiling import Record, inline
from ..core.geometry import ONE, ZERO
from ..preparation.ridge_waves import SIDE, cell_at, cosine, nearest_cell, same_way


@inline
def look_up(cells: int, v: Record, waves: np.ndarray, work: Record) -> None:
    """Fetch the wave of V under each cell, and make its position relative to that wave's centre."""
    left, top = v.left, v.top
    grid = left, top, np.float32(v.columns), np.float32(v.rows)
    for cell in range(cells):
        x, y = work.cell_x[cell], work.cell_y[cell]
        work.other[cell] = cell_at(grid, x, y)
        work.cell_x[cell] = x - (left + nearest_cell(x, left) * SIDE)
        work.cell_y[cell] = y - (top + nearest_cell(y, top) * SIDE)
    for cell in range(cells):
        work.other[cell] = waves[np.uint32(work.other[cell])]


@inline
def unsteadiness(own: np.ndarray, offset: int, work: Record) -> tuple[np.float32, np.float32]:
    """Sum the weight of cells `offset` apart, and how much their phase lags differ."""
    next_own, next_lag, next_weight = own[offset:], work.lag[offset:], work.weight[offset:]
    overlap = total = ZERO
    for cell in range(len(next_own)):
        lag = same_way(own[cell], next_own[cell]) * next_lag[cell]
        weight = min(work.weight[cell], next_weight[cell])
        overlap += weight
        total += weight * (ONE - cosine(work.lag[cell] - lag))
    return overlap, total
