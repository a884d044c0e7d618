"""Either matcher's similarity, and from that the score."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .core.records import Prepared
from .core.running import PairValues
from .core.settings import SETTINGS, MatchSettings
from .default_matcher import default_similarity
from .paper_matcher import paper_similarity
from .scoring.classifier import MINUTIA, RIDGE
from .scoring.scale import score_of
from .small_matcher import small_similarity

MATCHERS = ("default", "paper")
SMALL_SCALE = "default with a small print"

SIMILARITIES: dict[str, Callable[[Prepared, np.ndarray], PairValues]] = {
    "default with ridges": partial(default_similarity, kind=RIDGE),
    "default with minutiae only": partial(default_similarity, kind=MINUTIA),
    SMALL_SCALE: small_similarity,
    "paper with ridges": paper_similarity,
    "paper with minutiae only": paper_similarity,
}
"""By the name of each score scale, the similarity that it is for."""


def score_prepared(
    prepared: Prepared, pairs: np.ndarray, matcher: str, with_ridges: bool
) -> PairValues:
    """The score of each pair of indices into `prepared`."""
    usual = f"{matcher} with {'ridges' if with_ridges else 'minutiae only'}"
    if str(matcher) == "paper":
        similarity, last = paper_similarity(prepared, pairs, *paper_parameters(matcher))
        return PairValues(score_of(similarity, usual), last)
    if not prepared.prints["is_small"].any():
        return _scores(prepared, pairs, usual)
    small, scores, fit = are_small(prepared.prints, pairs), np.zeros(len(pairs)), None
    for scale, chosen in ((usual, ~small), (SMALL_SCALE, small)):
        if chosen.any():
            scores[chosen], last = _scores(prepared, pairs[chosen], scale)
            fit = last if chosen[-1] else fit
    patches = SETTINGS.patch_margin * prepared.prints["is_small"][pairs].all(1)
    has_scrap = (prepared.prints["area"][pairs] <= SETTINGS.scrap_area).any(1)
    scraps = SETTINGS.scrap_margin * (small & has_scrap)
    return PairValues(scores - np.maximum(patches, scraps) * np.minimum(scores / 20, 1), fit)


def paper_parameters(matcher: str | None) -> tuple[MatchSettings, bool]:
    """The settings that the name `paper` may carry, and whether it is the literal matcher."""
    return getattr(matcher, "settings", SETTINGS), getattr(matcher, "literal", False)


def are_small(prints: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Tell for each pair whether both prints are small, or either is very small."""
    small = prints["is_small"]
    very_small = small & (prints["area"] <= SETTINGS.very_small_area)
    return small[pairs].all(1) | very_small[pairs].any(1)


def _scores(prepared: Prepared, pairs: np.ndarray, scale: str) -> PairValues:
    similarity, fit = SIMILARITIES[scale](prepared, pairs)
    return PairValues(score_of(similarity, scale), fit)
