"""Fit the classifier, which turns evidence into log odds, and the score normalisation."""

from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator

from ridgematch.extract.template import Template
from ridgematch.input.advice.refusals import MIN_MINUTIAE
from ridgematch.match.core.perceptron import apply
from ridgematch.match.preparation.layout import pack, prepare
from ridgematch.match.scoring.classifier import classifier_inputs, classify
from ridgematch.match.scoring.default_matcher import gather_evidence
from ridgematch.match.scoring.normalization import normalization_inputs

from .augmentation.copies import Copy
from .augmentation.templates import cropped, packed, roughened
from .databases import all_pairs, in_parallel
from .fitting import fit_model

IMPOSTORS = 2900  # a copy; as many as an FVC set has, so that a larger set does not outvote it
GENUINE_SHARE = 0.15
STRANGER_QUANTILE = 0.999


class Examples(NamedTuple):
    """One row for each pair."""

    evidence: np.ndarray
    traits: np.ndarray
    genuine: np.ndarray


def examples(copies: list[Copy], with_ridges: bool) -> Examples:
    """Pairs of whole prints, of small parts, and of random minutiae."""
    found = in_parallel(
        lambda n: _examples_of(np.random.default_rng(n), copies[n], with_ridges), range(len(copies))
    )
    return Examples(*map(np.concatenate, zip(*found, strict=True)))


def fit_classifier(found: Examples, with_ridges: bool) -> dict[str, np.ndarray]:
    aligned = found.evidence["pairs"] > 0
    genuine = found.genuine[aligned]
    chance = np.where(
        genuine, GENUINE_SHARE / genuine.mean(), (1 - GENUINE_SHARE) / (~genuine).mean()
    )
    return fit_model(classifier_inputs(found.evidence[aligned], with_ridges), genuine, chance)


def fit_normalization(found: Examples, with_ridges: bool) -> dict[str, np.ndarray]:
    """Quantile regression of the classifier's verdicts on strangers."""

    def pinball(guess: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
        return (STRANGER_QUANTILE * (truth - guess) + (guess - truth).relu()).mean()

    traits = found.traits[~found.genuine]
    verdicts = classify(found.evidence[~found.genuine], with_ridges).clip(-30)
    usual = np.quantile(verdicts, STRANGER_QUANTILE)
    arrays = fit_model(traits, verdicts - usual, np.ones(len(traits)), pinball, batch=8192)
    arrays["output.bias"] += usual
    return arrays | {"floor": np.quantile(apply(arrays, traits), [0.1])}


def _examples_of(rng: Generator, copy: Copy, with_ridges: bool) -> Examples:
    whole, count = copy.templates, len(copy.templates)
    parts = [cropped(rng, template, rng.uniform(85, 240)) for template in whole]
    fakes = [packed(rng, template) for template in whole]
    templates: list[Template] = [*whole, *parts, *fakes]
    if not with_ridges:
        templates = [roughened(rng, t)[0] if rng.random() < 0.7 else t for t in templates]
    pairs, genuine = all_pairs(copy.fingers)
    own, strangers = pairs[genuine], rng.permutation(pairs[~genuine])[:IMPOSTORS]
    groups = [
        (own, True),
        (own + np.array([0, count]), True),
        (strangers, False),
        (strangers[::2] + np.array([0, count]), False),
        (strangers + count, False),
        (strangers[::8] + np.array([0, 2 * count]), False),
        (strangers[::40] + 2 * count, False),
    ]
    pairs = np.concatenate([group for group, _ in groups])
    genuine = np.concatenate([np.full(len(group), truth) for group, truth in groups])
    usable = (np.array([len(template) for template in templates])[pairs] >= MIN_MINUTIAE).all(1)
    prepared = pack([prepare(template, with_ridges) for template in templates])
    evidence = gather_evidence(prepared, pairs[usable]).values
    return Examples(evidence, normalization_inputs(prepared.prints, pairs[usable]), genuine[usable])
