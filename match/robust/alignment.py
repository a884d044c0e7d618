"""The outline of the robust alignment."""

import numpy as np

from ...extract.compiling import Record, inline
from ..core.records import CAPACITY
from .distortion import pair_under_distortion
from .starts import align_from_starts
from .weights import weigh_likely_pairs


@inline
def align(
    u: Record,
    v: Record,
    settings: Record,
    work: Record,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: Record,
) -> int:
    """Lay U on V; returns the index of the best of the `fits`, or -1 if none has a hope.

    The support of that fit and of its rivals goes into the `evidence`.
    """
    likely, spare = queue[: 2 * CAPACITY], queue[2 * CAPACITY :]
    count = weigh_likely_pairs(u, v, settings, work, likely)
    starts = align_from_starts(u, v, likely, count, settings, spare, fits)
    return _bend_finalists(u, v, settings, work, fits, starts, evidence)


@inline
def _bend_finalists(
    u: Record,
    v: Record,
    settings: Record,
    work: Record,
    fits: np.ndarray,
    starts: int,
    evidence: Record,
) -> int:
    """Pair the best-supported alignments in full; returns the one that gains most."""
    best = -1
    least_support = min(settings.chance_support * np.float32(u.count), settings.hopeful_support)
    for place in range(settings.finalists):
        chosen, support = -1, least_support
        for start in range(starts):
            if fits[start].support > support:
                chosen, support = start, fits[start].support
        if chosen < 0:
            break
        fit = fits[chosen]
        fit.support = 0
        pair_under_distortion(u, v, settings, work, fit)
        if place == 0:
            least_support = max(least_support, support * settings.finalist_share)
        if best < 0 or fit.total_gain > fits[best].total_gain:
            best, evidence.support = chosen, support
    for start in range(starts):
        evidence.rival_support += fits[start].support
    return best
