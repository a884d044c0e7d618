"""Templates to scores.

The ways in are `one_pair`, `many_pairs` and `first_pass`; `people` fuses their scores. `matchers`
chooses among the three outlines: `default_matcher`, `small_matcher` and `paper_matcher`.
"""

from ..extract.core.not_a_function import point_callers_to
from .many_pairs import score_pairs
from .matchers import MATCHERS
from .one_pair import Match, Transform, match

__all__ = ["MATCHERS", "Match", "Transform", "match", "score_pairs"]

point_callers_to("compare", __name__)
