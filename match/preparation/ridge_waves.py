"""A ridge map as the kernels read it: one plane wave a cell, in one 32-bit word."""

import numpy as np

from ...extract.compiling import Record, inline
from ...extract.template import CELL_SIDE, CLARITY_STEPS, ORIENTATION_STEPS, PERIODS, PHASE_STEPS
from ..core.geometry import HALF, ZERO

SIDE = np.float32(CELL_SIDE)
MARGIN = 3  # empty cells after each row, so that a map can be read as one long line

_WAVE_UNIT = 512  # for one ridge a pixel
_NORMAL = np.exp(1j * np.pi * (np.arange(ORIENTATION_STEPS) / ORIENTATION_STEPS + 0.5))
_VECTORS = _WAVE_UNIT * _NORMAL[:, None] / PERIODS
_VECTOR_BITS = (
    np.rint(_VECTORS.real).astype(np.int32) & 255
    | (np.rint(_VECTORS.imag).astype(np.int32) & 255) << 8
)


@inline
def fill_waves(cells: np.ndarray, waves: np.ndarray) -> None:
    """From the lowest byte up: x and y of the wave vector, phase, clarity. Background is 0."""
    rows, columns = cells.shape
    for row in range(rows):
        line = waves[row * (columns + MARGIN) :]
        for column in range(columns + MARGIN):
            line[column] = 0
            if column < columns and cells[row, column].clarity:
                cell = cells[row, column]
                vector = _VECTOR_BITS[cell.orientation, cell.period]
                line[column] = vector | cell.phase << 16 | cell.clarity << 24


@inline
def wave_vector(word: np.int32) -> tuple[np.float32, np.float32]:
    """Ridges per pixel along x and along y."""
    unit = np.float32(1 / _WAVE_UNIT)
    return np.float32(np.int8(word)) * unit, np.float32(np.int8(word >> 8)) * unit


@inline
def wave_phase(word: np.int32) -> np.float32:
    """In turns, at the centre of the cell."""
    return np.float32(np.int8(word >> 16)) * np.float32(1 / PHASE_STEPS)


@inline
def wave_clarity(word: np.int32) -> np.float32:
    """From 0 to 1."""
    return np.float32(np.int8(word >> 24)) * np.float32(1 / CLARITY_STEPS)


@inline
def nearest_cell(position: np.float32, first: np.float32) -> np.float32:
    """Along one axis, the number of the cell that holds a point."""
    return np.floor((position - first) / SIDE + HALF)


@inline
def wave_at(u: Record, waves: np.ndarray, x: np.float32, y: np.float32) -> np.int32:
    """The word of the cell that holds a point; 0 outside the map."""
    column, row = nearest_cell(x, u.left), nearest_cell(y, u.top)
    if ZERO <= column < u.columns and ZERO <= row < u.rows:
        return waves[u.first_cell + int(row) * u.columns + int(column)]
    return np.int32(0)
