"""Ids that have the same finger."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...extract import Template
from ...match import score_pairs
from ...match.people.fingers import scores_of
from ...match.people.fusion import Agreement, fuse
from ...parallel.executors import Executor, Progress
from ..entries import Entry
from ..results import Duplicate
from .likely_pairs import likely_pairs

_EXHAUSTIVE = 500  # templates up to which every pair is matched in full
SUSPECT = 25.0  # the score of one finger from which two ids' others are matched too
_SIDES = 64, 1024  # least and most templates along a square of pairs, which are matched together


class Similar(NamedTuple):
    """Two entries by their indices, the lower first, and their score."""

    first: int
    second: int
    score: float


def find_duplicates(
    entries: Sequence[Entry], threshold: float, matcher: str, executor: Executor, progress: Progress
) -> list[Duplicate]:
    """List each pair of ids once, best first. Suspects are matched with all their fingers."""
    templates = defaultdict(list)
    for entry in entries:
        templates[entry.id].append(entry.template)
    suspects: dict[frozenset[str], tuple[str, str, float]] = {}
    for first, second, score in similar_pairs(
        entries, min(threshold, SUSPECT), matcher, executor, progress
    ):
        ids = entries[first].id, entries[second].id
        suspects.setdefault(frozenset(ids), (*ids, score))
    found = [
        _duplicate(first, second, score, templates, matcher)
        for first, second, score in suspects.values()
        if score >= threshold or min(len(templates[first]), len(templates[second])) > 1
    ]
    return sorted((one for one in found if one.score >= threshold), key=lambda one: -one.score)


def similar_pairs(
    entries: Sequence[Entry],
    least: float,
    matcher: str,
    executor: Executor,
    progress: Progress,
    start: int = 0,
) -> list[Similar]:
    """List pairs of different ids, best first. Two entries before `start` are not compared."""
    templates, owners = [entry.template for entry in entries], _owners(entries)
    if is_exhaustive(len(entries)):
        pairs = np.argwhere(np.triu(owners[:, None] != owners) & (np.arange(len(owners)) >= start))
    else:
        pairs = likely_pairs(templates, owners, executor, progress, start)
    return matching_pairs(templates, pairs, least, matcher, executor, progress)


def matching_pairs(
    templates: Sequence[Template],
    pairs: np.ndarray,
    least: float,
    matcher: str,
    executor: Executor,
    progress: Progress,
) -> list[Similar]:
    """Give those of these pairs of indices that score at least so much, best first."""
    squares = _in_squares(pairs, int(np.clip(len(templates) // 8, *_SIDES)))
    pairs, blocks = np.concatenate(squares), (_block(templates, one) for one in squares if len(one))
    scores: list[float] = []
    for some in executor.map(partial(_score_block, matcher), blocks):
        scores += some
        progress("Comparing", len(scores), len(pairs))
    best_first = sorted(np.flatnonzero(np.array(scores) >= least), key=lambda n: -scores[n])
    return [Similar(int(pairs[n, 0]), int(pairs[n, 1]), scores[n]) for n in best_first]


def likeness_of(
    own: Sequence[Template], other: Sequence[Template], scores: np.ndarray
) -> tuple[float, tuple[Agreement, ...]]:
    """The score of two ids, and the fingers that agree.

    The threshold allows for the templates, so one finger need not pay for them again.
    """
    fused = fuse(own, other, scores)
    return max(fused.score, float(scores.max())), fused.agreed


def is_exhaustive(size: int) -> bool:
    """Whether a gallery is so small that every pair is matched in full."""
    return size <= _EXHAUSTIVE


def _duplicate(
    first: str, second: str, best: float, templates: dict[str, list[Template]], matcher: str
) -> Duplicate:
    own, other = templates[first], templates[second]
    scores = np.array([[best]]) if len(own) == len(other) == 1 else scores_of(own, other, matcher)
    score, agreed = likeness_of(own, other, scores)
    return Duplicate(first, second, score).by(agreed)


def _owners(entries: Sequence[Entry]) -> np.ndarray:
    """Give for each entry a number that stands for its id."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(entry.id, len(numbers)) for entry in entries], int)


def _in_squares(pairs: np.ndarray, side: int) -> list[np.ndarray]:
    """Pairs that share templates, since preparing one costs more than matching it ten times."""
    square = np.unique(pairs // side, axis=0, return_inverse=True)[1].ravel()
    return np.split(pairs[np.argsort(square, kind="stable")], np.cumsum(np.bincount(square))[:-1])


def _block(templates: Sequence[Template], pairs: np.ndarray) -> tuple[list[Template], np.ndarray]:
    """Take only the templates that it needs, as it may be sent to another machine."""
    used, places = np.unique(pairs, return_inverse=True)
    return [templates[index] for index in used], places.reshape(-1, 2)


def _score_block(matcher: str, block: tuple[list[Template], np.ndarray]) -> list[float]:
    return score_pairs(*block, matcher).tolist()
