"""The report's tables of figures."""

from collections.abc import Sequence

import numpy as np

from ...notices.wording import counted
from .. import summary, thresholds
from ..measurements import Measurements
from ..rates.confidence import RESAMPLED, interval
from .markup import table, text

_CALIBRATION_SCORES = (20, 30, 40)
_TOO_FEW = "<small><mark>too few pairs</mark></small>"


def plain_table(cells: summary.Table) -> str:
    """Show one of `summary`'s tables as it is."""
    heading, *rows = ([text(cell) for cell in row] for row in cells)
    return table(heading, rows, "cards")


def rates_table(results: Sequence[Measurements]) -> str:
    """The rates, each with its interval below it."""
    heading, *rows = ([text(cell) for cell in row] for row in summary.rates_table(results))
    intervals = [result.intervals for result in results]
    intervals += map(_intervals_of_mean, summary.means(results).values())
    for row, own in zip(rows, intervals, strict=True):
        for column, rate in enumerate(summary.shown_rates(results), 1):
            if rate in own:
                low, high = (summary.percent(end)[:-1] for end in own[rate])
                row[column] += f"<small>{low}&ndash;{high}</small>"
    return table(heading, rows, "cards")


def calibration_table(titled: Sequence[tuple[Measurements, str]]) -> str:
    """How many impostors reached each score, against how many should."""

    def cell(result: Measurements, score: int) -> str:
        impostors = result.scores[~result.genuine]
        expected = len(impostors) * 10 ** (-score / 10)
        return f"{(impostors >= score).sum():,}<small>nominal {expected:,.1f}</small>"

    rows = (
        [text(title), *(cell(result, score) for score in _CALIBRATION_SCORES)]
        for result, title in titled
    )
    return table(["Impostors", *(f"Score {n}" for n in _CALIBRATION_SCORES)], rows, "cards")


def advice(result: Measurements, fmr: float) -> str:
    """Which threshold to use for the wanted rate, and for each of the usual ones."""
    usual = (thresholds.advice(result, rate) for rate in thresholds.USUAL_RATES if rate != fmr)
    items = "".join(f"<li>{text(line)}</li>" for line in usual)
    return f"<p class=notice>{text(thresholds.advice(result, fmr))}</p>\n<ul>{items}</ul>\n"


def thresholds_table(result: Measurements, fmr: float) -> str:
    """The errors at each of those thresholds, and at a few more."""
    rows = (
        [
            f"{point.label}{'' if point.is_shown else _TOO_FEW}",
            thresholds.written(point.threshold),
            f"{summary.percent(point.fmr)}<small>{counted(point.false_matches, 'pair')}</small>",
            f"{summary.percent(point.fnmr)}<small>{counted(point.misses, 'pair')}</small>",
        ]
        for point in thresholds.points_of(result, fmr)
    )
    return table(["For", "Threshold", "FMR", "FNMR"], rows)


def _intervals_of_mean(results: Sequence[Measurements]) -> dict[str, tuple[float, float]]:
    # Each is rolled by another step, so that the databases' draws are independent.
    rounds = np.mean([np.roll(one.resampled, n, 0) for n, one in enumerate(results)], axis=0)
    ends = interval(rounds, np.sum([result.trials for result in results], axis=0))
    return dict(zip(RESAMPLED, map(tuple, ends.T), strict=True))
