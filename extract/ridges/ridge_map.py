"""The ridge map: the enhanced image in two bytes a cell, for matching between the minutiae."""

import cv2
import numpy as np

from ..compiling import Record, kernel
from ..core.settings import BLOCK, SETTINGS
from ..template import (
    CELL,
    CELL_SIDE,
    CLARITY_STEPS,
    MAX_CELLS_ACROSS,
    ORIENTATION_STEPS,
    PERIODS,
    PHASE_STEPS,
)

_WINDOW = CELL_SIDE * 2
_TURN = 2 * np.pi
_LEAST_LOG_PERIOD, _LOG_PERIOD_STEP = np.log(PERIODS[0]), np.log(PERIODS[1] / PERIODS[0])


def ridge_map(
    enhanced: np.ndarray, clarity: np.ndarray, orientation: np.ndarray, period: np.ndarray
) -> np.ndarray:
    """`CELL` records from the enhanced image and the per-block fields."""
    twice = 2 * orientation
    doubled = np.arctan2(_cell_mean(np.sin(twice)), _cell_mean(np.cos(twice)))
    cells = np.zeros(doubled.shape, CELL)
    _quantise(_cell_mean(clarity), doubled, np.log(_cell_mean(period)), cells)
    steps = np.rint(_phase(enhanced, cells) * (PHASE_STEPS / _TURN))
    cells["phase"] = steps.astype(np.int8) % PHASE_STEPS
    return cells


def trim_map(cells: np.ndarray, origin: tuple[int, int]) -> tuple[np.ndarray, tuple[int, int]]:
    """The map without its empty margins, and the x and y of its new corner."""
    left, top, width, height = cv2.boundingRect(np.ascontiguousarray(cells["clarity"]))
    width, height = min(width, MAX_CELLS_ACROSS), min(height, MAX_CELLS_ACROSS)
    corner = origin[0] + left * CELL_SIDE, origin[1] + top * CELL_SIDE
    return cells[top : top + height, left : left + width], corner


def _cell_mean(field: np.ndarray) -> np.ndarray:
    shrink = BLOCK / CELL_SIDE
    return cv2.resize(field, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)


@kernel
def _quantise(
    clarity: np.ndarray, doubled: np.ndarray, log_period: np.ndarray, cells: np.ndarray
) -> None:
    for at in np.ndindex(cells.shape):
        cell: Record = cells[at]
        cell.clarity = round(clarity[at] * np.float32(CLARITY_STEPS))
        if cell.clarity:
            cell.orientation = round(doubled[at] * ORIENTATION_STEPS / _TURN) % ORIENTATION_STEPS
            cell.period = round((log_period[at] - _LEAST_LOG_PERIOD) / _LOG_PERIOD_STEP)


def _wave_table() -> np.ndarray:
    """A windowed plane wave is a wave along x times one along y: real and imaginary of both."""
    offset = np.arange(_WINDOW) - (_WINDOW - 1) / 2
    angle = np.arange(ORIENTATION_STEPS) * np.pi / ORIENTATION_STEPS
    normal = np.stack([-np.sin(angle), np.cos(angle)], axis=1)
    turn = -2 * np.pi * normal[:, None, :, None] / PERIODS[:, None, None] * offset
    window = np.exp(-(offset**2) / (2 * SETTINGS.phase_window**2))
    return (np.stack([np.cos(turn), np.sin(turn)], axis=3) * window).astype(np.float32)


_WAVES = _wave_table()


def _phase(enhanced: np.ndarray, cells: np.ndarray) -> np.ndarray:
    margin = (_WINDOW - CELL_SIDE) // 2
    padded = cv2.copyMakeBorder(enhanced, margin, margin, margin, margin, cv2.BORDER_CONSTANT)
    real, imaginary = np.zeros((2, *cells.shape), np.float32)
    _demodulate(padded, cells, _WAVES, real, imaginary)
    return np.arctan2(imaginary, real)


@kernel
def _demodulate(
    padded: np.ndarray,
    cells: np.ndarray,
    waves: np.ndarray,
    real: np.ndarray,
    imaginary: np.ndarray,
) -> None:
    for row in range(cells.shape[0]):
        for column in range(cells.shape[1]):
            cell = cells[row, column]
            if not cell.clarity:
                continue
            across, down = (
                waves[cell.orientation, cell.period, 0],
                waves[cell.orientation, cell.period, 1],
            )
            a = b = np.float32(0)
            for x in range(_WINDOW):
                c = d = np.float32(0)
                for y in range(_WINDOW):
                    value = padded[np.uintp(row * CELL_SIDE + y), np.uintp(column * CELL_SIDE + x)]
                    c, d = c + value * down[0, y], d + value * down[1, y]
                a += c * across[0, x] - d * across[1, x]
                b += c * across[1, x] + d * across[0, x]
            real[row, column], imaginary[row, column] = a, b
