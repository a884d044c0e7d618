"""The quality of a minutia: its chance of being found again in another impression."""

import cv2
import numpy as np

from .crossing_number import Candidates
from .false_minutiae import blocks_under, nearest_opposed
from .models import MODELS
from .ridge_contrast import RidgeContrast
from .segmentation import probability
from .settings import SETTINGS
from .template import ENDING


def rate_minutiae(features: np.ndarray) -> np.ndarray:
    """Qualities from 0 to 1, by a small model fitted on pairs of real impressions."""
    model = MODELS["minutia_quality"]
    hidden = np.maximum(features @ model["hidden.kernel"] + model["hidden.bias"], 0)
    return probability(hidden @ model["output.kernel"] + model["output.bias"])[:, 0]


def quality_features(
    candidates: Candidates, contrast: RidgeContrast, clarity: np.ndarray, depth: np.ndarray
) -> np.ndarray:
    """One row a minutia of what speaks for or against it, each about 0 to 1."""
    minutiae = candidates.minutiae
    strength, agreement, _ = contrast
    fields = [
        cv2.blur(field, (side, side)) for field in (clarity, strength, agreement) for side in (3, 7)
    ]
    under = blocks_under(minutiae)
    return np.column_stack(
        [
            *(field[under] for field in (clarity, strength, *fields)),
            np.minimum(depth[under] / 30, 1),
            nearest_opposed(minutiae, np.ones(len(minutiae), bool)) / 40,
            candidates.branch / SETTINGS.trace_length,
            candidates.alignment,
            minutiae["kind"] == ENDING,
        ]
    ).astype(np.float32)
