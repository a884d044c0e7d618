"""Templates in, scores out."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from random import Random
from typing import NamedTuple

import numpy as np

from ..extract.template import Template
from .allowance import allowance
from .judge import judge
from .preparation import Prepared, pack, prepare
from .running import Outcome, gather_evidence, in_fixed_order, paper_similarity
from .scale import score_of

MATCHERS = ("default", "paper")

_prepared = lru_cache(maxsize=2048)(prepare)  # some 25 kB each
_SHUFFLER = Random()


class Transform(NamedTuple):
    """Turn a point about the origin by `rotation` radians, then shift it by `dx` and `dy`."""

    rotation: float
    dx: float
    dy: float

    def apply(self, points: np.ndarray) -> np.ndarray:
        """Move rows of x and y."""
        cos, sin = np.cos(self.rotation), np.sin(self.rotation)
        return np.asarray(points) @ np.array([[cos, sin], [-sin, cos]]) + np.array(
            [self.dx, self.dy]
        )


class Match(NamedTuple):
    """A score and how it came about."""

    score: float
    pairs: tuple[tuple[int, int], ...] = ()  # indices of minutiae, in the first and second print
    transform: Transform | None = None  # takes the first print onto the second
    history: tuple[int, ...] = ()  # pairs in the queue, at first and after each pruning


def score_pairs(templates: Sequence[Template], pairs: np.ndarray, matcher: str) -> np.ndarray:
    """The score of each pair of indices. Ridges count only where both templates have them."""
    scores = np.zeros(len(pairs))
    mapped = np.array([template.cells.size > 0 for template in templates])
    both_mapped = mapped[pairs[:, 0]] & mapped[pairs[:, 1]]
    for with_ridges in (True, False):
        chosen = np.flatnonzero(both_mapped == with_ridges)
        if len(chosen):
            used = np.bincount(pairs[chosen].ravel()) > 0
            prepared = _pack(list(compress(templates, used)), with_ridges)
            places = (np.cumsum(used) - 1)[pairs[chosen]]
            scores[chosen] = _score(prepared, places, matcher, with_ridges).values
    return scores


def match(first: Template, second: Template, matcher: str) -> Match:
    """Compare two templates, with the same score as `score_pairs` gives."""
    with_ridges = bool(first.cells.size and second.cells.size)
    prepared = _pack([first, second], with_ridges)
    pair = np.array([[0, 1]])
    (score,), fit = _score(prepared, pair, matcher, with_ridges)
    if fit is None or not fit["count"]:
        return Match(float(score))
    cos, sin, a, b = fit["motion"].item()
    in_first, in_second = fit["i"][: fit["count"]], fit["k"][: fit["count"]]
    if in_fixed_order(prepared.prints, pair)[0, 0] == 1:
        in_first, in_second = in_second, in_first
        sin, a, b = -sin, -cos * a - sin * b, sin * a - cos * b
    source = prepared.prints["source"]
    pairs = zip(source[0, in_first].tolist(), source[1, in_second].tolist(), strict=True)
    history = tuple(fit["history"][: fit["rounds"]].tolist())
    return Match(float(score), tuple(pairs), Transform(float(np.arctan2(sin, cos)), a, b), history)


def similarities(prepared: Prepared, pairs: np.ndarray, matcher: str, with_ridges: bool) -> Outcome:
    """What a matcher says before the score scale is applied."""
    if matcher == "paper":
        return paper_similarity(prepared, pairs)
    evidence, fit = gather_evidence(prepared, pairs)
    return Outcome(
        judge(evidence, with_ridges) - allowance(prepared.prints, pairs, with_ridges), fit
    )


def scale_name(matcher: str, with_ridges: bool) -> str:
    """Each matcher has one scale for whole templates and one for minutiae only."""
    return f"{matcher} with ridges" if with_ridges else f"{matcher} with minutiae only"


def _pack(templates: list[Template], with_ridges: bool) -> Prepared:
    # In random order, so that threads with the same templates share the work and do not repeat it.
    order = _SHUFFLER.sample(range(len(templates)), len(templates))
    prepared = {index: _prepared(templates[index], with_ridges) for index in order}
    return pack([prepared[index] for index in range(len(templates))])


def _score(prepared: Prepared, pairs: np.ndarray, matcher: str, with_ridges: bool) -> Outcome:
    similarity, fit = similarities(prepared, pairs, matcher, with_ridges)
    return Outcome(score_of(similarity, scale_name(matcher, with_ridges)), fit)
