"""Fit a classifier, which turns evidence into log odds, and its score normalisation."""

import numpy as np
import torch

from ridgematch.match.core.perceptron import apply
from ridgematch.match.scoring.classifier import PairKind, classifier_inputs, classify

from .examples import Examples
from .fitting import fit_model

GENUINE_SHARE = 0.15
IMPOSTOR_QUANTILE = 0.999


def fit_classifier(found: Examples, kind: PairKind) -> dict[str, np.ndarray]:
    """Fit it on each pair's first alignment, which for mates is nearly always the true one."""
    aligned = found.evidence["pairs"][:, 0] > 0
    genuine = found.genuine[aligned]
    chance = np.where(
        genuine, GENUINE_SHARE / genuine.mean(), (1 - GENUINE_SHARE) / (~genuine).mean()
    )
    return fit_model(classifier_inputs(found.evidence[aligned, 0], kind), genuine, chance)


def fit_normalization(found: Examples, kind: PairKind) -> dict[str, np.ndarray]:
    """Quantile regression of the classifier's verdicts on impostors."""

    def pinball(guess: torch.Tensor, truth: torch.Tensor) -> torch.Tensor:
        return (IMPOSTOR_QUANTILE * (truth - guess) + (guess - truth).relu()).mean()

    traits = found.traits[~found.genuine]
    verdicts = classify(found.evidence[~found.genuine], kind).max(1).clip(-30)
    usual = np.quantile(verdicts, IMPOSTOR_QUANTILE)
    arrays = fit_model(traits, verdicts - usual, np.ones(len(traits)), pinball, batch=8192)
    arrays["output.bias"] += usual
    return arrays | {"floor": np.quantile(apply(arrays, traits), [0.1])}
