"""One pair of templates: its score, and how that came about."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..extract.template import KNOWN, Template, positions
from .core.running import in_fixed_order
from .matchers import are_small, score_prepared
from .preparation.cache import prepare_all
from .preparation.rescaling import ScaleSearch, Trials
from .scoring.firm_spot import HOLDS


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
    scale: float = 1.0  # the second print's size over the first's, if one had to be rescaled
    holds_on_firm_spot: bool = False


def match(first: Template, second: Template, matcher: str) -> Match:
    """Compare two templates, with the same score as `score_pairs` gives."""
    if first.dpi_basis == second.dpi_basis == KNOWN:
        return _as_they_are(first, second, matcher)
    search, score = ScaleSearch([first, second], np.array([[0, 1]])), attrgetter("score")
    best = max(_tried(search.first_round(), matcher), key=score)
    return max([best, *_tried(search.second_round(np.array([best.score])), matcher)], key=score)


def _tried(trials: Trials, matcher: str) -> Iterator[Match]:
    first, factors = trials.templates[0], trials.factors
    for (a, b), cost in zip(trials.pairs, trials.cost, strict=True):
        one = _as_they_are(trials.templates[a], trials.templates[b], matcher)
        one = one._replace(score=max(one.score - float(cost), 0.0))
        yield one if a + b == 1 else _scaled_back(one, first, factors[a], factors[b])


def _scaled_back(found: Match, first: Template, of_first: float, of_second: float) -> Match:
    """Give the rigid motion that is right amid the pairs, in the prints' own coordinates."""
    if found.transform is None:
        return found
    middle = positions(first)[[i for i, _ in found.pairs]].mean(0)
    turned = Transform(found.transform.rotation, 0, 0).apply(middle)
    dx, dy = (found.transform.apply(middle * of_first) / of_second - turned).tolist()
    return found._replace(
        transform=Transform(found.transform.rotation, dx, dy), scale=of_first / of_second
    )


def _as_they_are(first: Template, second: Template, matcher: str) -> Match:
    with_ridges = bool(first.cells.size and second.cells.size)
    prepared = prepare_all([first, second], with_ridges)
    pair = np.array([[0, 1]])
    (score,), fit = score_prepared(prepared, pair, matcher, with_ridges)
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
    is_checked = matcher == "default" and not are_small(prepared.prints, pair)[0]
    return Match(
        float(score),
        tuple(pairs),
        Transform(float(np.arctan2(sin, cos)), a, b),
        history,
        holds_on_firm_spot=bool(is_checked and fit["firm_spot"] == HOLDS),
    )
