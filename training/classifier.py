"""Fit a classifier, which turns evidence into log odds, and its score normalisation."""

import numpy as np
import torch
from scipy.special import expit
from torch.nn.functional import binary_cross_entropy_with_logits

from ridgematch.match.core.perceptron import apply
from ridgematch.match.scoring.classifier import PairKind, classifier_inputs, classify

from .examples import Examples
from .fitting import fit_model

GENUINE_SHARE = 0.15
EASY_CHANCE = 0.02  # of being drawn, for a pair that is beyond doubt; a hard one has 1
STRANGER_QUANTILE = 0.999


def fit_classifier(found: Examples, kind: PairKind) -> dict[str, np.ndarray]:
    """Twice: the first fit picks each pair's alignment, and finds the few pairs that are hard."""
    aligned = (found.evidence["pairs"] > 0).any(1)
    evidence, genuine = found.evidence[aligned], found.genuine[aligned]
    inputs = classifier_inputs(evidence.ravel(), kind).reshape(*evidence.shape, -1)
    share = np.where(
        genuine, GENUINE_SHARE / genuine.mean(), (1 - GENUINE_SHARE) / (~genuine).mean()
    )
    first = fit_model(inputs[:, 0], genuine, share)
    log_odds = apply(first, inputs.reshape(evidence.size, -1)).reshape(evidence.shape)
    log_odds[evidence["pairs"] == 0] = -np.inf
    best = inputs[np.arange(len(inputs)), log_odds.argmax(1)]
    hardness = np.sqrt(abs(expit(log_odds.max(1)) - genuine)) + EASY_CHANCE

    def unbiased(guess: torch.Tensor, truth_and_weight: torch.Tensor) -> torch.Tensor:
        return binary_cross_entropy_with_logits(guess, *truth_and_weight.T)

    return fit_model(best, np.c_[genuine, EASY_CHANCE / hardness], share * hardness, unbiased)


def fit_normalization(found: Examples, kind: PairKind) -> dict[str, np.ndarray]:
    """Quantile regression of the classifier's verdicts on strangers."""

    def pinball(guess: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
        return (STRANGER_QUANTILE * (truth - guess) + (guess - truth).relu()).mean()

    traits = found.traits[~found.genuine]
    verdicts = classify(found.evidence[~found.genuine], kind).max(1).clip(-30)
    usual = np.quantile(verdicts, STRANGER_QUANTILE)
    arrays = fit_model(traits, verdicts - usual, np.ones(len(traits)), pinball, batch=8192)
    arrays["output.bias"] += usual
    return arrays | {"floor": np.quantile(apply(arrays, traits), [0.1])}
