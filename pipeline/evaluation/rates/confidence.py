"""Confidence intervals by a bootstrap over fingers, since pairs of one finger err together."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import islice

import numpy as np

from ...input.operating_point import DEFAULT_THRESHOLD
from .error_rates import ErrorRates, rates_along, weighted_curve

RESAMPLED = (*(field.name for field in fields(ErrorRates)), "fnmr", "fmr")
"""The columns of `resampled_rates`. The last two are at the default threshold."""

_ROUNDS, _PAIRED_ROUNDS = 400, 1000
_BATCH = 200_000  # weights that are worked on at once


def resampled_rates(
    scores: np.ndarray, genuine: np.ndarray, fingers: np.ndarray | None, rounds: int = _ROUNDS
) -> np.ndarray:
    """The rates of each round. `fingers` holds both of each pair; without it pairs are drawn.

    The draws do not depend on the scores, so two systems' rounds on the same pairs are paired.
    """
    draws = islice(_of_pairs(genuine) if fingers is None else _of_fingers(genuine, fingers), rounds)
    curve_of, rates = weighted_curve(scores, genuine), []
    while batch := list(islice(draws, 1 + _BATCH // len(scores))):
        thresholds, fmr, fnmr = curve_of(np.array(batch))
        at = np.searchsorted(thresholds, DEFAULT_THRESHOLD)
        rates.append(np.column_stack([rates_along(fmr, fnmr), fnmr[:, at], fmr[:, at]]))
    return np.vstack(rates)


def interval(rounds: np.ndarray, trials: int | np.ndarray) -> np.ndarray:
    """The lower and the upper end of the middle 95%, for each column.

    A bootstrap cannot show errors that were never made. So the upper end is at least the rate that
    so many trials without an error fail to rule out.
    """
    low, high = np.quantile(rounds, [0.025, 0.975], axis=0)
    return np.array([low, np.maximum(high, 1 - 0.05 ** (1 / trials))])


def paired_test(
    first: np.ndarray, second: np.ndarray, genuine: np.ndarray, fingers: np.ndarray | None
) -> tuple[tuple[float, float], float]:
    """The 95% interval of the first scores' EER less the second's, and its two-sided p-value."""
    one, other = (
        resampled_rates(scores, genuine, fingers, _PAIRED_ROUNDS)[:, 0]
        for scores in (first, second)
    )
    differences = (one - other).round(12)
    low, high = np.quantile(differences, [0.025, 0.975]).tolist()
    against = min(np.count_nonzero(differences <= 0), np.count_nonzero(differences >= 0))
    return (low, high), min(2 * (int(against) + 1) / (_PAIRED_ROUNDS + 1), 1.0)


def _of_fingers(genuine: np.ndarray, fingers: np.ndarray) -> Iterator[np.ndarray]:
    """How often each pair counts when the fingers are drawn with replacement, without end."""
    rng, count, (first, second) = np.random.default_rng(0), fingers.max() + 1, fingers.T
    second = np.where(genuine, count, second)  # a finger that is always drawn once
    while True:
        drawn = np.append(np.bincount(rng.integers(count, size=count), minlength=count), 1)
        weight = drawn[first] * drawn[second]
        if 0 < weight @ genuine < weight.sum():
            yield weight


def _of_pairs(genuine: np.ndarray) -> Iterator[np.ndarray]:
    """Find the intervals when the pairs of either kind are drawn, as if they were independent."""
    rng = np.random.default_rng(0)
    while True:
        weight = np.zeros(len(genuine), int)
        for kind in (genuine, ~genuine):
            count = np.count_nonzero(kind)
            weight[kind] = np.bincount(rng.integers(count, size=count), minlength=count)
        yield weight
