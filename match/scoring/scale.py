"""The score scale: -10 log10 of the share of impostors who reach a similarity."""

import json
from functools import cache

import numpy as np

from ..models import MODELS


def score_of(similarity: np.ndarray, name: str) -> np.ndarray:
    """Scores from 0 up, by the table `name`; past its end the last slope goes on."""
    knots, scores = table(name)
    slope = (scores[-1] - scores[-2]) / (knots[-1] - knots[-2])
    return np.interp(similarity, knots, scores) + slope * np.maximum(similarity - knots[-1], 0)


@cache
def table(name: str) -> np.ndarray:
    """Similarities, and below them their scores; `training/` fits them."""
    return np.array(json.loads(MODELS.file("scales.json").read_text())[name]).T
