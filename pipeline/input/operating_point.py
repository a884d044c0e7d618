"""What a user can say about how to decide."""

import math
from dataclasses import dataclass
from numbers import Real

from ..errors import RidgematchError
from ..match import MATCHERS
from ..notices import Code, Notice, phrase
from ..notices.wording import shown_value

DEFAULT_THRESHOLD = 40.0


@dataclass(frozen=True)
class OperatingPoint:
    """A false match rate or else a threshold, and the matcher."""

    fmr: float | None = None
    threshold: float | None = None
    matcher: str = "default"

    def __post_init__(self) -> None:
        fmr, threshold = self.fmr, self.threshold
        if fmr is not None and threshold is not None:
            raise RidgematchError(
                "give a false match rate or a threshold, not both", code=Code.BAD_OPTION
            )
        if threshold is not None and not (
            isinstance(threshold, Real)
            and not isinstance(threshold, bool)
            and 0 <= threshold < math.inf
        ):
            raise RidgematchError(
                f"the threshold must be a score of 0 or more, not {shown_value(threshold)}",
                code=Code.BAD_OPTION,
            )
        if fmr is not None and not (isinstance(fmr, Real) and 0 < fmr < 1):
            raise RidgematchError(
                "the false match rate must lie between 0 and 1, as 1e-4 does, not "
                f"{shown_value(fmr)}",
                code=Code.BAD_OPTION,
            )
        check_matcher(self.matcher)

    def threshold_for(self, comparisons: int = 1) -> float:
        """The score at which any of so many impostors matches with chance `fmr`, or `threshold`."""
        if self.threshold is not None:
            return float(self.threshold)
        single = DEFAULT_THRESHOLD if self.fmr is None else -10 * math.log10(self.fmr)
        return single + 10 * math.log10(max(comparisons, 1))

    @property
    def notices(self) -> tuple[Notice, ...]:
        """A rate given as a threshold would open the door."""
        if self.threshold is None or self.threshold >= 1:
            return scale_notices(self.matcher)
        cause = (
            f"a threshold of {self.threshold:g} lets impostors match, since it is a score, 40 by "
            "default"
        )
        return (
            Notice(Code.LOW_THRESHOLD, cause, phrase("for a false match rate use {fmr}")),
            *scale_notices(self.matcher),
        )


def check_matcher(matcher: str) -> None:
    """Refuse a matcher that does not exist."""
    if not isinstance(matcher, str) or str(matcher) not in MATCHERS:
        raise RidgematchError(
            f"unknown matcher {shown_value(matcher)}; choose from {', '.join(MATCHERS)}",
            code=Code.BAD_OPTION,
        )


def scale_notices(matcher: str) -> tuple[Notice, ...]:
    """Warn if it is the paper's matcher with other parameters."""
    if not (changed := getattr(matcher, "changed", None)):
        return ()
    cause = f"with other values for {', '.join(changed)}, the score's scale no longer holds"
    return (Notice(Code.UNCALIBRATED, cause, "choose a threshold by an evaluation"),)
