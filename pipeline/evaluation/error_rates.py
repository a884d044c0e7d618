"""Error rates as the FVC competitions define them. A pair matches at or above the threshold."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Curve(NamedTuple):
    """Both error rates at every threshold that makes a difference, lowest threshold first."""

    thresholds: np.ndarray
    fmr: np.ndarray
    fnmr: np.ndarray


@dataclass(frozen=True, eq=False)
class ErrorRates:
    """Fractions from 0 to 1."""

    eer: float
    fmr100: float  # the lowest FNMR with FMR at most 1%
    fmr1000: float  # at most 0.1%
    zero_fmr: float  # exactly 0
    zero_fnmr: float  # the lowest FMR with FNMR exactly 0


def error_curve(scores: np.ndarray, genuine: np.ndarray) -> Curve:
    """The rates of pairs with these scores, of which those marked `genuine` should match."""
    thresholds, level = np.unique(scores, return_inverse=True)
    return weighted_curve(thresholds, level, genuine, np.ones(len(scores)))


def weighted_curve(
    thresholds: np.ndarray, level: np.ndarray, genuine: np.ndarray, weight: np.ndarray
) -> Curve:
    """The same with each pair counted `weight` times; its score is `thresholds[level]`."""

    def share_below(chosen: np.ndarray) -> np.ndarray:
        below = np.cumsum(np.bincount(level[chosen] + 1, weight[chosen], len(thresholds) + 1))
        return below / below[-1]

    return Curve(np.append(thresholds, np.inf), 1 - share_below(~genuine), share_below(genuine))


def error_rates(curve: Curve) -> ErrorRates:
    """The EER is taken at the better of the two thresholds either side of the crossing."""
    _, fmr, fnmr = curve
    after = int(np.argmax(fnmr >= fmr))
    sides = [after] if fnmr[after] == fmr[after] else [after - 1, after]
    eer = (fmr[sides] + fnmr[sides]).min() / 2
    at_most = [float(fnmr[fmr <= limit + 1e-12].min()) for limit in (0.01, 0.001, 0)]
    return ErrorRates(float(eer), at_most[0], at_most[1], at_most[2], float(fmr[fnmr == 0].min()))


def cumulative_match(scores: np.ndarray, probes: np.ndarray, references: np.ndarray) -> np.ndarray:
    """For each rank, the share of probes whose finger comes no later; ties count against it.

    `scores` is probes by references, and the other two hold their fingers. Probes whose finger has
    no reference are left out.
    """
    order = np.argsort(references, kind="stable")
    fingers, starts = np.unique(references[order], return_index=True)
    mated = np.isin(probes, fingers)
    best = np.maximum.reduceat(scores[mated][:, order], starts, axis=1)
    own = best[np.arange(len(best)), np.searchsorted(fingers, probes[mated])]
    ranks = (best >= own[:, None]).sum(1)
    return np.cumsum(np.bincount(ranks, minlength=len(fingers) + 1)[1:]) / len(ranks)
