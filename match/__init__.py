"""Templates to scores. The outlines are `scoring.default_matcher` and `paper.matcher`."""

from .many_pairs import score_pairs
from .one_pair import Match, Transform, match
from .scoring.scores import MATCHERS

__all__ = ["MATCHERS", "Match", "Transform", "match", "score_pairs"]
