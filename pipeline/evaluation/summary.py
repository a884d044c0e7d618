"""The tables of results, for the terminal and the report alike.

The results are those of one system on several databases, or of several systems on each in turn.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ..notices.wording import counted
from .measurements import Measurements
from .paper_table import SET_A_FILES
from .systems import Difference, difference

RATES = {
    "eer": "EER",
    "fmr100": "FMR100",
    "fmr1000": "FMR1000",
    "zero_fmr": "ZeroFMR",
    "zero_fnmr": "ZeroFNMR",
}
AT_THRESHOLD = {"fnmr": "FNMR@40", "fmr": "FMR@40"}
_LEVEL = 0.05  # the p-value below which two systems are said to differ

Table = list[list[str]]
"""A heading, and then the rows."""


class Contrast(NamedTuple):
    """A system against the first one, on one database."""

    result: Measurements
    baseline: Measurements
    difference: Difference


def shown_rates(results: Sequence[Measurements]) -> dict[str, str]:
    """The attributes that all these results have, each with its title."""
    at_threshold = AT_THRESHOLD if all(result.run.is_nominal for result in results) else {}
    return RATES | at_threshold | ({"rank1": "Rank 1"} if all(one.cmc for one in results) else {})


def by_system(results: Sequence[Measurements]) -> dict[str, list[Measurements]]:
    """The results of each system. If none are compared, the only one has an empty name."""
    systems = defaultdict(list)
    for result in results:
        systems[result.run.system].append(result)
    return dict(systems)


def titles(results: Sequence[Measurements]) -> list[str]:
    """What tells each result from the others."""
    if len(by_system(results)) == len(results) > 1:
        return [result.run.system for result in results]
    return [_with_system(result.name, result.run.system) for result in results]


def means(results: Sequence[Measurements]) -> dict[str, list[Measurements]]:
    """The title of each row of means, and what it averages. Systems are never averaged."""
    systems = by_system(results).items()
    return {_with_system("Mean", name): own for name, own in systems if len(own) > 1}


def mean_rate(results: Sequence[Measurements], rate: str) -> float:
    """Each database counts the same."""
    return fmean(getattr(result, rate) for result in results)


def rates_table(results: Sequence[Measurements]) -> Table:
    """A row for each result, and then the rows of means."""
    rates = shown_rates(results)
    rows = [*zip(titles(results), ([one] for one in results), strict=True), *means(results).items()]
    return [
        [_first_heading(results), *rates.values()],
        *([title, *(percent(mean_rate(own, rate)) for rate in rates)] for title, own in rows),
    ]


def counts_table(results: Sequence[Measurements]) -> Table:
    """The pairs of each result, and unless only scores are known, its failures and its times."""
    heading = [_first_heading(results), "Genuine", "Impostor", "FTE", "ms/file", "us/pair"]
    rows = [
        [
            title,
            f"{result.genuine.sum():,}",
            f"{(~result.genuine).sum():,}",
            str(len(result.failures)),
            f"{result.extraction_seconds * 1e3:.1f}",
            f"{result.comparison_seconds * 1e6:.0f}",
        ]
        for title, result in zip(titles(results), results, strict=True)
    ]
    width = len(heading) if all(result.run.inspections for result in results) else 3
    return [row[:width] for row in (heading, *rows)]


def summary_table(results: Sequence[Measurements]) -> Table:
    """Join those two tables, with the paper's figure if it has one."""
    counts = [row[1:] for row in counts_table(results)]
    if paper_table(results):
        papers = (f"{one.run.paper.eer:.3%}" if one.run.paper else "" for one in results)
        counts = [[*row, eer] for row, eer in zip(counts, ["Paper's EER", *papers], strict=True)]
    counts += [[""] * len(counts[0])] * len(means(results))
    return [left + right for left, right in zip(rates_table(results), counts, strict=True)]


def paper_table(results: Sequence[Measurements]) -> Table:
    """The paper's table with our figures beside its own, for its matcher or its set; else empty."""
    rows = [
        [
            _with_system(paper.dataset, result.run.system),
            paper.image_size,
            f"{paper.milliseconds:.2f}",
            f"{result.comparison_seconds * 1e3:.2f}",
            *(f"{100 * eer:#.3g}" for eer in (paper.eer, result.eer)),
        ]
        for result in results
        if (paper := result.run.paper)
        and (len(result.files) == SET_A_FILES or str(result.matcher) == "paper")
    ]
    heading = ["Dataset", "Image Size", "Comparison Time (ms)", "Ours (ms)", "EER (%)", "Ours (%)"]
    return [heading, *rows] if rows else []


def paper_note(results: Sequence[Measurements]) -> str:
    """What the paper's table was measured with."""
    note = "The paper's figures are on set A (800 files), protocol all, and a Core i7-3930K."
    if any(
        one.run.paper
        and (len(one.files), one.protocol, one.run.enrolled) != (SET_A_FILES, "all", 0)
        for one in results
    ):
        note += " Figures on other sets or pairs are not comparable with them."
    return note


def contrasts(results: Sequence[Measurements]) -> list[Contrast]:
    """Test each later system against the first, on every database."""
    return [
        Contrast(result, baseline, difference(result, baseline))
        for baseline, *others in zip(*by_system(results).values(), strict=True)
        for result in others
    ]


def verdicts(results: Sequence[Measurements]) -> list[str]:
    """Put each of the paired tests into words."""
    lines = []
    for result, baseline, (eer, (low, high), p_value) in contrasts(results):
        where = f"{result.name}: " if means(results) else ""
        better = (result if eer < 0 else baseline).run.system
        lines.append(
            f"{where}EER of {result.run.system} less that of {baseline.run.system}: "
            f"{100 * eer:+.2f} points (95% interval {100 * low:+.2f} to {100 * high:+.2f}, "
            f"p = {p_value:.2g}), "
            + (f"so {better} is better." if p_value < _LEVEL and eer else "which may be chance.")
        )
    return lines


def footnote(results: Sequence[Measurements]) -> str:
    """What the table was measured with."""
    if not (of_prints := [result for result in results if result.run.inspections]):
        return "The scores are given; they are on no scale that is known here."
    matchers = " and ".join(dict.fromkeys(matcher_name(one.matcher) for one in of_prints))
    enrolled = of_prints[0].run.enrolled
    method = f"{counted(enrolled, 'capture')} of each finger enrolled" if enrolled else ""
    at_threshold = " @40: at the default threshold." if "fmr" in shown_rates(results) else ""
    return (
        f"{method or f'Protocol {of_prints[0].protocol}'}, matcher {matchers}.{at_threshold} "
        "FTE: failures to enrol."
    )


def groupings(results: Sequence[Measurements]) -> list[str]:
    """How the files of each database were taken, which a user should check."""
    lines = []
    for result in by_system(results)[results[0].run.system]:
        if not len(counts := np.bincount(result.run.fingers)):
            lines.append(f"{result.name}: the fingers are not known.")
            continue
        least = f"{counts.min()} to " if counts.min() < counts.max() else ""
        each = least + counted(counts.max(), "impression")
        lines.append(f"{result.name}: {counted(len(counts), 'finger')}, {each} each.")
    return lines


def matcher_name(matcher: str) -> str:
    """Name it with its parameters, if they were changed."""
    return repr(matcher) if getattr(matcher, "changed", None) else str(matcher)


def percent(rate: float) -> str:
    """A rate that is not zero never reads as zero."""
    return f"{rate:.2%}" if rate == 0 or rate >= 1e-4 else f"{100 * rate:.1g}%"


def _with_system(name: str, system: str) -> str:
    return f"{name} ({system})" if system else name


def _first_heading(results: Sequence[Measurements]) -> str:
    return "System" if results[0].run.system and not means(results) else "Database"
