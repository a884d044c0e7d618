"""A ridge map as the kernels read it: one plane wave a cell, in one 32-bit word."""

import numpy as np

from ...extract.compiling import Record, inline
from ...extract.template import CELL_SIDE, CLARITY_STEPS, ORIENTATION_STEPS, PERIODS, PHASE_STEPS
from ..core.geometry import HALF, ONE, ZERO

SIDE = np.float32(CELL_SIDE)
MARGIN = 3  # empty cells after each row, so that a map can be read as one long line
TINY = np.float32(1e-12)  # added to a squared wave vector, which is 0 on background

_WAVE_UNIT = 512  # for one ridge a pixel
_NORMAL = np.exp(1j * np.pi * (np.arange(ORIENTATION_STEPS) / ORIENTATION_STEPS + 0.5))
_VECTORS = _WAVE_UNIT * _NORMAL[:, None] / PERIODS
_VECTOR_BITS = (
    np.rint(_VECTORS.real).astype(np.int32) & 255
    | (np.rint(_VECTORS.imag).astype(np.int32) & 255) << 8
)


@inline
def fill_waves(cells: np.ndarray, rows: int, columns: int, waves: np.ndarray) -> None:
    """From the lowest up, the bytes hold the wave vector's x and y, the phase and the clarity.

    Background is 0.
    """
    for row in range(rows):
        own, line = cells[row * columns :], waves[row * (columns + MARGIN) :]
        for column in range(columns + MARGIN):
            line[column] = 0
            if column < columns and own[column].clarity:
                cell = own[column]
                vector = _VECTOR_BITS[cell.orientation, cell.period]
                line[column] = vector | cell.phase << 16 | cell.clarity << 24


@inline
def wave_vector(word: np.int32) -> tuple[np.float32, np.float32]:
    """Ridges per pixel along x and along y."""
    unit = np.float32(1 / _WAVE_UNIT)
    return np.float32(np.int8(word)) * unit, np.float32(np.int8(word >> 8)) * unit


@inline
def wave_phase(word: np.int32) -> np.float32:
    """Give the phase at the centre of the cell, in turns."""
    return np.float32(np.int8(word >> 16)) * np.float32(1 / PHASE_STEPS)


@inline
def wave_clarity(word: np.int32) -> np.float32:
    """Clarity runs from 0 to 1."""
    return np.float32(np.int8(word >> 24)) * np.float32(1 / CLARITY_STEPS)


@inline
def same_way(word: np.int32, other: np.int32) -> np.float32:
    """1, or -1 if the two waves point opposite ways and so count their phase oppositely."""
    (x, y), (z, t) = wave_vector(word), wave_vector(other)
    return ONE if x * z + y * t > ZERO else -ONE


@inline
def cosine(turns: np.float32) -> np.float32:
    """cos(2 pi turns) within 0.02, as a cubic."""
    half_turns = np.float32(2) * abs(turns - np.rint(turns))
    return ONE + half_turns * half_turns * (np.float32(4) * half_turns - np.float32(6))


@inline
def cells_of(u: Record) -> slice:
    """One print's part of the maps that lie end to end."""
    return slice(u.first_cell, u.first_cell + u.rows * u.columns)


@inline
def cell_centre(u: Record, cell: int) -> tuple[np.float32, np.float32]:
    row, column = np.float32(cell // u.columns), np.float32(cell % u.columns)
    return u.left + SIDE * column, u.top + SIDE * row


@inline
def cell_at(grid: tuple[np.float32, ...], x: np.float32, y: np.float32) -> np.int32:
    """The cell that holds a point, or else a blank one. `grid` is left, top, columns, rows."""
    left, top, columns, rows = grid
    column, row = nearest_cell(x, left), nearest_cell(y, top)
    inside = (column >= ZERO) & (column < columns) & (row >= ZERO) & (row < rows)
    return np.int32(row * columns + column if inside else columns - ONE)


@inline
def nearest_cell(position: np.float32, first: np.float32) -> np.float32:
    """Find along one axis the cell that holds a point."""
    return np.floor((position - first) / SIDE + HALF)


@inline
def wave_at(u: Record, waves: np.ndarray, x: np.float32, y: np.float32) -> np.int32:
    """The word of the cell that holds a point; 0 outside the map."""
    column, row = nearest_cell(x, u.left), nearest_cell(y, u.top)
    if ZERO <= column < u.columns and ZERO <= row < u.rows:
        return waves[u.first_cell + int(row) * u.columns + int(column)]
    return np.int32(0)


@inline
def clarity_round(
    u: Record, waves: np.ndarray, x: np.float32, y: np.float32, radius: np.float32
) -> np.float32:
    """The least clarity to the four sides of a point."""
    if not u.rows:
        return ZERO
    own, grid = waves[u.first_cell :], (u.left, u.top, np.float32(u.columns), np.float32(u.rows))
    least = np.int32(CLARITY_STEPS << 24)  # clarity is a word's highest byte
    for dx, dy in ((radius, ZERO), (-radius, ZERO), (ZERO, radius), (ZERO, -radius)):
        least = min(least, own[np.uint32(cell_at(grid, x + dx, y + dy))])
    return wave_clarity(least)
