"""Either matcher's similarity, and from that the score."""

import numpy as np

from ..core.records import Prepared
from ..core.running import Outcome
from ..paper.matcher import paper_similarity
from .default_matcher import default_similarity
from .scale import score_of

MATCHERS = ("default", "paper")


def score_prepared(
    prepared: Prepared, pairs: np.ndarray, matcher: str, with_ridges: bool
) -> Outcome:
    """The score of each pair of indices into `prepared`."""
    similarity, fit = similarities(prepared, pairs, matcher, with_ridges)
    return Outcome(score_of(similarity, scale_name(matcher, with_ridges)), fit)


def similarities(prepared: Prepared, pairs: np.ndarray, matcher: str, with_ridges: bool) -> Outcome:
    """What a matcher says before the score scale is applied."""
    if matcher == "paper":
        return paper_similarity(prepared, pairs)
    return default_similarity(prepared, pairs, with_ridges)


def scale_name(matcher: str, with_ridges: bool) -> str:
    """Each matcher has one scale for whole templates and one for minutiae only."""
    return f"{matcher} with ridges" if with_ridges else f"{matcher} with minutiae only"
