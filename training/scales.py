"""Fit the score scales on real impostor pairs."""

import json
from pathlib import Path

import numpy as np

from ridgematch.extract.template import Template
from ridgematch.match.matchers import SIMILARITIES, SMALL_SCALE, are_small
from ridgematch.match.preparation.cache import prepare_all
from ridgematch.notices.refusals import refusal

from .augmentation.copies import Copy
from .databases import all_pairs, in_parallel
from .impostors import Collected, distant_impostors

KNOTS = np.array([0.5, 2, 5, 10, 15, 20, 25, 30, 35])  # scores up to which pairs are plentiful
MARGIN = 3.5  # points given away from score 20 on, because an unseen sensor may be worse
MOST_PAIRS = 20_000  # a database, for the slower matchers
MOST_DISTANT = 300_000  # for them
_WITH_PARTS = (1, 0), (0, 1), (0, 2), (1, 2)  # for each print of a pair: whole, or which part
LEAST_EVENTS = 5  # pairs that must reach a score for it to count in the slope


def fit_scales(copies: list[Copy], folder: Path) -> None:
    lines = (f"  {json.dumps(name)}: {json.dumps(_fit(copies, name))}" for name in SIMILARITIES)
    (folder / "scales.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def scale_of(
    databases: list[np.ndarray], distant: np.ndarray, margin: float
) -> list[tuple[float, float]]:
    """Knots of similarity and score. Beyond 40, the slope is that of the longer of two tails."""
    similarity = np.concatenate(databases)
    weight = np.concatenate([np.full(len(one), len(one) ** -0.5) for one in databases])
    knots = [(float(similarity[np.isfinite(similarity)].min()), 0.0)]
    # The classifier has learnt from the pairs within databases, so it knows their worst too well.
    unseen = np.where(KNOTS >= 20, _reached(distant, None, KNOTS), -np.inf)
    for score, value in zip(
        KNOTS, np.maximum(_reached(similarity, weight, KNOTS), unseen), strict=True
    ):
        if value > knots[-1][0]:
            knots.append((value, score - margin * min(score / 20, 1)))
    near, far = np.arange(20, 41), np.arange(30, 10 * np.log10(len(distant) / LEAST_EVENTS))
    near_slope = np.polyfit(near, _reached(similarity, weight, near), 1)[0]
    far_slope = np.polyfit(far, _reached(distant, None, far), 1)[0]
    for score, per_point in ((40, near_slope), (60, max(near_slope, far_slope))):
        knots.append((knots[-1][0] + (score - knots[-1][1]) * per_point, score))
    return [(round(float(value), 6), round(float(score), 2)) for value, score in knots]


def _reached(similarity: np.ndarray, weight: np.ndarray | None, scores: np.ndarray) -> np.ndarray:
    return np.quantile(similarity, 1 - 10 ** (-scores / 10), weights=weight, method="inverted_cdf")


def _fit(copies: list[Copy], scale: str) -> list[tuple[float, float]]:
    is_small = scale == SMALL_SCALE
    is_slow = is_small or scale.startswith("paper")

    def within(copy: Copy) -> np.ndarray:
        pairs, genuine = all_pairs(copy.fingers)
        pairs, count = pairs[~genuine], len(copy.templates)
        if is_small:
            pairs = np.concatenate([pairs + count * np.array(part) for part in _WITH_PARTS])
        pairs = np.random.default_rng(0).permutation(pairs)[: MOST_PAIRS if is_slow else None]
        return _similarities([*copy.templates, *copy.parts], pairs, scale)

    probes = [(copy.parts if is_small else copy.templates) for copy in copies]
    collected = [
        Collected(copy.name, copy.templates, own[: len(copy.templates)], copy.fingers)
        for copy, own in zip(copies, probes, strict=True)
    ]
    distant = distant_impostors(collected, MOST_DISTANT if is_slow else None)
    return scale_of(in_parallel(within, copies), _similarities(*distant, scale), MARGIN)


def _similarities(templates: list[Template], pairs: np.ndarray, scale: str) -> np.ndarray:
    """Compare those pairs that would be scored on this scale."""
    with_ridges = not scale.endswith("minutiae only")
    prepared = prepare_all(templates, with_ridges)
    pairs = pairs[np.array([not refusal(template) for template in templates])[pairs].all(1)]
    if scale.startswith("default"):
        pairs = pairs[are_small(prepared.prints, pairs) == (scale == SMALL_SCALE)]
    parts = in_parallel(lambda part: SIMILARITIES[scale](prepared, part), np.array_split(pairs, 4))
    return np.concatenate([part.values for part in parts])
