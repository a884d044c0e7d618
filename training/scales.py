"""Fit the score scales on real impostor pairs."""

import json
from pathlib import Path

import numpy as np

from ridgematch.extract.template import Template
from ridgematch.match import MATCHERS
from ridgematch.match.preparation.layout import pack, prepare
from ridgematch.match.scoring.scores import scale_name, similarities

from .augmentation.copies import Copy
from .databases import all_pairs, in_parallel

KNOTS = np.array([0.5, 2, 5, 10, 15, 20, 25, 30, 35])  # scores up to which pairs are plentiful
MARGIN = 3.5  # points given away from score 20 on, because an unseen sensor may be worse
MOST_PAIRS = 20_000  # a database, for the paper's slower matcher


def fit_scales(copies: list[Copy], folder: Path) -> None:
    tables = {}
    for matcher in MATCHERS:
        for with_ridges in (True, False):
            found = in_parallel(lambda v, m=matcher, r=with_ridges: _impostors(v, m, r), copies)
            tables[scale_name(matcher, with_ridges)] = scale_of(found)
    lines = (f"  {json.dumps(name)}: {json.dumps(table)}" for name, table in tables.items())
    (folder / "scales.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def scale_of(databases: list[np.ndarray]) -> list[tuple[float, float]]:
    """Knots of similarity and score. The last slope is that of the tail from 20 to 40."""
    similarity = np.concatenate(databases)
    weight = np.concatenate([np.full(len(one), len(one) ** -0.5) for one in databases])
    aligned = similarity[np.isfinite(similarity)]

    def reached_by(score: float) -> float:
        return float(
            np.quantile(similarity, 1 - 10 ** (-score / 10), weights=weight, method="inverted_cdf")
        )

    knots = [(float(aligned.min()), 0.0)]
    for score in KNOTS:
        if reached_by(score) > knots[-1][0]:
            knots.append((reached_by(score), score - MARGIN * min(score / 20, 1)))
    tail = np.arange(20, 41)
    per_point = np.polyfit(tail, [reached_by(score) for score in tail], 1)[0]
    knots.append((knots[-1][0] + 5 * per_point, knots[-1][1] + 5))
    return [(round(float(value), 6), round(float(score), 2)) for value, score in knots]


def _impostors(copy: Copy, matcher: str, with_ridges: bool) -> np.ndarray:
    pairs, genuine = all_pairs(copy.fingers)
    pairs = np.random.default_rng(0).permutation(pairs[~genuine])[
        : MOST_PAIRS if matcher == "paper" else None
    ]
    templates: list[Template] = copy.templates
    prepared = pack([prepare(template, with_ridges) for template in templates])
    return similarities(prepared, pairs, matcher, with_ridges).values
