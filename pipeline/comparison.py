"""Comparing prints: two of them, or many with many."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from .errors import RidgematchError, warn
from .extract import Template
from .input.advice import scale_advice
from .input.inspection import Inspection
from .input.operating_point import check_matcher, threshold_for
from .input.options import Dpi, ReadOptions
from .input.reading import read_usable, usable_template
from .input.sources import Source
from .match import Match, Transform, match
from .output.files import PathLike
from .parallel.executors import open_executor
from .parallel.scoring import score_grid


@dataclass(frozen=True)
class Comparison:
    """What `compare` returns. It is true if the prints match.

    Attributes:
        score: -10 log10 of the false match rate; 40 means 1 in 10,000.
        threshold: the score from which prints match.
        pairs: indices of the paired minutiae, in the first template and in the second.
        transform: the rigid motion that lays the first print on the second, at 500 dpi;
            None if they could not be aligned.
        warnings: what a user should know about either print.
    """

    score: float
    threshold: float
    pairs: tuple[tuple[int, int], ...] = field(repr=False)
    transform: Transform | None
    warnings: tuple[str, ...]
    _prints: tuple[Inspection, Inspection] = field(repr=False, compare=False)
    _history: tuple[int, ...] = field(repr=False)

    @property
    def is_match(self) -> bool:
        """Whether the score reaches the threshold."""
        return self.score >= self.threshold

    def __bool__(self) -> bool:
        # Otherwise `if compare(a, b):` would let everyone in.
        return self.is_match

    def plot(self, path: PathLike, *, force: bool = False) -> None:
        """Draw the pairs, the overlay and the score; the suffix chooses PNG, SVG, PDF or JPEG."""
        from .plots.comparison_sheet import comparison_sheet
        from .plots.saving import save_figure

        found = Match(self.score, self.pairs, self.transform, self._history)
        first, second = (one._subject() for one in self._prints)
        save_figure(comparison_sheet(first, second, found, self.threshold), path, force)


def compare(
    a: Source,
    b: Source,
    *,
    fmr: float | None = None,
    threshold: float | None = None,
    matcher: str = "default",
    dpi: Dpi | None = None,
    dpi_a: Dpi | None = None,
    dpi_b: Dpi | None = None,
) -> Comparison:
    """Decide whether two prints, each an image or a template, are of the same finger.

    Args:
        fmr: the false match rate to accept; 1e-4 by default.
        threshold: the same as a score, instead.
        matcher: `default` or `paper`.
        dpi: the resolution of both prints; `dpi_a` and `dpi_b` set it for one.
    """
    least = threshold_for(fmr, threshold)
    first = read_usable(a, ReadOptions(dpi if dpi_a is None else dpi_a), "first print")
    second = read_usable(b, ReadOptions(dpi if dpi_b is None else dpi_b), "second print")
    comparison = compare_inspected(first, second, least, matcher)
    warn(comparison.warnings)
    return comparison


def compare_inspected(
    first: Inspection, second: Inspection, threshold: float, matcher: str
) -> Comparison:
    """Compare two prints that are already read."""
    check_matcher(matcher)
    score, pairs, transform, history = match(first.template, second.template, matcher)
    warnings = tuple(dict.fromkeys(first.warnings + second.warnings))
    in_doubt = {first.dpi_source, second.dpi_source} & {"assumed", "from the file"}
    if score < threshold and in_doubt and not any("--dpi" in warning for warning in warnings):
        warnings += tuple(filter(None, [scale_advice(first.template, second.template)]))
    return Comparison(score, threshold, pairs, transform, warnings, (first, second), history)


def score_matrix(
    probes: Iterable[Source],
    candidates: Iterable[Source],
    *,
    matcher: str = "default",
    jobs: int | None = None,
) -> np.ndarray:
    """The score of every probe (rows) against every candidate (columns), as `compare` gives it.

    Args:
        probes, candidates: templates, or anything that `extract_template` takes.
        jobs: threads; by default one a core.
    """
    check_matcher(matcher)
    warnings: list[str] = []
    with open_executor(jobs) as executor:
        rows = _templates(probes, "probe", warnings)
        columns = rows if candidates is probes else _templates(candidates, "candidate", warnings)
        warn(warnings)
        wanted = np.broadcast_to(True, (len(rows), len(columns)))
        return score_grid(rows, columns, wanted, matcher, executor)[0]


def _templates(sources: Iterable[Source], role: str, warnings: list[str]) -> list[Template]:
    if isinstance(sources, str | bytes) or not isinstance(sources, Iterable):
        raise RidgematchError(f"{role}s must be a list, even of one")
    templates = []
    for index, source in enumerate(sources):
        if isinstance(source, Template):
            templates.append(usable_template(source, f"{role} {index}"))
        else:
            inspection = read_usable(source, ReadOptions(), f"{role} {index}")
            templates.append(inspection.template)
            warnings += inspection.warnings
    return templates
