"""Every pair of minutiae as a start, since a descriptor says little when its view is cut off."""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import ONE, ZERO, moved, turned
from ..preparation.descriptors import likeness
from ..preparation.ridge_waves import (
    TINY,
    cell_at,
    cell_centre,
    cells_of,
    wave_at,
    wave_clarity,
    wave_vector,
)
from ..robust.starts import lay_on
from ..robust.weights import compare_descriptors
from .nearest import nearest_minutia
from .records import SPOTS


@step
def rate_starts(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    small: Record,
    motion: Record,
) -> None:
    """Fill in `small.merit`: how descriptors, flow and minutiae agree with i laid on k."""
    _choose_spots(u, waves[cells_of(u)], small)
    flow_merit = settings.flow_merit * np.sqrt(np.float32(u.area))
    for i in range(min(u.count, settings.anchors)):
        compare_descriptors(u, i, v, work)
        for k in range(v.count):
            lay_on(u, i, v, k, motion)
            merit = settings.minutia_merit * likeness(work.hamming[i, k], settings)
            merit += flow_merit * _flow_agreement(v, waves[cells_of(v)], settings, small, motion)
            if merit > settings.least_merit:
                merit += _minutia_agreement(u, i, v, waves, settings, motion)
            small.merit[i, k] = merit


@inline
def best_start(u: Record, v: Record, settings: Record, small: Record) -> tuple[int, int]:
    """The two minutiae of the highest merit; -1 if no start is worth trying."""
    i, k, highest = -1, -1, settings.least_merit
    for row in range(min(u.count, settings.anchors)):
        for column in range(v.count):
            if small.merit[row, column] > highest:
                i, k, highest = row, column, small.merit[row, column]
    return i, k


@inline
def strike_off(i: int, k: int, settings: Record, small: Record) -> None:
    """Starting from a pair of an alignment would only find that alignment again."""
    if i < settings.anchors:
        small.merit[i, k] = settings.least_merit


@inline
def mate_at_start(
    u: Record, anchor: int, i: int, v: Record, settings: Record, motion: Record
) -> tuple[int, np.float32]:
    """Find the nearest to minutia i, with more slack the farther it is from the anchor."""
    dx, dy = u.x[i] - u.x[anchor], u.y[i] - u.y[anchor]
    slack = settings.start_slack + settings.start_growth * np.sqrt(dx * dx + dy * dy)
    heading = turned(motion.cos, motion.sin, u.cos[i], u.sin[i])
    return nearest_minutia(v, moved(motion, u.x[i], u.y[i]), heading, slack, settings.small_turn)


@inline
def _choose_spots(u: Record, own: np.ndarray, small: Record) -> None:
    """Spread them evenly over the cells that are not background."""
    seen = spot = 0
    for cell in range(len(own)):
        seen += own[cell] != 0
        while spot < SPOTS and seen * SPOTS > (spot + 0.5) * u.area:
            x, y = wave_vector(own[cell])
            frequency = np.sqrt(x * x + y * y)
            small.spot_x[spot], small.spot_y[spot] = cell_centre(u, cell)
            small.spot_cos[spot], small.spot_sin[spot] = x / frequency, y / frequency
            small.spot_clarity[spot] = wave_clarity(own[cell])
            spot += 1


@inline
def _flow_agreement(
    v: Record, other: np.ndarray, settings: Record, small: Record, motion: Record
) -> np.float32:
    """It runs from 1 if the ridges run alike at all spots, to -2 if they cross."""
    cos, sin, a, b = motion.cos, motion.sin, motion.a, motion.b
    grid = v.left, v.top, np.float32(v.columns), np.float32(v.rows)
    for spot in range(SPOTS):
        x, y = turned(cos, sin, small.spot_x[spot], small.spot_y[spot])
        small.spot_wave[spot] = cell_at(grid, x + a, y + b)
    for spot in range(SPOTS):
        small.spot_wave[spot] = other[np.uint32(small.spot_wave[spot])]
    total, tolerance = ZERO, settings.start_flow * settings.start_flow
    for spot in range(SPOTS):
        x, y = turned(cos, sin, small.spot_cos[spot], small.spot_sin[spot])
        z, t = wave_vector(small.spot_wave[spot])
        askew = (x * t - y * z) * (x * t - y * z) / (z * z + t * t + TINY)
        weight = small.spot_clarity[spot] * wave_clarity(small.spot_wave[spot])
        total += weight * (np.float32(3) * tolerance / (tolerance + askew) - np.float32(2))
    return total / np.float32(SPOTS)


@inline
def _minutia_agreement(
    u: Record, anchor: int, v: Record, waves: np.ndarray, settings: Record, motion: Record
) -> np.float32:
    merit = ZERO
    for i in range(u.count):
        if i != anchor:
            _, misfit = mate_at_start(u, anchor, i, v, settings, motion)
            x, y = moved(motion, u.x[i], u.y[i])
            missed = settings.miss_merit * wave_clarity(wave_at(v, waves, x, y))
            merit += u.quality[i] * (settings.minutia_merit * (ONE - misfit) + missed)
    return merit
