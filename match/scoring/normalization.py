"""Score normalisation, so that a score means the same for all prints.

A small or poor print offers little evidence either way, and chance alone takes it further. The
impostor level is the log odds that 1 stranger in 1,000 reaches, predicted from the two prints.
"""

import numpy as np

from ..core.perceptron import apply
from ..core.settings import SETTINGS
from ..models import MODELS
from .classifier import PairKind


def impostor_level(prints: np.ndarray, pairs: np.ndarray, kind: PairKind) -> np.ndarray:
    """For each pair of indices, what to subtract from the classifier's log odds."""
    weights = MODELS[f"{kind.name}_normalization"]
    # The floor keeps an outlandish template, which strangers seldom fit, from gaining by it.
    excess = (apply(weights, normalization_inputs(prints, pairs))[:, 0] - weights["floor"]).clip(0)
    return weights["floor"] + excess + SETTINGS.caution * (excess - SETTINGS.usual_excess).clip(0)


def normalization_inputs(prints: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The lower and the higher value of each trait, which do not depend on the order."""
    first, second = prints["traits"][pairs[:, 0]], prints["traits"][pairs[:, 1]]
    return np.hstack([np.minimum(first, second), np.maximum(first, second)])
