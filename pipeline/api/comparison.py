"""Comparing prints: two of them, or many with many."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import RidgematchError, warn
from ..input.operating_point import OperatingPoint
from ..input.options import Dpi, ReadOptions
from ..input.sources import Source, Sources
from ..match import Transform
from ..match.people.fusion import Agreement
from ..notices import Code, Line, python_terms, worded
from ..operations import as_json
from ..operations import compare as comparing
from ..operations import score_matrix as scoring
from ..output.files import Target
from ..output.plain_data import Result, described


@dataclass(frozen=True)
class Comparison(Result):
    """The decision on two prints, as `compare` returns it. It is true only if they match.

    A pickled comparison leaves both prints behind, so it can be queued or cached, but not drawn.

    Attributes
    ----------
    score
        -10 log10 of the false match rate; 40 means 1 in 10,000.
    threshold
        The score from which prints match.
    pairs
        Indices of the paired minutiae, in the first template and in the second.
    transform
        The rigid motion that lays the first print on the second, at 500 dpi; None if they could not
        be aligned.
    warnings
        What a user should know about either print.
    prints
        Which print of each file decided, as indices into `extract_templates`.
    agreed
        The fingers that agreed, the best first, each with `prints`, `fingers` and `score`.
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

        Parameters
        ----------
        path
            A path, whose suffix chooses PNG, SVG, PDF or JPEG; or an open binary file.
        force
            Whether to overwrite an existing file.

        Returns
        -------
        matplotlib.figure.Figure or None
            The figure, if no path is given.

        Raises
        ------
        RidgematchError
            If the file cannot be written, or the comparison has been pickled.
        """
        from ..plots.saving import delivered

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

    Parameters
    ----------
    a, b
        Each is a source as for `extract_template`, or a list of up to 64 of them.
    fmr
        The false match rate to accept; 1e-4 by default.
    threshold
        The score from which prints match, in place of `fmr`.
    matcher
        `default`, `paper` or a `PaperMatcher`.
    dpi, raw, view, finger, m1, capture
        How to read both sides, as for `extract_template`.
    dpi_a, dpi_b, view_a, view_b, capture_a, capture_b
        The same, for one side alone.

    Returns
    -------
    Comparison
        The score and how it came about. It is true only if the prints match.

    Raises
    ------
    RidgematchError
        If a file cannot be read or shows no usable finger, or an option is wrong.

    Warns
    -----
    RidgematchWarning
        If a print is poor, or its resolution is in doubt.

    Examples
    --------
    >>> result = rm.compare("samples/synthetic/101_1.png", "samples/synthetic/101_2.png")
    >>> result.is_match, result.threshold
    (True, 40.0)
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
    """Score every probe against every candidate, exactly as `compare` would.

    Parameters
    ----------
    probes, candidates
        Templates, or anything that `extract_template` takes.
    matcher
        `default`, `paper` or a `PaperMatcher`.
    jobs
        How many threads to use; by default one for each core.
    dpi, raw, view, finger, m1, capture
        How to read the files, as for `extract_template`.

    Returns
    -------
    numpy.ndarray
        The scores, with a row for each probe and a column for each candidate.

    Raises
    ------
    RidgematchError
        If a file cannot be read or shows no usable finger, or an option is wrong.

    Examples
    --------
    >>> others = ["samples/synthetic/101_2.png", "samples/synthetic/104_1.png"]
    >>> (rm.score_matrix(["samples/synthetic/101_1.png"], others) >= 40).tolist()
    [[True, False]]
    """
    options = ReadOptions(dpi, raw, view, m1, finger, capture=capture)
    return scoring.score_matrix(probes, candidates, options, matcher, jobs, warn)
