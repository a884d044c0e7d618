"""The paper's method by itself: the rigid motion between two sets of points."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...extract.compiling import kernel
from ..core.records import MOTION, OCTANTS, PAIR, columns
from ..core.settings import MatchSettings, as_array
from .alignment import Pruning, least_squares, prune
from .weights import favour_sure_minutiae, weigh_all_pairs

MAX_POINTS = 2000  # of each set; the queue holds every pair
_LEAST_PAIRS = 4  # that must lie together in the end; fewer do so by chance

_POINTS = np.dtype(
    [
        *columns("x", "y", "direction", "cos", "sin", "quality", length=MAX_POINTS),
        *columns("kind", kind="i4", length=MAX_POINTS),
        *[(name, "f4", (MAX_POINTS, OCTANTS)) for name in ("octant_distance", "octant_angle")],
        ("count", "i8"),
    ],
    align=True,
)


Motion = tuple[float, float, float]
"""The rotation theta about the origin, and then the shift (a, b)."""


class Registered(NamedTuple):
    """The result of a registration, and the course that it took."""

    motion: Motion
    pairs: list[tuple[int, int]]
    converged: bool
    weights: np.ndarray  # the first m_ik
    rounds: list[tuple[Motion, float]]  # the fit and the threshold T of each
    lasted: np.ndarray  # for each i and k, how many rounds the pair outlasted; -1 if never queued


def register(
    a: np.ndarray,
    b: np.ndarray,
    weights: np.ndarray | None,
    settings: MatchSettings,
    literal: bool = False,
) -> Registered | None:
    """Register rows of x, y, direction (NaN if unknown), quality and kind. None if ill-posed."""
    aligner, enough = _Aligner(a, b, settings), min(len(a), len(b))
    queue, weights = _first_queue(aligner.sets, weights, settings, literal)
    if not aligner.fit(queue):
        return None
    lasted, rounds = np.full(weights.shape, -1, np.int32), []
    lasted[queue["i"], queue["k"]] = 0
    rules = aligner.rules(settings.paper_reach, settings.paper_turn, enough, False)
    left = queue
    for threshold, left in aligner.rounds(queue, rules):
        rounds.append((aligner.motion(), threshold))
        lasted[left["i"], left["k"]] = len(rounds)
    coarse = aligner.motion(), _pairs_of(final := _one_to_one(left))
    if rounds:  # the loose pruning leaves a coarse motion, and some pairs by chance
        final["weight"] = final["initial"] ** 4
        final = aligner.tightened(final)
    final["weight"] = final["initial"]
    is_refined = aligner.fit(final)
    converged = is_refined and (not rounds or len(final) >= min(_LEAST_PAIRS, enough))
    motion, pairs = (aligner.motion(), _pairs_of(final)) if is_refined and not literal else coarse
    return Registered(motion, pairs, converged, weights, rounds, lasted)


class _Aligner:
    """Two sets of points and the latest fit. It runs the paper's steps one at a time."""

    def __init__(self, a: np.ndarray, b: np.ndarray, settings: MatchSettings) -> None:
        self.sets, self._settings = _laid_out(a, b), settings
        self._middles = a[:, :2].mean(0), b[:, :2].mean(0)
        self._has_directions = not np.isnan(a[0, 2] + b[0, 2])
        self._motion = np.zeros(1, MOTION)

    def rules(self, reach: float, turn: float, enough: int, keep_initial: bool) -> Pruning:
        """These follow `pruning_of`. Points without directions are judged by distance alone."""
        top, last = self._settings.first_threshold, np.float32(self._settings.threshold_step)
        c1, c2 = np.float32(top / reach**2), np.float32(self._has_directions * top / turn**2)
        return Pruning(c1, c2, last, enough, keep_initial)

    def fit(self, queue: np.ndarray) -> bool:
        """Step 1. If that is ill-posed, the last motion stays and the result is false."""
        return _fit(self.sets, queue, self._motion)

    def rounds(self, queue: np.ndarray, rules: Pruning) -> Iterator[tuple[float, np.ndarray]]:
        """The loop of `alignment.iterate`, yielding each threshold with the pairs that it left."""
        threshold = np.float32(self._settings.first_threshold)
        while len(queue) > rules.enough and threshold >= rules.last_threshold:
            self.fit(queue)
            kept = _prune(self.sets, queue, self._motion, rules, threshold)
            yield float(threshold), queue[:kept]
            if kept == len(queue):
                threshold -= np.float32(self._settings.threshold_step)
            queue = queue[:kept]

    def tightened(self, queue: np.ndarray) -> np.ndarray:
        """The pairs that outlast the same loop with tight limits."""
        if not self.fit(queue):
            return queue[:0]
        rules = self.rules(self._settings.final_reach, self._settings.final_turn, 0, True)
        *_, (_, left) = self.rounds(queue, rules)
        return left

    def motion(self) -> Motion:
        """The latest fit, in the points' own coordinates."""
        cos, sin, *shift = self._motion[0].item()
        turned = self._middles[0] @ np.array([[cos, sin], [-sin, cos]])
        dx, dy = (self._middles[1] + shift - turned).tolist()
        return float(np.arctan2(sin, cos)), dx, dy


def _laid_out(*tables: np.ndarray) -> np.ndarray:
    """Lay out each about its own middle, which 32 bits hold best."""
    sets = np.zeros(2, _POINTS)
    for u, table in zip(sets, tables, strict=True):
        (x, y), direction = (
            (table[:, :2] - table[:, :2].mean(0)).T,
            np.nan_to_num(table[:, 2]) % (2 * np.pi),
        )
        fields = x, y, direction, np.cos(direction), np.sin(direction), *table[:, 3:].T
        for name, values in zip(_POINTS.names or (), fields, strict=False):
            u[name][: len(table)] = values
        u["count"] = len(table)
    return sets


def _first_queue(
    sets: np.ndarray, weights: np.ndarray | None, settings: MatchSettings, literal: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The queue M, and its weights as a matrix. Unless they are given, they are the paper's."""
    if weights is None:
        queue, weights = np.zeros(sets["count"].prod(), PAIR), np.zeros(sets["count"])
        queue = queue[: _weigh(sets, as_array(settings), queue, literal)]
        weights[queue["i"], queue["k"]] = queue["initial"]
        return queue, weights
    is_queued = (weights > 0) | literal
    queue = np.zeros(np.count_nonzero(is_queued), PAIR)
    queue["i"], queue["k"] = np.nonzero(is_queued)
    queue["initial"] = queue["weight"] = weights[is_queued] / max(weights.max(), 1e-300)
    return queue, weights


def _pairs_of(queue: np.ndarray) -> list[tuple[int, int]]:
    return sorted(zip(queue["i"].tolist(), queue["k"].tolist(), strict=True))


def _one_to_one(queue: np.ndarray) -> np.ndarray:
    """Pair them in order of the initial weight, and among equals of the last."""
    taken_u, taken_v, kept = set(), set(), []
    order = np.lexsort((-queue["weight"], -queue["initial"]))
    for index, i, k in zip(
        order.tolist(), queue["i"][order].tolist(), queue["k"][order].tolist(), strict=True
    ):
        if i not in taken_u and k not in taken_v:
            taken_u.add(i)
            taken_v.add(k)
            kept.append(index)
    return queue[kept]


@kernel
def _weigh(sets: np.ndarray, settings: np.ndarray, queue: np.ndarray, literal: bool) -> int:
    for index in range(len(sets)):
        favour_sure_minutiae(sets[index], settings[0])
    return weigh_all_pairs(sets[0], sets[1], settings[0], queue, literal)


@kernel
def _fit(sets: np.ndarray, queue: np.ndarray, motion: np.ndarray) -> bool:
    return least_squares(sets[0], sets[1], queue, len(queue), motion[0])


@kernel
def _prune(
    sets: np.ndarray, queue: np.ndarray, motion: np.ndarray, rules: Pruning, threshold: np.float32
) -> int:
    return prune(sets[0], sets[1], queue, len(queue), motion[0], rules, threshold)
