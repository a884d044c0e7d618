"""The outline of the first pass: a glance at every print, and votes on those that pass it."""

import numpy as np

from .glance import glance
from .keys import has_few_keys
from .votes import count_votes

# Prints that pass the glance: so many at least, and the share that holds nearly every mate.
_LEAST_DEPTH = 256
_SHARE_WITH_RIDGES, _SHARE_WITHOUT = 1 / 16, 1 / 5


def coarse_scores(probes: np.ndarray, block: np.ndarray, with_ridges: bool) -> np.ndarray:
    """For each `KEYS` of the block, its best against any probe; 0 if it fails the glance."""
    share = _SHARE_WITH_RIDGES if with_ridges else _SHARE_WITHOUT
    depth = max(_LEAST_DEPTH, round(share * len(block)))
    coarse, few = np.zeros(len(block), np.float32), has_few_keys(block)
    for index, is_small in enumerate(has_few_keys(probes)):
        probe, chosen = probes[index:], few | (is_small or len(block) <= depth)
        if not chosen.all():
            chosen[highest(glance(probe, block), depth)] = True
        coarse[chosen] = np.maximum(coarse[chosen], count_votes(probe, block, chosen.nonzero()[0]))
    return coarse


def highest(scores: np.ndarray, count: int) -> np.ndarray:
    """The indices of so many, the highest first, and of equals the earliest."""
    least = np.partition(scores, -count)[-count] if count < len(scores) else -np.inf
    kept = np.flatnonzero(scores >= least)
    return kept[np.argsort(-scores[kept], kind="stable")[:count]]
