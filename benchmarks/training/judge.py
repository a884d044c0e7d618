"""Fit the judge, which turns evidence into the log odds of a match."""

import numpy as np
from numpy.random import Generator

from benchmarks.alterations import cropped, packed, roughened
from benchmarks.data import all_pairs, in_parallel
from ridgematch.advice import MIN_MINUTIAE
from ridgematch.extract.template import Template
from ridgematch.match.judge import judge_inputs
from ridgematch.match.preparation import pack, prepare
from ridgematch.match.running import gather_evidence

from .fitting import fit_classifier
from .views import View

IMPOSTORS = 2900  # a view; as many as an FVC set has, so that a larger set does not outvote it
GENUINE_SHARE = 0.15


def fit_judge(views: list[View], with_ridges: bool) -> dict[str, np.ndarray]:
    evidence, genuine = examples(views, with_ridges)
    chance = np.where(genuine, GENUINE_SHARE / genuine.mean(), (1 - GENUINE_SHARE) / (~genuine).mean())
    return fit_classifier(judge_inputs(evidence, with_ridges), genuine, chance, hidden=16, decay=0.1)


def examples(views: list[View], with_ridges: bool) -> tuple[np.ndarray, np.ndarray]:
    """Evidence and truth on whole prints, on small parts, and on random minutiae."""
    found = in_parallel(lambda n: _examples_of(np.random.default_rng(n), views[n], with_ridges), range(len(views)))
    evidence, genuine = map(np.concatenate, zip(*found, strict=True))
    aligned = evidence["pairs"] > 0
    return evidence[aligned], genuine[aligned]


def _examples_of(rng: Generator, view: View, with_ridges: bool) -> tuple[np.ndarray, np.ndarray]:
    whole, count = view.templates, len(view.templates)
    parts = [cropped(rng, template, rng.uniform(100, 260)) for template in whole]
    fakes = [packed(rng, template) for template in whole]
    templates: list[Template] = [*whole, *parts, *fakes]
    if not with_ridges:
        templates = [roughened(rng, t)[0] if rng.random() < 0.7 else t for t in templates]
    pairs, genuine = all_pairs(view.fingers)
    own, strangers = pairs[genuine], rng.permutation(pairs[~genuine])[:IMPOSTORS]
    groups = [
        (own, True),
        (own + np.array([0, count]), True),
        (strangers, False),
        (strangers[::2] + np.array([0, count]), False),
        (strangers[::3] + count, False),
        (strangers[::8] + np.array([0, 2 * count]), False),
        (strangers[::40] + 2 * count, False),
    ]
    pairs = np.concatenate([group for group, _ in groups])
    genuine = np.concatenate([np.full(len(group), truth) for group, truth in groups])
    usable = (np.array([len(template) for template in templates])[pairs] >= MIN_MINUTIAE).all(1)
    prepared = pack([prepare(template, with_ridges) for template in templates])
    return gather_evidence(prepared, pairs[usable]).values, genuine[usable]
