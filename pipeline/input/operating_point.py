"""What a user can say about how to decide."""

import math
from numbers import Real

from ..errors import RidgematchError
from ..match import MATCHERS

DEFAULT_THRESHOLD = 40.0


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
