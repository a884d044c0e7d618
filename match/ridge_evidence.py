"""Evidence from the ridges between the minutiae: flow, period and phase of the aligned maps.

The phase lag between two impressions of one finger drifts slowly, however imperfect the
alignment. Between strangers it whirls round every minutia that only one of them has.
"""

import numpy as np

from ..extract.template import ORIENTATION_STEPS, PHASE_STEPS
from .compiling import Record, inline, step
from .distortion import covariance
from .geometry import ONE, ZERO, moved
from .ridge_waves import ALONG_X, ALONG_Y, CLARITY, FREQUENCY, SIDE, cell_under

_LAG_STEPS = 64  # in a full turn
_COSINE = np.cos(np.arange(_LAG_STEPS) * 2 * np.pi / _LAG_STEPS).astype(np.float32)
_FLOW_TOLERANCE = np.float32(np.sin(np.radians(9)) ** 2)
_FLOW_CONFLICT = np.float32(np.sin(np.radians(30)) ** 2)
_NEAR = np.float32(24**2)  # square pixels from a pair at which its hold on the phase has halved
_LONG = 3  # cells; the rows kept in the workspace are one more


@step
def weigh_ridges(
    u: Record,
    v: Record,
    cells: np.ndarray,
    settings: Record,
    work: Record,
    fit: Record,
    evidence: Record,
) -> None:
    """Lay each row of U's ridge map on V's and sum up how they agree."""
    for row in range(_LONG + 1):
        for column in range(u.columns + _LONG):
            work.lag_weight[row, column] = 0
    for row in range(u.rows):
        _warp_row(u, row, settings, work, fit)
        _compare_row(u, row, v, cells, work, fit.motion, evidence)
        _compare_lags(u.columns, row, work, evidence)
    # In a negative the ridges lie on the valleys, which is as good.
    evidence.near_phase, evidence.phase = abs(evidence.near_phase), abs(evidence.phase)


@step
def _warp_row(u: Record, row: int, settings: Record, work: Record, fit: Record) -> None:
    """Where the cells of a row lie in V, and their squared distance to the nearest pair."""
    start_x, start_y = moved(fit.motion, u.left, u.top + np.float32(row) * SIDE)
    step_x, step_y = fit.motion.cos * SIDE, fit.motion.sin * SIDE
    for column in range(u.columns):
        work.line_x[column] = start_x + np.float32(column) * step_x
        work.line_y[column] = start_y + np.float32(column) * step_y
        work.line_near[column] = 1e6
    for pair in range(fit.count):
        z, t, pull_x, pull_y = fit.x[pair], fit.y[pair], fit.pull_x[pair], fit.pull_y[pair]
        for column in range(u.columns):
            x, y = start_x + np.float32(column) * step_x, start_y + np.float32(column) * step_y
            share = covariance(x, y, z, t, settings, fit)
            work.line_x[column] += share * pull_x
            work.line_y[column] += share * pull_y
            work.line_near[column] = min(work.line_near[column], (x - z) ** 2 + (y - t) ** 2)


@step
def _compare_row(
    u: Record, row: int, v: Record, cells: np.ndarray, work: Record, motion: Record, evidence: Record
) -> None:
    """Compare cell with cell, and leave their phase lags in the workspace."""
    slot = row % (_LONG + 1)
    for column in range(u.columns):
        work.lag_weight[slot, column + _LONG] = 0
        own = cells[u.first_cell + row * u.columns + column]
        index, dx, dy = cell_under(v, work.line_x[column], work.line_y[column])
        if not own.clarity or index < 0 or not cells[index].clarity:
            continue
        other = cells[index]
        weight = CLARITY[own.clarity] * CLARITY[other.clarity]
        along_x, along_y = ALONG_X[other.orientation], ALONG_Y[other.orientation]
        own_x, own_y = ALONG_X[own.orientation], ALONG_Y[own.orientation]
        cosine = (motion.cos * own_x - motion.sin * own_y) * along_x
        cosine += (motion.sin * own_x + motion.cos * own_y) * along_y
        askew = ONE - cosine * cosine
        turns = (dy * along_x - dx * along_y) * FREQUENCY[other.period]
        phase = other.phase * (_LAG_STEPS // PHASE_STEPS) + int(np.rint(turns * _LAG_STEPS))
        lag = own.phase * (_LAG_STEPS // PHASE_STEPS) - (phase if cosine > 0 else -phase)
        near = _NEAR / (_NEAR + work.line_near[column])
        in_step = weight * _COSINE[lag & (_LAG_STEPS - 1)]
        evidence.overlap += weight
        evidence.flow_agreement += weight * _FLOW_TOLERANCE / (_FLOW_TOLERANCE + askew)
        evidence.flow_conflict += weight * min(askew / _FLOW_CONFLICT, ONE)
        evidence.period_conflict += weight * np.float32(min(abs(int(own.period) - other.period), 5))
        evidence.near_overlap += weight * near * near
        evidence.near_phase += in_step * near * near
        evidence.phase += in_step
        work.lag[slot, column + _LONG] = lag
        work.lag_weight[slot, column + _LONG] = weight
        work.lag_turn[slot, column + _LONG] = own.orientation


@step
def _compare_lags(columns: int, row: int, work: Record, evidence: Record) -> None:
    """Compare each cell's lag with those to its left and above it."""
    slot, above, far_above = row % (_LONG + 1), (row - 1) % (_LONG + 1), (row + 1) % (_LONG + 1)
    for column in range(_LONG, columns + _LONG):
        if work.lag_weight[slot, column] == ZERO:
            continue
        for other_slot, other in ((slot, column - 1), (above, column)):
            weight, steady = _steadiness(work, slot, column, other_slot, other)
            evidence.short_unsteadiness += weight * (ONE - steady)
        for other_slot, other in ((slot, column - _LONG), (far_above, column)):
            weight, steady = _steadiness(work, slot, column, other_slot, other)
            evidence.long_overlap += weight
            evidence.long_unsteadiness += weight * (ONE - steady)


@inline
def _steadiness(
    work: Record, slot: int, column: int, other_slot: int, other: int
) -> tuple[np.float32, np.float32]:
    """The weight of two cells and the cosine between their lags.

    Where the orientation wraps round between them, they count phase in opposite directions.
    """
    wraps = abs(work.lag_turn[slot, column] - work.lag_turn[other_slot, other]) > ORIENTATION_STEPS // 2
    lag = work.lag[other_slot, other]
    difference = work.lag[slot, column] - (-lag if wraps else lag)
    weight = min(work.lag_weight[slot, column], work.lag_weight[other_slot, other])
    return weight, _COSINE[difference & (_LAG_STEPS - 1)]
