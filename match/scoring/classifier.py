"""The classifier: a small fitted model that turns evidence into log odds."""

import numpy as np

from ..core.perceptron import apply
from ..models import MODELS
from .evidence import OF_MINUTIAE, OF_RIDGES, OF_SMALL_PRINTS

# Sums say how much evidence there is, and these ratios how good it is: sum, over, pseudocount.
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
_SMALL_RATIOS = (
    ("pairs", "own_minutiae", 0.5),
    ("closeness", "pairs", 0.5),
    ("own_missed", "quality", 1),
    ("other_missed", "quality", 1),
    ("overlap", "own_area", 1),
    ("flow_agreement", "overlap", 10),
    ("flow_conflict", "overlap", 10),
    ("period_conflict", "overlap", 10),
    ("short_unsteadiness", "overlap", 10),
    ("long_unsteadiness", "long_overlap", 10),
    ("shared_kinks", "own_kinks", 1),
    ("shared_kinks", "other_kinks", 1),
    ("slips", "own_kinks", 1),
)


class PairKind:
    """What two prints offer to decide on. Each kind has its own classifier and normalisation."""

    def __init__(
        self, name: str, sums: tuple[str, ...], ratios: tuple[tuple[str, str, float], ...]
    ) -> None:
        parts, wholes, pseudocounts = zip(*ratios, strict=True)
        self.name, self.sums = name, len(sums)  # the first so many fields of the evidence
        self.parts = np.array([sums.index(part) for part in parts])
        self.wholes = np.array([sums.index(whole) for whole in wholes])
        self.pseudocounts = np.array(pseudocounts, np.float32)


MINUTIA = PairKind("minutia", OF_MINUTIAE, _MINUTIA_RATIOS)
RIDGE = PairKind("ridge", OF_MINUTIAE + OF_RIDGES, _MINUTIA_RATIOS + _RIDGE_RATIOS)
SMALL = PairKind("small", OF_SMALL_PRINTS, _SMALL_RATIOS)


def classify(evidence: np.ndarray, kind: PairKind) -> np.ndarray:
    """The log odds that each alignment is of one finger; minus infinity where it has no pair."""
    aligned, log_odds = evidence["pairs"] > 0, np.full(evidence.shape, -np.inf)
    if len(sums := _as_rows(evidence)[aligned.ravel()]):
        log_odds[aligned] = apply(MODELS[f"{kind.name}_classifier"], _inputs(sums, kind))
    return log_odds


def classifier_inputs(evidence: np.ndarray, kind: PairKind) -> np.ndarray:
    """Each alignment gets one row."""
    return _inputs(_as_rows(evidence), kind)


def _as_rows(evidence: np.ndarray) -> np.ndarray:
    return evidence.ravel().view(np.float32).reshape(-1, evidence.itemsize // 4)


def _inputs(sums: np.ndarray, kind: PairKind) -> np.ndarray:
    """Roots keep a great deal of evidence from swamping the rest."""
    shares = sums.take(kind.parts, 1) / (sums.take(kind.wholes, 1) + kind.pseudocounts)
    return np.sqrt(np.maximum(np.concatenate([sums[:, : kind.sums], shares], 1), 0))
