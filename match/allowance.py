"""What strangers score against prints like these, so that a score means the same for all prints.

A small or poor print offers little evidence either way, and chance alone takes it further. The
allowance is the judge's verdict that 1 stranger in 1,000 reaches, predicted from the two prints.
"""

import numpy as np

from .perceptron import apply, model
from .settings import SETTINGS


def allowance(prints: np.ndarray, pairs: np.ndarray, with_ridges: bool) -> np.ndarray:
    """For each pair of indices, what to subtract from the judge's log odds."""
    weights = model("ridge_allowance" if with_ridges else "minutia_allowance")
    # The floor keeps an outlandish template, which strangers seldom fit, from gaining by it.
    excess = (apply(weights, allowance_inputs(prints, pairs))[:, 0] - weights["floor"]).clip(0)
    return (
        weights["floor"] + excess + SETTINGS.caution * (excess - SETTINGS.usual_allowance).clip(0)
    )


def allowance_inputs(prints: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The lower and the higher value of each trait, which do not depend on the order."""
    first, second = prints["traits"][pairs[:, 0]], prints["traits"][pairs[:, 1]]
    return np.hstack([np.minimum(first, second), np.maximum(first, second)])
