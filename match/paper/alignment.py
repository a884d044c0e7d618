"""The paper's iterative global alignment, which both matchers use."""

from typing import NamedTuple

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import ONE, moved, rotation, wrapped
from ..core.records import HISTORY


class Pruning(NamedTuple):
    """The constants of Delta_ik = c_1 D_ik^2 + c_2 Theta_ik^2, and when to stop."""

    c1: np.float32
    c2: np.float32
    last_threshold: np.float32
    enough: int  # stop once no more pairs than this are left
    keep_initial: bool  # multiply the new weight by the first one, rather than replace it


@inline
def pruning_of(
    settings: Record, reach: np.float32, turn: np.float32, last: np.float32, enough: int, keep: bool
) -> Pruning:
    """c_1 and c_2 from the distance and the angle that alone reach the first threshold."""
    top = settings.first_threshold
    return Pruning(top / (reach * reach), top / (turn * turn), last, enough, keep)


@step
def least_squares(u: Record, v: Record, queue: np.ndarray, count: int, motion: Record) -> bool:
    """Step 1: the motion that minimises the weighted squared distance D, in closed form.

    theta = atan2(-w_4, w_1), and (a, b) takes the weighted mean of U onto that of V. Returns
    False, and leaves `motion` alone, when the problem is ill-posed: w_1 = w_4 = 0, as it is when
    weights are uncoupled or only one pair has any.
    """
    total = x = y = z = t = w1 = w4 = size = 0.0
    for index in range(count):
        pair = queue[index]
        m, xi, yi = np.float64(pair.weight), np.float64(u.x[pair.i]), np.float64(u.y[pair.i])
        mz, mt = m * v.x[pair.k], m * v.y[pair.k]
        total, x, y, z, t = total + m, x + m * xi, y + m * yi, z + mz, t + mt
        w1 += mz * xi + mt * yi
        w4 += mz * yi - mt * xi
        size += m * (xi * xi + yi * yi)
    if total <= 0:
        return False
    x, y, z, t = x / total, y / total, z / total, t / total
    w1 -= total * (z * x + t * y)
    w4 -= total * (z * y - t * x)
    length = np.sqrt(w1 * w1 + w4 * w4)
    if length <= 1e-6 * (size - total * (x * x + y * y) + total):
        return False
    cos, sin = w1 / length, -w4 / length
    motion.cos, motion.sin = cos, sin
    motion.a, motion.b = z + y * sin - x * cos, t - y * cos - x * sin
    return True


@step
def prune(
    u: Record,
    v: Record,
    queue: np.ndarray,
    count: int,
    motion: Record,
    rules: Pruning,
    threshold: np.float32,
) -> int:
    """Step 2: drop pairs with Delta_ik > T, and weigh the others 1 - Delta_ik / T."""
    theta = rotation(motion)
    kept = 0
    for index in range(count):
        i, k, initial = queue[index].i, queue[index].k, queue[index].initial
        x, y = moved(motion, u.x[i], u.y[i])
        dx, dy, angle = x - v.x[k], y - v.y[k], wrapped(u.direction[i] + theta - v.direction[k])
        delta = rules.c1 * (dx * dx + dy * dy) + rules.c2 * angle * angle
        pair = queue[kept]
        pair.i, pair.k, pair.initial = i, k, initial
        pair.weight = (ONE - delta / threshold) * (initial if rules.keep_initial else ONE)
        kept += delta <= threshold
    return kept


@step
def iterate(
    u: Record,
    v: Record,
    queue: np.ndarray,
    count: int,
    rules: Pruning,
    settings: Record,
    fit: Record,
) -> int:
    """Step 3: align and prune, lowering T whenever it removes nothing; returns the pairs left.

    An ill-posed round keeps the motion of the round before.
    """
    threshold = settings.first_threshold
    while count > rules.enough and threshold >= rules.last_threshold:
        least_squares(u, v, queue, count, fit.motion)
        kept = prune(u, v, queue, count, fit.motion, rules, threshold)
        if kept == count:
            threshold -= settings.threshold_step
        count = kept
        record_round(fit, count)
    return count


@inline
def record_round(fit: Record, count: int) -> None:
    """Note the length of the queue."""
    if fit.rounds < HISTORY:
        fit.history[fit.rounds] = count
        fit.rounds += 1
