"""The outline of aligning a small print: a start, the paper's alignment, and then the warp."""

import numpy as np

from ...extract.compiling import Record, inline
from ..core.geometry import ONE
from ..paper.alignment import iterate, pruning_of, record_round
from ..paper.weights import put_pair
from ..robust.starts import lay_on
from .starts import best_start, mate_at_start, strike_off
from .warp import start_warp
from .warp_fit import fit_warp


@inline
def align(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    small: Record,
    queue: np.ndarray,
    fit: Record,
) -> bool:
    """Align from the best of the rated starts that is left; return False if there is none."""
    i, k = best_start(u, v, settings, small)
    if i < 0:
        return False
    strike_off(i, k, settings, small)
    lay_on(u, i, v, k, fit.motion)
    count = _queue_nearest(u, i, v, settings, fit.motion, queue)
    fit.rounds = 0
    record_round(fit, u.count * v.count)
    record_round(fit, count)
    rules = pruning_of(settings, settings.reach, settings.turn, settings.last_threshold, 2, True)
    iterate(u, v, queue, count, rules, settings, fit)
    start_warp(fit.motion, small)
    fit_warp(u, v, waves, settings, work, small)
    _keep_one_to_one(u, settings, small, fit)
    return True


@inline
def _queue_nearest(
    u: Record, anchor: int, v: Record, settings: Record, motion: Record, queue: np.ndarray
) -> int:
    count = 0
    for i in range(u.count):
        k, misfit = mate_at_start(u, anchor, i, v, settings, motion)
        put_pair(queue[count], i, k, ONE - misfit)
        count += misfit < ONE
    return count


@inline
def _keep_one_to_one(u: Record, settings: Record, small: Record, fit: Record) -> None:
    """Of the minutiae that share a mate, the one that fits best keeps it."""
    fit.count = 0
    for i in range(u.count):
        k, is_best = small.mate[i], small.misfit[i] < ONE
        for rival in range(u.count):
            is_better = (small.misfit[rival], rival) < (small.misfit[i], i)
            is_best &= not (small.mate[rival] == k and is_better)
        if is_best:
            fit.i[fit.count], fit.k[fit.count] = i, k
            fit.count += 1
            strike_off(i, k, settings, small)
