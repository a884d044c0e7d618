"""Comparing prints: two of them, or many with many."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .errors import RidgematchError, warn
from .input.operating_point import OperatingPoint
from .input.options import Dpi, ReadOptions
from .input.sources import Source, Sources
from .match import Transform
from .match.people.fusion import Agreement
from .notices import Code, Line, python_terms, worded
from .operations import as_json
from .operations import compare as comparing
from .operations import score_matrix as scoring
from .output.files import Target
from .output.plain_data import Result, described


@dataclass(frozen=True)
class Comparison(Result):
    """What `compare` returns. It is true if the prints match.

    Attributes:
        score: -10 log10 of the false match rate; 40 means 1 in 10,000.
        threshold: the score from which prints match.
        pairs: indices of the paired minutiae, in the first template and in the second.
        transform: the rigid motion that lays the first print on the second, at 500 dpi;
            None if they could not be aligned.
        warnings: what a user should know about either print.
        prints: which print of each file decided, as indices into `extract_templates`.
        agreed: the fingers that agreed, the best first, each with `prints`, `fingers` and `score`.

    A pickled comparison leaves both prints behind, so it can be queued or cached, but not drawn.
    """

    score: float
    threshold: float
    pairs: tuple[tuple[int, int], ...] = field(repr=False)
    transform: Transform | None
    warnings: tuple[Line, ...]
    prints: tuple[int, int] = field(repr=False, compare=False)
    agreed: tuple[Agreement, ...] = field(repr=False, compare=False)
    _compared: comparing.Compared | None = field(default=None, repr=False, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_compared": None}

    def __copy__(self) -> "Comparison":
        return self  # it cannot change, and a copy made through its state would lose the prints

    def __deepcopy__(self, _memo: object) -> "Comparison":
        return self

    @property
    def is_match(self) -> bool:
        """Whether the score reaches the threshold."""
        return self.score >= self.threshold

    def __bool__(self) -> bool:
        # Otherwise `if compare(a, b):` would let everyone in.
        return self.is_match

    def plot(self, path: Target = None, *, force: bool = False) -> Any:
        """Draw the pairs, the overlay and the score.

        Args:
            path: a path, whose suffix chooses PNG, SVG, PDF or JPEG; or an open binary file.
                Without one, the matplotlib figure is returned.
        """
        from .plots.saving import delivered

        if self._compared is None:
            raise RidgematchError(
                "a pickled comparison has no prints to draw; draw it before, or compare again",
                code=Code.BAD_OPTION,
            )
        return delivered(self._compared.figure(), path, force)

    def _repr_png_(self) -> bytes | None:
        if self._compared is None:
            return None
        self.plot(stream := io.BytesIO())
        return stream.getvalue()


def compare(
    a: Sources,
    b: Sources,
    *,
    fmr: float | None = None,
    threshold: float | None = None,
    matcher: str = "default",
    dpi: Dpi | None = None,
    dpi_a: Dpi | None = None,
    dpi_b: Dpi | None = None,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    view_a: int | None = None,
    view_b: int | None = None,
    finger: int | None = None,
    m1: bool = False,
    capture: str | None = None,
    capture_a: str | None = None,
    capture_b: str | None = None,
) -> Comparison:
    """Decide whether two prints, each an image or a template, are of the same finger.

    Either side may be a list of one person's prints, whose fingers then decide together.

    Args:
        fmr: the false match rate to accept; 1e-4 by default.
        threshold: the same as a score, instead.
        matcher: `default` or `paper`.
        dpi, raw, view, finger, m1, capture: as for `extract_template`, for both prints.
        dpi_a, dpi_b, view_a, view_b, capture_a, capture_b: the same for one of them.
    """
    result = comparing.compare(
        comparing.Side(a, "first print", dpi_a, view_a, capture_a),
        comparing.Side(b, "second print", dpi_b, view_b, capture_b),
        ReadOptions(dpi, raw, view, m1, finger, capture=capture),
        OperatingPoint(fmr, threshold, matcher),
    )
    warn(result.notices)
    score, pairs, transform, *_ = result.match
    (first, second), warnings = result.deciding, worded(result.notices)
    places = first.place, second.place
    answer = Comparison(
        score, result.threshold, pairs, transform, warnings, places, result.agreed, result
    )
    return described(answer, as_json.of_comparison(result, python_terms))


def score_matrix(
    probes: Iterable[Source],
    candidates: Iterable[Source],
    *,
    matcher: str = "default",
    jobs: int | None = None,
    dpi: Dpi | None = None,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    finger: int | None = None,
    m1: bool = False,
    capture: str | None = None,
) -> np.ndarray:
    """The score of every probe (rows) against every candidate (columns), as `compare` gives it.

    Args:
        probes, candidates: templates, or anything that `extract_template` takes.
        jobs: threads; by default one a core.
        dpi, raw, view, finger, m1, capture: as for `extract_template`, for all but templates.
    """
    options = ReadOptions(dpi, raw, view, m1, finger, capture=capture)
    return scoring.score_matrix(probes, candidates, options, matcher, jobs, warn)
