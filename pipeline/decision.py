"""The operating point, and what a score means."""

import math
from numbers import Real

from .errors import RidgematchError
from .match import MATCHERS

DEFAULT_THRESHOLD = 40.0
MEASURED_UP_TO = 40.0  # the scale is extrapolated above this score


def threshold_for(fmr: float | None, threshold: float | None, comparisons: int = 1) -> float:
    """The score at which any of so many strangers matches with chance `fmr`, or `threshold`."""
    if threshold is not None:
        if fmr is not None:
            raise RidgematchError("give a false match rate or a threshold, not both")
        if not (isinstance(threshold, Real) and 0 <= threshold < math.inf):
            raise RidgematchError(f"the threshold must be a score of 0 or more, not {threshold!r}")
        return float(threshold)
    if fmr is not None and not (isinstance(fmr, Real) and 0 < fmr < 1):
        raise RidgematchError(
            f"the false match rate must lie between 0 and 1, as 1e-4 does, not {fmr!r}"
        )
    single = DEFAULT_THRESHOLD if fmr is None else -10 * math.log10(fmr)
    return single + 10 * math.log10(max(comparisons, 1))


def check_matcher(matcher: str) -> None:
    """Refuse a matcher that does not exist."""
    if matcher not in MATCHERS:
        raise RidgematchError(f"unknown matcher {matcher!r}; choose from {', '.join(MATCHERS)}")


def meaning(score: float) -> str:
    """A score in plain words."""
    if score < 3:
        return "Most pairs of different fingers look this alike."
    if score > MEASURED_UP_TO + 20:
        return "Different fingers look this alike less than once in a million pairs (extrapolated)."
    pairs = float(f"{10 ** (score / 10):.2g}")
    caveat = " (extrapolated)" if score > MEASURED_UP_TO else ""
    return f"Different fingers look this alike about once in {pairs:,.0f} pairs{caveat}."


def shown(score: float) -> str:
    """To one decimal, rounded down, so that a near miss never reads as the threshold."""
    return f"{math.floor(score * 10 + 1e-9) / 10:.1f}"
