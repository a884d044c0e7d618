"""Error rates as the FVC competitions define them. A pair matches at or above the threshold."""

from collections.abc import Callable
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
    return weighted_curve(scores, genuine)(np.ones(len(scores), int))


def weighted_curve(scores: np.ndarray, genuine: np.ndarray) -> Callable[[np.ndarray], Curve]:
    """Make the curve a function of how often each pair counts; each row of counts gives one."""
    thresholds, ranked = np.append(np.unique(scores), np.inf), np.argsort(scores)
    kinds = ranked[~genuine[ranked]], ranked[genuine[ranked]]
    places = [np.searchsorted(scores[kind], thresholds) for kind in kinds]

    def curve(weights: np.ndarray) -> Curve:
        below = []
        for kind, place in zip(kinds, places, strict=True):
            sums = np.insert(weights.take(kind, -1).cumsum(-1), 0, 0, -1)
            below.append((sums / sums[..., -1:]).take(place, -1))
        return Curve(thresholds, 1 - below[0], below[1])

    return curve


def error_rates(curve: Curve) -> ErrorRates:
    """The figures that sum a curve up."""
    return ErrorRates(*rates_along(curve.fmr[None], curve.fnmr[None])[0].tolist())


def rates_along(fmr: np.ndarray, fnmr: np.ndarray) -> np.ndarray:
    """The fields of `ErrorRates` for the curve in each row.

    The EER is taken at the better of the two thresholds either side of the crossing.
    """
    rows, after = np.arange(len(fmr)), (fnmr >= fmr).argmax(1)
    before = after - (fnmr[rows, after] != fmr[rows, after])
    eer = np.min([fmr[rows, side] + fnmr[rows, side] for side in (before, after)], axis=0) / 2
    at_most = [fnmr[rows, (fmr <= limit + 1e-12).argmax(1)] for limit in (0.01, 0.001, 0)]
    return np.column_stack([eer, *at_most, fmr[rows, (fnmr > 0).argmax(1) - 1]])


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
