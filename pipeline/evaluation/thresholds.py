"""From error rates to a decision: which threshold to choose, and which prints to refuse."""

import math
from numbers import Real
from typing import NamedTuple

import numpy as np

from ..errors import RidgematchError
from ..input.operating_point import DEFAULT_THRESHOLD
from ..notices import Code, Notice
from ..notices.wording import counted, shown_value
from .measurements import Measurements
from .rates.error_rates import error_curve

WANTED_FMR = 1e-4
USUAL_RATES = 0.01, 1e-3, 1e-4
_OTHER_RATES = 0.1, 1e-5, 1e-6
_TO_BE_SURE = 3  # times 1 / FMR pairs without a false match show that rate at 95%
_MOST_REJECTED = 0.5
_FIELDS = [("quality", int), ("rejected", float), ("fnmr", float), ("fmr", float)]


class Point(NamedTuple):
    """A threshold in the scores' own unit, and what happens at it."""

    label: str
    threshold: float
    false_matches: int
    misses: int
    fmr: float
    fnmr: float
    is_shown: bool = True  # false if the pairs are too few to show the FMR that it is for


def threshold_for(result: Measurements, fmr: float) -> float:
    """The most lenient one that lets in no more than this share of the impostors."""
    check_rate(fmr)
    impostors = np.sort(result.similarities[~result.genuine])
    if not (allowed := math.floor(fmr * len(impostors) + 1e-9)):
        raise RidgematchError.of(too_few(result, fmr))
    highest_out = impostors[-min(allowed + 1, len(impostors))]
    return result.run.sign * float(np.nextafter(highest_out, np.inf))


def check_rate(fmr: float) -> None:
    if not (isinstance(fmr, Real) and 0 < fmr < 1):
        cause = f"the false match rate must lie between 0 and 1, not {shown_value(fmr)}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)


def too_few(result: Measurements, fmr: float) -> Notice:
    count = int((~result.genuine).sum())
    cause = f"{counted(count, 'impostor pair')} are too few to show an FMR of {fmr:g}"
    return Notice(Code.TOO_FEW_PAIRS, cause, f"that takes {_needed(fmr):,} or more")


def is_enough(result: Measurements, fmr: float) -> bool:
    return bool((~result.genuine).sum() * fmr >= _TO_BE_SURE - 1e-9)


def point_at(result: Measurements, threshold: float, label: str = "") -> Point:
    matches = result.matches_at(threshold)
    false, missed = matches[~result.genuine], ~matches[result.genuine]
    return Point(label, threshold, int(false.sum()), int(missed.sum()), false.mean(), missed.mean())


def advised(result: Measurements, fmr: float) -> Point | None:
    """There is no advice if the data are too few."""
    return _for_rate(result, fmr) if is_enough(result, fmr) else None


def deciding(result: Measurements, fmr: float) -> Point:
    """The point at which a report counts wrong decisions."""
    if result.run.is_nominal:
        return point_at(result, DEFAULT_THRESHOLD, "Default")
    return advised(result, fmr) or _equal_errors(result)


def points_of(result: Measurements, fmr: float) -> list[Point]:
    """Give one threshold for each rate and those of note besides, the most lenient first."""
    points = [_equal_errors(result)]
    for rate in {*USUAL_RATES, *_OTHER_RATES, fmr}:
        if point := advised(result, rate):
            points.append(point)
        elif result.run.is_nominal:
            points.append(_nominal(result, rate))
        elif rate * (~result.genuine).sum() >= 1 - 1e-9:
            points.append(_for_rate(result, rate)._replace(is_shown=False))
    if result.run.is_nominal and DEFAULT_THRESHOLD not in [one.threshold for one in points]:
        points.append(deciding(result, fmr))
    return sorted(points, key=lambda one: (result.run.sign * one.threshold, one.label))


def advice(result: Measurements, fmr: float) -> str:
    """Which threshold to use for that rate, in words."""
    if point := advised(result, fmr):
        side = "below" if result.run.sign < 0 else "above"
        return (
            f"For an FMR of {fmr:g}, accept scores at or {side} {written(point.threshold)}. That "
            f"rejected {point.fnmr:.2%} of the genuine pairs here."
        )
    if not result.run.is_nominal:
        return f"{too_few(result, fmr).worded()}."
    point, impostors = _nominal(result, fmr), int((~result.genuine).sum())
    # At over three standard errors, even few pairs refute the scale.
    is_refuted = point.false_matches > fmr * impostors + 3 * math.sqrt(fmr * impostors) + 1
    if is_refuted:
        return (
            f"For an FMR of {fmr:g}, the nominal threshold of {written(point.threshold)} is too "
            f"low, as it let in {point.false_matches:,} of {impostors:,} impostor pairs; they are "
            "too few to find a better one."
        )
    return (
        f"For an FMR of {fmr:g}, keep to the nominal threshold of {written(point.threshold)}, as "
        f"{counted(impostors, 'impostor pair')} are too few to check it; that takes "
        f"{_needed(fmr):,}."
    )


def written(threshold: float) -> str:
    """Keep all its digits, so that it decides as it did where the errors were counted."""
    return repr(float(threshold) + 0.0).removesuffix(".0")


def _needed(fmr: float) -> int:
    return math.ceil(_TO_BE_SURE / fmr - 1e-6)


def _nominal(result: Measurements, fmr: float) -> Point:
    threshold = math.ceil(-100 * math.log10(fmr) - 1e-6) / 10
    return point_at(result, threshold, f"{_label(fmr)}, nominal")._replace(is_shown=False)


def _label(fmr: float) -> str:
    return f"FMR {np.format_float_positional(100 * fmr, 6, fractional=False, trim='-')}%"


def _for_rate(result: Measurements, fmr: float) -> Point:
    """Rounded toward the strict side, so that the figure that is shown can be used."""
    exact = result.run.sign * threshold_for(result, fmr)
    step = 10.0 ** (math.floor(math.log10(np.ptp(result.scores) or 1)) - 3)
    rounded = float(f"{(math.floor(exact / step + 1e-6) + 1) * step:.12g}")
    return point_at(result, result.run.sign * rounded, _label(fmr))


def _equal_errors(result: Measurements) -> Point:
    """Rounded down to as few decimals as leave every decision as it is."""
    thresholds, fmr, fnmr = error_curve(result.similarities, result.genuine)
    best = int(np.maximum(fmr, fnmr)[:-1].argmin())
    exact, below = float(thresholds[best]), thresholds[best - 1] if best else -np.inf
    rounded = (math.floor(exact * 10**digits) / 10**digits for digits in range(16))
    shortest = next((one for one in rounded if below < one <= exact), exact)
    return point_at(result, result.run.sign * shortest, "Equal errors")


def rejection_curve(result: Measurements, threshold: float) -> np.recarray | None:
    """A record for each least quality, at that threshold. None if only scores are known.

    A pair goes with its poorer print. With several captures enrolled, only probes are rejected.
    """
    if not result.run.inspections:
        return None
    quality = np.array([one.quality if one else 0 for one in result.run.inspections])
    judged = result.pairs[:, :1] if result.run.enrolled else result.pairs
    of_prints, of_pairs = quality[np.unique(judged)], quality[judged].min(1)
    matches, rows = result.matches_at(threshold), []
    for least in np.unique(of_prints):
        rejected, kept = np.mean(of_prints < least), of_pairs >= least
        mates, impostors = matches[kept & result.genuine], matches[kept & ~result.genuine]
        if rejected <= _MOST_REJECTED and len(mates) and len(impostors):
            rows.append((least, rejected, np.mean(~mates), np.mean(impostors)))
    return np.array(rows, _FIELDS).view(np.recarray)
