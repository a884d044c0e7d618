"""Many pairs of templates: their scores alone."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..extract.template import KNOWN, Template
from .matchers import score_prepared
from .preparation.cache import prepare_all
from .preparation.rescaling import ScaleSearch, Trials


def score_pairs(templates: Sequence[Template], pairs: np.ndarray, matcher: str) -> np.ndarray:
    """The score of each pair of indices."""
    if all(template.dpi_basis == KNOWN for template in templates):
        return _as_they_are(templates, pairs, matcher)
    search, best = ScaleSearch(templates, pairs), np.zeros(len(pairs))
    _keep_best(best, search.first_round(), matcher)
    _keep_best(best, search.second_round(best), matcher)
    return best


def _keep_best(best: np.ndarray, trials: Trials, matcher: str) -> None:
    if len(trials.pairs):
        scores = _as_they_are(trials.templates, trials.pairs, matcher)
        np.maximum.at(best, trials.asked, scores - trials.cost)


def _as_they_are(templates: Sequence[Template], pairs: np.ndarray, matcher: str) -> np.ndarray:
    """Ridges count only where both templates have them."""
    mapped = np.array([template.cells.size > 0 for template in templates])
    if mapped.all() and len(templates) <= 2 * len(pairs):
        return score_prepared(prepare_all(templates, True), pairs, matcher, True).values
    scores = np.zeros(len(pairs))
    both_mapped = mapped[pairs[:, 0]] & mapped[pairs[:, 1]]
    for with_ridges in (True, False):
        chosen = np.flatnonzero(both_mapped == with_ridges)
        if len(chosen):
            used = np.bincount(pairs[chosen].ravel()) > 0
            prepared = prepare_all(list(compress(templates, used)), with_ridges)
            places = (np.cumsum(used) - 1)[pairs[chosen]]
            scores[chosen] = score_prepared(prepared, places, matcher, with_ridges).values
    return scores
