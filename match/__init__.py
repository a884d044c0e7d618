"""Two templates to a score. Start reading at `default.match` or `paper.match`."""

from .matcher import MATCHERS, Match, Transform, match, score_pairs

__all__ = ["MATCHERS", "Match", "Transform", "match", "score_pairs"]
