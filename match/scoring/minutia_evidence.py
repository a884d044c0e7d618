"""Evidence from the minutiae: those that were paired, and those that should have been."""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import HALF, ONE, ZERO, moved, moved_back, rotation, wrapped
from ..core.records import CAPACITY, HULL_SIDES
from ..core.settings import SETTINGS
from ..paper.octants import octant_agreement
from ..preparation.descriptors import likeness
from ..preparation.ridge_waves import clarity_round
from ..preparation.statistics import HULL_X, HULL_Y
from ..robust.distortion import displacement

_HULL_EDGE, _PROBE = np.float32(SETTINGS.hull_edge), np.float32(SETTINGS.clear_radius)


@step
def weigh_pairs(
    u: Record, v: Record, settings: Record, work: Record, fit: Record, evidence: Record
) -> None:
    """Sum up the pairs of a fit."""
    theta = rotation(fit.motion)
    sum_x = sum_y = sum_squares = same_kind = ZERO
    for pair in range(fit.count):
        i, k = fit.i[pair], fit.k[pair]
        quality = u.quality[i] * v.quality[k]
        evidence.quality += quality
        evidence.sure_gain += quality * fit.gain[pair]
        evidence.likeness += max(likeness(work.hamming[i, k], settings), ZERO) ** 2
        evidence.octants += octant_agreement(u, i, v, k, settings)
        evidence.turn += wrapped(u.direction[i] + theta - v.direction[k]) ** 2
        evidence.crowding += max(ONE + HALF * (u.crowding[i] + v.crowding[k]), ZERO)
        if u.kind[i] and v.kind[k]:
            same_kind += quality if u.kind[i] == v.kind[k] else -quality
        x, y = fit.x[pair] - fit.centre_x, fit.y[pair] - fit.centre_y
        sum_x, sum_y, sum_squares = sum_x + x, sum_y + y, sum_squares + x * x + y * y
    count = np.float32(max(fit.count, 1))
    evidence.spread = max((sum_squares - (sum_x * sum_x + sum_y * sum_y) / count) / count, ZERO)
    evidence.same_kind = abs(same_kind)
    evidence.pairs, evidence.gain, evidence.strain = fit.count, fit.total_gain, fit.strain
    evidence.fewer_minutiae, evidence.more_minutiae = min(u.count, v.count), max(u.count, v.count)


@step
def weigh_unpaired(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    fit: Record,
    evidence: Record,
) -> None:
    """Sum up the good minutiae that lie on the other print and have no mate there."""
    for index in range(CAPACITY):
        work.taken_u[index] = work.taken_v[index] = 0
    for pair in range(fit.count):
        work.taken_u[fit.i[pair]] = work.taken_v[fit.k[pair]] = 1
    u_missed = u_clear = v_missed = v_clear = ZERO
    for i in range(u.count):
        if not work.taken_u[i]:
            x, y = moved(fit.motion, u.x[i], u.y[i])
            dx, dy = displacement(x, y, settings, fit)
            inside, clear = _coverage(v, waves, x + dx, y + dy)
            u_missed += u.quality[i] ** 2 * inside
            u_clear += u.quality[i] ** 2 * clear
    for k in range(v.count):
        if not work.taken_v[k]:
            dx, dy = displacement(v.x[k], v.y[k], settings, fit)
            x, y = moved_back(fit.motion, v.x[k] - dx, v.y[k] - dy)
            inside, clear = _coverage(u, waves, x, y)
            v_missed += v.quality[k] ** 2 * inside
            v_clear += v.quality[k] ** 2 * clear
    evidence.fewer_missed, evidence.more_missed = min(u_missed, v_missed), max(u_missed, v_missed)
    evidence.fewer_missed_clear = min(u_clear, v_clear)
    evidence.more_missed_clear = max(u_clear, v_clear)


@inline
def _coverage(
    u: Record, waves: np.ndarray, x: np.float32, y: np.float32
) -> tuple[np.float32, np.float32]:
    """How far a point is within the hull of a print's minutiae, and on its clear ridges."""
    clear = clarity_round(u, waves, x, y, _PROBE)
    return min(max(HALF + _depth_in_hull(u, x, y) / _HULL_EDGE, ZERO), ONE), clear * clear


@inline
def _depth_in_hull(u: Record, x: np.float32, y: np.float32) -> np.float32:
    depth = _HULL_EDGE
    for side in range(HULL_SIDES):
        depth = min(depth, u.hull[side] - x * HULL_X[side] - y * HULL_Y[side])
    return depth
