"""The table of results, for the terminal and the report alike."""

from collections.abc import Sequence
from statistics import fmean

from .measurements import Measurements

RATES = {
    "eer": "EER",
    "fmr100": "FMR100",
    "fmr1000": "FMR1000",
    "zero_fmr": "ZeroFMR",
    "zero_fnmr": "ZeroFNMR",
}
_SET_A_FILES = 800


def mean_rate(results: Sequence[Measurements], rate: str) -> float:
    """Each database counts the same."""
    return fmean(getattr(result, rate) for result in results)


def summary_table(results: Sequence[Measurements]) -> list[list[str]]:
    """A heading, a row for each database, and with several a row of means."""
    heading = ["Database", *RATES.values(), "Genuine", "Impostor", "FTE", "ms/file", "us/pair"]
    rows = [
        [
            result.name,
            *(f"{getattr(result, rate):.2%}" for rate in RATES),
            f"{result.genuine.sum():,}",
            f"{(~result.genuine).sum():,}",
            str(len(result.failures)),
            f"{result.extraction_seconds * 1e3:.1f}",
            f"{result.comparison_seconds * 1e6:.0f}",
        ]
        for result in results
    ]
    if _shows_paper(results):
        heading.append("Paper's EER")
        for row, result in zip(rows, results, strict=True):
            row.append(f"{result._run.paper_eer:.3%}" if result._run.paper_eer else "")
    if len(results) > 1:
        means = ["Mean", *(f"{mean_rate(results, rate):.2%}" for rate in RATES)]
        rows.append(means + [""] * (len(heading) - len(means)))
    return [heading, *rows]


def footnote(results: Sequence[Measurements]) -> str:
    """What the table was measured with."""
    note = f"Protocol {results[0].protocol}, matcher {results[0].matcher}. FTE: failures to enrol."
    if _shows_paper(results):
        note += " The paper's EER is on set A (800 files), protocol all."
        if any(r._run.paper_eer and len(r.files) != _SET_A_FILES for r in results):
            note += " Figures on other sets are not comparable with it."
    return note


def _shows_paper(results: Sequence[Measurements]) -> bool:
    return any(
        result._run.paper_eer and (len(result.files) == _SET_A_FILES or result.matcher == "paper")
        for result in results
    )
