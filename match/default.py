"""The default matcher: the paper's alignment from many starts, bent to the skin, then judged."""

import numpy as np

from .compiling import Record, inline, kernel, step
from .distortion import pair_under_distortion
from .minutia_evidence import weigh_pairs, weigh_unpaired
from .records import CAPACITY
from .ridge_evidence import weigh_ridges
from .starts import align_from_starts
from .weights import weigh_likely_pairs


@step
def match(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: Record,
) -> int:
    """Fill in the `evidence`, which starts at zero; returns the index of the best fit, or -1."""
    likely, spare = queue[: 2 * CAPACITY], queue[2 * CAPACITY :]
    count = weigh_likely_pairs(u, v, settings, work, likely)
    starts = align_from_starts(u, v, likely, count, settings, spare, fits)
    best = _bend_finalists(u, v, settings, work, fits, starts, evidence)
    if best >= 0 and fits[best].total_gain >= settings.hopeless_gain:
        weigh_pairs(u, v, settings, work, fits[best], evidence)
        weigh_unpaired(u, v, waves, settings, work, fits[best], evidence)
        if u.rows and v.rows:
            weigh_ridges(u, v, waves, settings, work, fits[best], evidence)
    return best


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
    best, least_support = -1, settings.hopeless_support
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


@kernel
def match_pairs(
    prints: np.ndarray,
    waves: np.ndarray,
    pairs: np.ndarray,
    settings: np.ndarray,
    work: np.ndarray,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: np.ndarray,
) -> int:
    """The evidence on each pair of prints; returns where in `fits` the last pair's fit is."""
    best = -1
    for index in range(len(pairs)):
        u, v = prints[pairs[index, 0]], prints[pairs[index, 1]]
        best = match(u, v, waves, settings[0], work[0], queue, fits, evidence[index])
    return best
