"""Comparing prints: two of them, or many with many."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from .errors import RidgematchError, warn
from .extract import Template
from .input.advice.decisions import NoMatch, rescaled_remark
from .input.inspection import Contents, Inspection
from .input.operating_point import OperatingPoint, check_matcher
from .input.options import Dpi, ReadOptions
from .input.reading import read_all_usable, usable_template
from .input.sources.opening import Bytes, Source
from .match import Match, Transform, match
from .match.scoring.scale import best_of
from .output.files import PathLike
from .parallel.executors import Executor, open_executor
from .parallel.scoring import score_files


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
    _inspections: tuple[Inspection, Inspection] = field(repr=False, compare=False)
    _match: Match = field(repr=False)

    @property
    def is_match(self) -> bool:
        """Whether the score reaches the threshold."""
        return self.score >= self.threshold

    @property
    def prints(self) -> tuple[int, int]:
        """Which print of each file decided, as indices into `extract_templates`."""
        return self._inspections[0]._place, self._inspections[1]._place

    def __bool__(self) -> bool:
        # Otherwise `if compare(a, b):` would let everyone in.
        return self.is_match

    def plot(self, path: PathLike, *, force: bool = False) -> None:
        """Draw the pairs, the overlay and the score; the suffix chooses PNG, SVG, PDF or JPEG."""
        from .plots.saving import save_figure

        save_figure(self._figure(), path, force)

    def _figure(self) -> Any:
        from .plots.comparison_sheet import comparison_sheet

        first, second = (one._subject() for one in self._inspections)
        return comparison_sheet(
            first, second, self._match._replace(score=self.score), self.threshold
        )

    def _document(self) -> dict[str, Any]:
        """As JSON, for the command line and the service."""
        return {
            "match": self.is_match,
            "score": self.score,
            "threshold": self.threshold,
            "pairs": len(self.pairs),
            "transform": self.transform and self.transform._asdict(),
            "quality": [one.quality for one in self._inspections],
            "prints": self.prints,
            "fingers": [one.template.finger for one in self._inspections],
            "warnings": self.warnings,
        }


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
    point = OperatingPoint(fmr, threshold, matcher)
    first = read_all_usable(a, ReadOptions(dpi if dpi_a is None else dpi_a), "first print")
    second = read_all_usable(b, ReadOptions(dpi if dpi_b is None else dpi_b), "second print")
    comparison = compare_contents(first, second, point)
    warn(comparison.warnings)
    return comparison


def compare_contents(first: Contents, second: Contents, point: OperatingPoint) -> Comparison:
    """Compare two files that are read already: the best pair of their prints decides."""
    tried = list(product(first.prints, second.prints))
    matches = [match(a.template, b.template, point.matcher) for a, b in tried]
    found, (a, b) = max(zip(matches, tried, strict=True), key=lambda one: one[0].score)
    score, least = float(best_of(np.array(found.score), len(tried))), point.threshold_for()
    if score >= least:
        advice = rescaled_remark(a, b, found.scale)
    else:
        advice = NoMatch(a, [b.template], least, point.matcher, "--dpi-a").advice()
        advice = advice or NoMatch(b, [a.template], least, point.matcher, "--dpi-b").advice(
            with_mirror=False
        )
    warnings = tuple(dict.fromkeys([*point.warnings, *first.warnings, *second.warnings, *advice]))
    return Comparison(score, least, found.pairs, found.transform, warnings, (a, b), found)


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
        read = partial(_prints_of_each, executor=executor, warnings=warnings)
        rows = read(probes, "probe")
        columns = rows if candidates is probes else read(candidates, "candidate")
        warn(warnings)
        return score_files(rows, columns, matcher, executor)


def _prints_of_each(
    sources: Iterable[Source], role: str, executor: Executor, warnings: list[str]
) -> list[list[Template]]:
    if (
        isinstance(sources, str | Bytes)
        or hasattr(sources, "read")
        or not isinstance(sources, Iterable)
    ):
        raise RidgematchError(f"{role}s must be a list, even of one")
    # A stream has one position, and a generator may fill the same file or array again.
    can_share = isinstance(sources, Sequence) and all(
        isinstance(one, str | os.PathLike | Bytes | np.ndarray) for one in sources
    )
    named = ((source, f"{role} {index}") for index, source in enumerate(sources))
    files = []
    for templates, remarks in executor.map(_read, named) if can_share else map(_read, named):
        files.append(templates)
        warnings += remarks
    return files


def _read(named: tuple[Source, str]) -> tuple[list[Template], Sequence[str]]:
    """The prints of a source, and the warnings."""
    source, name = named
    if isinstance(source, Template):
        return [usable_template(source, name)], ()
    contents = read_all_usable(source, ReadOptions(), name)
    return contents.templates, contents.warnings
