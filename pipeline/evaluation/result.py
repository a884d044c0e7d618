"""The result of an evaluation."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..files import PathLike, write_file
from ..inspection import Inspection
from ..read_options import ReadOptions
from .error_rates import ErrorRates

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"\s*[=+\-@'].*|[\t\r].*|[\d\s.,:/%eE+-]+|true|false", re.IGNORECASE | re.DOTALL
)


@dataclass(frozen=True)
class Run:
    """What a report needs to look at the prints again."""

    folder: Path
    options: ReadOptions
    fingers: np.ndarray  # a number for each file
    inspections: list[Inspection | None]  # None where enrolment failed
    paper_eer: float | None  # the paper's figure, if this is one of its databases


@dataclass(frozen=True, eq=False)
class Evaluation(ErrorRates):
    """What `evaluate` returns. The rates are fractions from 0 to 1.

    Attributes:
        eer: the equal error rate.
        fmr100, fmr1000, zero_fmr: the lowest FNMR with FMR at most 1%, at most 0.1%, exactly 0.
        zero_fnmr: the lowest FMR with FNMR exactly 0.
        files: names within the folder.
        pairs: one row of two indices into `files` for each comparison.
        genuine, scores: one value for each row of `pairs`.
        failures: one line for each file that failed to enrol; it scores 0 against everything.
        warnings: files passed over, poor prints, doubtful resolutions.
        extraction_seconds, comparison_seconds: for one file and one pair, on one core.
    """

    name: str
    protocol: str
    matcher: str
    files: tuple[str, ...] = field(repr=False)
    pairs: np.ndarray = field(repr=False)
    genuine: np.ndarray = field(repr=False)
    scores: np.ndarray = field(repr=False)
    failures: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    extraction_seconds: float
    comparison_seconds: float
    _run: Run = field(repr=False)

    def save_scores(self, path: PathLike, *, force: bool = False) -> None:
        """Write a CSV file with the columns probe, candidate, genuine and score."""
        write_file(Path(path), scores_csv([self]), force)

    def save_report(self, path: PathLike, *, prints: bool = True, force: bool = False) -> None:
        """Write one self-contained HTML page; without `prints` it shows no fingerprint."""
        from .report import report_html

        write_file(Path(path), report_html([self], prints), force)


def scores_csv(evaluations: Sequence[Evaluation]) -> bytes:
    """With several databases, each file name starts with its database's."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["probe", "candidate", "genuine", "score"])
    for evaluation in evaluations:
        prefix = f"{evaluation.name}/" if len(evaluations) > 1 else ""
        names = np.array([_as_text(prefix + name) for name in evaluation.files], object)
        columns = *names[evaluation.pairs.T], evaluation.genuine.astype(int), evaluation.scores
        writer.writerows(zip(*(column.tolist() for column in columns), strict=True))
    return text.getvalue().encode(errors="backslashreplace")


def _as_text(name: str) -> str:
    return f"'{name}" if _NOT_TEXT.fullmatch(name) else name
