"""Fitting the warp, by Gauss-Newton steps, until ridge lies on ridge.

The phase lag between two maps is known only up to whole ridges. Its change from cell to cell is
not in doubt, so that is what the steps make vanish; a negative then fits as well as a positive.
"""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import HALF, ONE
from ..preparation.ridge_waves import MARGIN, cells_of, cosine, same_way
from .normal_equations import add_equations, clear, solve
from .records import TERMS, UNKNOWNS
from .warp import terms_at, warp_cells, warp_minutiae

# For each step: cells between those whose lags are compared, and the multiple of the final reach.
_STEPS = ((1, 2.0), (1, 1.33), (MARGIN, 1.2), (MARGIN, 1.14))


@step
def fit_warp(
    u: Record, v: Record, waves: np.ndarray, settings: Record, work: Record, small: Record
) -> None:
    """Start from a rigid warp. The cells and the minutiae are left compared under the final one."""
    for apart, looseness in _STEPS:
        clear(small.normal)
        _hold_to_rigid(settings, small)
        warp_minutiae(u, v, np.float32(looseness) * settings.small_reach, settings, small)
        _draw_minutiae_together(u, settings, small)
        warp_cells(u, v, waves, work, small)
        _find_slopes(u.rows * u.columns, small)
        weight = ONE / (settings.phase_jitter * settings.phase_jitter * np.float32(apart))
        for offset in (apart, apart * u.columns):
            count = _lag_equations(waves[cells_of(u)], offset, work, small)
            add_equations(small.equations, count, weight, small.normal)
        solve(small.normal)
        for unknown in range(UNKNOWNS):
            small.warp[unknown] += small.normal[UNKNOWNS, unknown]
    warp_minutiae(u, v, settings.small_reach, settings, small)
    warp_cells(u, v, waves, work, small)


@inline
def _hold_to_rigid(settings: Record, small: Record) -> None:
    shift, stretch, bend = settings.warp_shift, settings.warp_stretch, settings.warp_bend
    for unknown in range(UNKNOWNS):
        spread = (shift, stretch, stretch, bend, bend, bend)[unknown % TERMS]
        small.normal[unknown, unknown] = weight = ONE / (spread * spread)
        small.normal[UNKNOWNS, unknown] = weight * (small.rigid[unknown] - small.warp[unknown])


@inline
def _draw_minutiae_together(u: Record, settings: Record, small: Record) -> None:
    for i in range(u.count):
        weight = (ONE - small.misfit[i]) * u.quality[i] / (settings.jitter * settings.jitter)
        terms = terms_at(small, (u.x[i], u.y[i]))
        for first, offset in ((0, small.off_x[i]), (TERMS, small.off_y[i])):
            for row in range(TERMS):
                small.normal[UNKNOWNS, first + row] += weight * terms[row] * offset
                for column in range(row + 1):
                    small.normal[first + row, first + column] += weight * terms[row] * terms[column]


@inline
def _find_slopes(cells: int, small: Record) -> None:
    for term in range(TERMS):
        values, by_x, by_y = small.terms[term], small.slopes[term], small.slopes[TERMS + term]
        for cell in range(cells):
            by_x[cell] = values[cell] * small.wave_x[cell]
            by_y[cell] = values[cell] * small.wave_y[cell]


@inline
def _lag_equations(own: np.ndarray, offset: int, work: Record, small: Record) -> int:
    """One for each two cells `offset` apart; returns how many.

    Round a minutia that has no mate yet the lag whirls, so a large error is trusted little.
    """
    next_own, next_lag, next_weight = own[offset:], work.lag[offset:], work.weight[offset:]
    next_askew, errors = small.askew[offset:], small.equations[UNKNOWNS]
    for cell in range(len(next_own)):
        sign = same_way(own[cell], next_own[cell])
        error = work.lag[cell] - sign * next_lag[cell]
        error -= np.rint(error)
        parallel = ONE - max(small.askew[cell], next_askew[cell])
        clarity = np.sqrt(min(work.weight[cell], next_weight[cell]))
        trust = clarity * parallel * (HALF + HALF * cosine(error))
        small.sign[cell], small.trust[cell], errors[cell] = sign, trust, trust * error
    for unknown in range(UNKNOWNS):
        here, there = small.slopes[unknown], small.slopes[unknown, offset:]
        slopes = small.equations[unknown]
        for cell in range(len(next_own)):
            slopes[cell] = small.trust[cell] * (here[cell] - small.sign[cell] * there[cell])
    return len(next_own)
