"""The overall measures of a print, from its template alone."""

import numpy as np

from ..compiling import kernel
from ..core.settings import SETTINGS
from . import CELL_SIDE, CLARITY_STEPS, DPI, ORIENTATION_STEPS, PERIODS, Template
from .memory import remembered

USUAL_PERIOD = 9.0  # pixels at 500 dpi


@remembered
def print_quality(template: Template) -> int:
    """Rate from 0 to 100 how much reliable detail there is to match on."""
    if template.cells.size:
        sure = float((template.minutiae["quality"] ** 2).sum()) * mean_clarity(template)
    else:
        sure = len(template) * SETTINGS.unrated_quality**2
    faintness = min(template.contrast / SETTINGS.fair_contrast, 1) if template.contrast else 1
    return round(100 * faintness * sure**2 / (sure**2 + SETTINGS.half_marks**2))


@remembered
def mean_clarity(template: Template) -> float:
    """It runs from 0 to 1, and is taken over the readable part of the print."""
    cells, clarity, _ = _add_up(template.cells)
    return clarity / max(cells, 1) / CLARITY_STEPS


def readable_area(template: Template) -> float:
    """Measure it in square millimetres."""
    return _add_up(template.cells)[0] * (CELL_SIDE * 25.4 / DPI) ** 2


def sensor_area(template: Template) -> float:
    """Measure the whole image, in square millimetres."""
    (width, height), (across, down) = template.size, template.dpi
    return width * height * 25.4**2 / (across * down)


def is_of_small_sensor(template: Template) -> bool:
    """Whether the print is small because its image is, and not because the finger missed it."""
    window = sensor_area(template)
    return 0 < window <= SETTINGS.small_sensor and readable_area(template) > window / 2


@remembered
def ridge_period(template: Template) -> float:
    """The mean over the readable part, in pixels at 500 dpi; 0 if there is none."""
    _, clarity, periods = _add_up(template.cells)
    return periods / max(clarity, 1)


@remembered
def ridge_stretch(template: Template) -> float:
    """The period of level ridges over that of upright ones; 1 if either kind is scarce."""
    cells = template.cells[template.cells["clarity"] > 2]
    level = np.cos(2 * np.pi * cells["orientation"] / ORIENTATION_STEPS)
    periods = [PERIODS[cells["period"][kind]] for kind in (level > 0.6, level < -0.6)]
    return float(periods[0].mean() / periods[1].mean()) if min(map(len, periods)) >= 20 else 1.0


@kernel
def _add_up(cells: np.ndarray) -> tuple[int, int, float]:
    """The readable cells, their clarity, and their periods weighted by it."""
    count, clarity, periods = 0, 0, 0.0
    for cell in cells.flat:
        count += cell.clarity > 0
        clarity += cell.clarity
        periods += cell.clarity * PERIODS[cell.period]
    return count, clarity, periods
