"""The result of an evaluation."""

from dataclasses import dataclass
from pathlib import Path

from ..output.files import PathLike, write_file
from .measurements import Measurements
from .score_file import scores_csv


@dataclass(frozen=True, eq=False)
class Evaluation(Measurements):
    """What `evaluate` returns: the attributes of `Measurements`, and two ways to save them."""

    def save_scores(self, path: PathLike, *, force: bool = False) -> None:
        """Write a CSV file with the columns probe, candidate, genuine and score."""
        write_file(Path(path), scores_csv([self]), force)

    def save_report(self, path: PathLike, *, prints: bool = True, force: bool = False) -> None:
        """Write one self-contained HTML page; without `prints` it shows no fingerprint."""
        from .report import report_html

        write_file(Path(path), report_html([self], prints), force)
