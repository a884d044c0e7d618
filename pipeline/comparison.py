"""Comparing two prints."""

from dataclasses import dataclass, field

from .advice import scale_advice
from .decision import check_matcher, threshold_for
from .errors import warn
from .files import PathLike
from .inspection import Inspection
from .match import Transform, match
from .read_options import Dpi, ReadOptions
from .reading import Source, read_usable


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
        from .plots import comparison_sheet, save_figure

        save_figure(comparison_sheet(self, *self._prints, self._history), path, force)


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
