"""Evidence on a small print, once it is warped.

Its few minutiae prove little. But the ridges between them waver as the finger's own do, and a
minutia that is cut by the sensor's frame still leaves its kink in them.
"""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import HALF, ONE, ZERO
from ..core.records import CAPACITY
from ..preparation.ridge_waves import (
    SIDE,
    TINY,
    cells_of,
    clarity_round,
    cosine,
    same_way,
    wave_at,
    wave_phase,
    wave_vector,
)
from ..small.records import TERMS
from ..small.warp import linear_part, rigid_part, warped, warped_back
from .ridge_evidence import weigh_steadiness

_CLEAR_RADIUS = np.float32(10)  # pixels; nearer to the frame, minutiae are seldom found
# Half as tolerant as on whole prints, since the warp was fitted to the ridges themselves.
_FLOW_TOLERANCE = np.float32(np.sin(np.radians(4)) ** 2)
_FLOW_CONFLICT = np.float32(np.sin(np.radians(14.5)) ** 2)
_PERIOD_CONFLICT = np.float32(0.22)
_KINK_SPAN = 2  # cells


@step
def weigh_minutiae(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    small: Record,
    fit: Record,
    evidence: Record,
) -> None:
    """Sum up those that were paired, and those that should have been."""
    for index in range(CAPACITY):
        work.taken_u[index] = work.taken_v[index] = 0
    noise = settings.jitter * settings.jitter
    for pair in range(fit.count):
        i, k = fit.i[pair], fit.k[pair]
        work.taken_u[i] = work.taken_v[k] = 1
        quality = np.sqrt(u.quality[i] * v.quality[k])
        evidence.quality += quality
        evidence.closeness += quality * noise / (noise + small.off_x[i] ** 2 + small.off_y[i] ** 2)
    for i in range(u.count):
        if not work.taken_u[i]:
            x, y = warped(small, (u.x[i], u.y[i]))
            evidence.own_missed += (
                u.quality[i] * clarity_round(v, waves, x, y, _CLEAR_RADIUS)
            ) ** 2
    for k in range(v.count):
        x, y = warped_back(small, (v.x[k], v.y[k]))
        if not work.taken_v[k] and wave_at(u, waves, x, y):
            clear = clarity_round(u, waves, x, y, _CLEAR_RADIUS)
            evidence.other_missed += (v.quality[k] * clear) ** 2
    evidence.pairs, evidence.own_minutiae = fit.count, u.count
    evidence.own_area, evidence.other_area = u.area * u.traits[5], v.area * v.traits[5]


@step
def weigh_warp(small: Record, fit: Record, evidence: Record) -> None:
    """How far it is from the rigid motion nearest to it, which goes into the fit."""
    xx, xy, yx, yy = linear_part(small)
    evidence.swell = (rigid_part(small, fit.motion) - ONE) ** 2
    evidence.shear = (xx - yy) ** 2 + (xy + yx) ** 2
    for term in range(3, TERMS):
        evidence.bend += 1e4 * (small.warp[term] ** 2 + small.warp[TERMS + term] ** 2)


@step
def weigh_ridges(
    u: Record, waves: np.ndarray, work: Record, small: Record, evidence: Record
) -> None:
    """Sum up how the warped cells agree with those under them."""
    own = waves[cells_of(u)]
    overlap = agreement = conflict = period = ZERO
    for cell in range(len(own)):
        weight, askew = work.weight[cell], small.askew[cell]
        overlap += weight
        agreement += weight * _FLOW_TOLERANCE / (_FLOW_TOLERANCE + askew)
        conflict += weight * weight * min(askew / _FLOW_CONFLICT, ONE)
        period += weight * min(small.period_gap[cell] / _PERIOD_CONFLICT, ONE)
    evidence.overlap, evidence.period_conflict = overlap, period
    evidence.flow_agreement, evidence.flow_conflict = agreement, conflict
    weigh_steadiness(own, u.columns, work, evidence)
    span = _KINK_SPAN * SIDE
    _weigh_kinks(own, _KINK_SPAN, np.float32(span), ZERO, work, evidence)
    _weigh_kinks(own, _KINK_SPAN * u.columns, ZERO, np.float32(span), work, evidence)


@inline
def _weigh_kinks(
    own: np.ndarray, offset: int, dx: np.float32, dy: np.float32, work: Record, evidence: Record
) -> None:
    """Sum over cells `offset` apart, which is (dx, dy) in pixels."""
    next_own, next_lag, next_weight = own[offset:], work.lag[offset:], work.weight[offset:]
    mine = theirs = shared = slips = curvature = ZERO
    for cell in range(len(next_own)):
        (x, y), (z, t) = wave_vector(own[cell]), wave_vector(next_own[cell])
        sign, weight = (
            same_way(own[cell], next_own[cell]),
            min(work.weight[cell], next_weight[cell]),
        )
        expected = HALF * (dx * (x + sign * z) + dy * (y + sign * t))
        kink = sign * wave_phase(next_own[cell]) - wave_phase(own[cell]) - expected
        drift = sign * next_lag[cell] - work.lag[cell]
        in_u, in_v, between = ONE - cosine(kink), ONE - cosine(kink - drift), ONE - cosine(drift)
        mine += weight * in_u
        theirs += weight * in_v
        shared += weight * max(min(in_u, in_v) - between, ZERO)
        slips += weight * weight * max(between - HALF, ZERO)
        across = x * t - y * z
        curvature += weight * across * across / ((x * x + y * y) * (z * z + t * t) + TINY)
    evidence.own_kinks += mine
    evidence.other_kinks += theirs
    evidence.shared_kinks += shared
    evidence.slips += slips
    evidence.curvature += curvature
