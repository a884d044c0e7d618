"""The classifier: a small fitted model that turns evidence into log odds."""

import numpy as np

from ..core.perceptron import apply
from ..models import MODELS
from .evidence import OF_MINUTIAE

# Sums say how much evidence there is, and these ratios how good it is: sum, over, head start.
_MINUTIA_RATIOS = (
    ("gain", "pairs", 1),
    ("likeness", "pairs", 1),
    ("strain", "pairs", 1),
    ("fewer_missed", "quality", 1),
    ("more_missed", "quality", 1),
    ("crowding", "pairs", 1),
    ("pairs", "fewer_minutiae", 1),
)
_RIDGE_RATIOS = (
    ("fewer_missed_clear", "quality", 1),
    ("more_missed_clear", "quality", 1),
    ("flow_agreement", "overlap", 10),
    ("flow_conflict", "overlap", 10),
    ("period_conflict", "overlap", 10),
    ("near_phase", "near_overlap", 5),
    ("phase", "overlap", 10),
    ("short_unsteadiness", "overlap", 10),
    ("long_unsteadiness", "long_overlap", 10),
)


def classify(evidence: np.ndarray, with_ridges: bool) -> np.ndarray:
    """The log odds that each pair is one finger; minus infinity where nothing aligned."""
    weights = MODELS["ridge_classifier" if with_ridges else "minutia_classifier"]
    aligned = evidence["pairs"] > 0
    similarity = np.full(len(evidence), -np.inf)
    similarity[aligned] = apply(weights, classifier_inputs(evidence[aligned], with_ridges))[:, 0]
    return similarity


def classifier_inputs(evidence: np.ndarray, with_ridges: bool) -> np.ndarray:
    """One row a pair. Roots keep a great deal of evidence from swamping the rest."""
    sums = evidence.view(np.float32).reshape(len(evidence), len(evidence.dtype.names or ()))
    ratios = _MINUTIA_RATIOS + (_RIDGE_RATIOS if with_ridges else ())
    shares = [evidence[part] / (evidence[whole] + start) for part, whole, start in ratios]
    inputs = np.column_stack([sums if with_ridges else sums[:, : len(OF_MINUTIAE)], *shares])
    return np.sqrt(np.maximum(inputs, 0))
