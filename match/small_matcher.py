"""The default matcher where a print is small: several alignments, each with evidence of its own."""

import threading

import numpy as np

from ..extract.compiling import Record, kernel, step
from .core.records import Prepared
from .core.running import SCRATCH, PairValues, in_fixed_order
from .core.settings import SETTINGS, as_array
from .scoring.classifier import SMALL, classify
from .scoring.evidence import SMALL_EVIDENCE
from .scoring.scale import normalized
from .scoring.small_evidence import weigh_minutiae, weigh_ridges, weigh_warp
from .small.alignment import align
from .small.records import SMALL_WORKSPACE
from .small.starts import rate_starts
from .small.warp import lay_out_terms


class _Scratch(threading.local):
    def __init__(self) -> None:
        self.small = np.zeros(1, SMALL_WORKSPACE)


_SCRATCH = _Scratch()
_PSEUDOCOUNT = 10  # on the overlap, so that a sliver of it contradicts little


def small_similarity(prepared: Prepared, pairs: np.ndarray) -> PairValues:
    """Do as `default_similarity` does, by the alignment that the classifier believes most."""
    evidence = gather_small_evidence(prepared, pairs)
    log_odds = classify(evidence, SMALL) - _contradiction(evidence)
    is_aligned = np.isfinite(log_odds[-1]).any()
    fit = SCRATCH.fits[log_odds[-1].argmax()].copy() if is_aligned else None
    return PairValues(normalized(log_odds.max(1), prepared.prints, pairs, SMALL), fit)


def gather_small_evidence(prepared: Prepared, pairs: np.ndarray) -> np.ndarray:
    """A row of `SMALL_EVIDENCE` for each pair. The last pair's fits stay in `SCRATCH`."""
    evidence = np.zeros((len(pairs), SETTINGS.small_starts), SMALL_EVIDENCE)
    memory = SCRATCH.work, _SCRATCH.small, SCRATCH.queue, SCRATCH.fits
    ordered = in_fixed_order(prepared.prints, pairs)
    _match_pairs(*prepared, ordered, as_array(SETTINGS), *memory, evidence)
    return evidence


def _contradiction(evidence: np.ndarray) -> np.ndarray:
    """Log odds against ridges that do not stay on each other, however many minutiae pair up.

    The classifier meets too few look-alike cores, and no garbled ridge maps, to learn this.
    """
    unsteadiness = evidence["long_unsteadiness"] / (evidence["long_overlap"] + _PSEUDOCOUNT)
    return SETTINGS.contradiction * (unsteadiness - SETTINGS.usual_unsteadiness).clip(0) ** 2


@step
def match(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    small: Record,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: np.ndarray,
) -> None:
    """Lay the small print U on V once for each `evidence`, which starts at zero."""
    lay_out_terms(u, small)
    rate_starts(u, v, waves, settings, work, small, fits[0].motion)
    for start in range(len(evidence)):
        if not align(u, v, waves, settings, work, small, queue, fits[start]):
            return
        weigh_minutiae(u, v, waves, settings, work, small, fits[start], evidence[start])
        weigh_warp(small, fits[start], evidence[start])
        weigh_ridges(u, waves, work, small, evidence[start])


@kernel
def _match_pairs(
    prints: np.ndarray,
    waves: np.ndarray,
    pairs: np.ndarray,
    settings: np.ndarray,
    work: np.ndarray,
    small: np.ndarray,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: np.ndarray,
) -> None:
    for index in range(len(pairs)):
        u, v = prints[pairs[index, 0]], prints[pairs[index, 1]]
        if u.is_small:
            match(u, v, waves, settings[0], work[0], small[0], queue, fits, evidence[index])
