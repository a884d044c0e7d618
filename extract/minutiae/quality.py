"""The quality of a minutia: its chance of being found again in another impression."""

import numpy as np

from ..compiling import inline, kernel
from ..core.blocks import block_under
from ..core.filters import reflected
from ..core.settings import SETTINGS
from ..models import MODELS
from ..ridges.contrast import RidgeContrast
from ..ridges.segmentation import probability
from ..template import ENDING
from .crossing_number import Candidates
from .false_minutiae import nearest_opposed

_FEATURES = 13
_TRACE = SETTINGS.trace_length


def rate_minutiae(features: np.ndarray) -> np.ndarray:
    """Qualities from 0 to 1, by a small model fitted on pairs of real impressions."""
    return probability(MODELS.run("minutia_quality", features))[:, 0]


def quality_features(
    candidates: Candidates, contrast: RidgeContrast, clarity: np.ndarray, depth: np.ndarray
) -> np.ndarray:
    """Give a row for each minutia, of what speaks for or against it, each about 0 to 1."""
    minutiae = candidates.minutiae
    gap = nearest_opposed(minutiae, np.ones(len(minutiae), bool))
    features = np.empty((len(minutiae), _FEATURES), np.float32)
    _describe(*candidates, gap, clarity, contrast.strength, contrast.agreement, depth, features)
    return features


@kernel
def _describe(
    minutiae: np.ndarray,
    branch: np.ndarray,
    alignment: np.ndarray,
    gap: np.ndarray,
    clarity: np.ndarray,
    strength: np.ndarray,
    agreement: np.ndarray,
    depth: np.ndarray,
    features: np.ndarray,
) -> None:
    for i in range(len(minutiae)):
        block, row = block_under(minutiae[i]), features[i]
        row[0], row[1] = clarity[block], strength[block]
        for number, field in enumerate((clarity, strength, agreement)):
            for wide, radius in enumerate((1, 3)):
                row[2 + 2 * number + wide] = _mean_round(field, block, radius)
        row[8], row[9], row[10] = min(depth[block] / 30, 1), gap[i] / 40, branch[i] / _TRACE
        row[11], row[12] = alignment[i], minutiae[i].kind == ENDING


@inline
def _mean_round(field: np.ndarray, block: tuple[int, int], radius: int) -> float:
    total = 0.0
    for row in range(block[0] - radius, block[0] + radius + 1):
        for column in range(block[1] - radius, block[1] + radius + 1):
            total += field[reflected(row, field.shape[0]), reflected(column, field.shape[1])]
    return total / (2 * radius + 1) ** 2
