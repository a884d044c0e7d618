"""From log odds to the score, which is -10 log10 of the share of impostors who reach it.

A small or poor print offers little evidence either way, and chance alone takes it further. So the
impostor level is taken off first: the log odds that 1 impostor in 1,000 reaches, predicted from the
two prints. Then a score means the same for all prints.
"""

import json
from functools import cache

import numpy as np

from ..core.perceptron import apply
from ..models import MODELS
from .classifier import PairKind


def normalized(
    log_odds: np.ndarray, prints: np.ndarray, pairs: np.ndarray, kind: PairKind
) -> np.ndarray:
    """Give for each pair of indices its log odds less its impostor level."""
    aligned, weights = log_odds > -np.inf, MODELS[f"{kind.name}_normalization"]
    if not aligned.any():
        return log_odds
    level = apply(weights, normalization_inputs(prints, pairs[aligned]))
    # The floor keeps an outlandish template, which impostors seldom fit, from gaining by it.
    result = log_odds.copy()
    result[aligned] -= np.maximum(level, weights["floor"])
    return result


def normalization_inputs(prints: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The lower and the higher value of each trait, which do not depend on the order."""
    first, second = prints["traits"][pairs.T]
    return np.concatenate([np.minimum(first, second), np.maximum(first, second)], 1)


def score_of(similarity: np.ndarray, name: str) -> np.ndarray:
    """Scores from 0 up, by the table `name`; past its end the last slope goes on."""
    knots, scores = table(name)
    slope = (scores[-1] - scores[-2]) / (knots[-1] - knots[-2])
    return np.interp(similarity, knots, scores) + slope * np.maximum(similarity - knots[-1], 0)


@cache
def table(name: str) -> np.ndarray:
    """Similarities, and below them their scores; `training/` fits them."""
    return np.array(json.loads(MODELS.file("scales.json").read_text())[name]).T
