"""Many starts for the paper's alignment, each from one well-weighted pair.

The paper fits all pairs at once, where the wrong ones outweigh the right ones.
"""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import ONE, ZERO, moved
from ..paper.alignment import iterate, prune, pruning_of, record_round
from ..paper.weights import put_pair


@step
def align_from_starts(
    u: Record,
    v: Record,
    likely: np.ndarray,
    count: int,
    settings: Record,
    queue: np.ndarray,
    fits: np.ndarray,
) -> int:
    """Fill `fits` with rigid alignments of the `likely` pairs; returns how many.

    A pair's `weight` in `likely` is zeroed once it is part of an alignment, because starting
    from it would only find that alignment again.
    """
    rules = pruning_of(settings, settings.reach, settings.turn, settings.last_threshold, 2, True)
    for start in range(settings.starts):
        seed = _heaviest(likely, count)
        if seed < 0:
            return start
        fit = fits[start]
        likely[seed].weight = 0
        lay_on(u, likely[seed].i, v, likely[seed].k, fit.motion)
        for index in range(count):
            put_pair(queue[index], likely[index].i, likely[index].k, likely[index].initial)
        kept = prune(u, v, queue, count, fit.motion, rules, settings.first_threshold)
        fit.rounds = 0
        record_round(fit, count)
        record_round(fit, kept)
        kept = iterate(u, v, queue, kept, rules, settings, fit)
        _summarise(u, queue, kept, fit)
        _strike_off(queue, kept, likely, count)
    return settings.starts


@inline
def _heaviest(pairs: np.ndarray, count: int) -> int:
    best, weight = -1, ZERO
    for index in range(count):
        if pairs[index].weight > weight:
            best, weight = index, pairs[index].weight
    return best


@inline
def lay_on(u: Record, i: int, v: Record, k: int, motion: Record) -> None:
    """The motion that puts minutia i on minutia k, pointing the same way."""
    motion.cos = v.cos[k] * u.cos[i] + v.sin[k] * u.sin[i]
    motion.sin = v.sin[k] * u.cos[i] - v.cos[k] * u.sin[i]
    motion.a = v.x[k] - motion.cos * u.x[i] + motion.sin * u.y[i]
    motion.b = v.y[k] - motion.sin * u.x[i] - motion.cos * u.y[i]


@inline
def _summarise(u: Record, queue: np.ndarray, count: int, fit: Record) -> None:
    """Store the total weight of the surviving pairs and their centre."""
    total = x = y = ZERO
    for index in range(count):
        pair = queue[index]
        total += pair.weight
        x += pair.weight * u.x[pair.i]
        y += pair.weight * u.y[pair.i]
    scale = ONE / total if total > 0 else ZERO
    fit.support = total
    fit.centre_x, fit.centre_y = moved(fit.motion, x * scale, y * scale)


@inline
def _strike_off(survivors: np.ndarray, kept: int, likely: np.ndarray, count: int) -> None:
    """Pruning keeps the order of pairs, so one pass finds them all."""
    found = 0
    for index in range(count):
        if found == kept:
            return
        if likely[index].i == survivors[found].i and likely[index].k == survivors[found].k:
            likely[index].weight = 0
            found += 1
