"""The default matcher: a robust alignment, the evidence on it, and a classifier's verdict."""

import numpy as np

from ..extract.compiling import Record, kernel, step
from .core.records import Prepared
from .core.running import SCRATCH, PairValues, in_fixed_order
from .core.settings import SETTINGS, MatchSettings, as_array
from .robust.alignment import align
from .scoring.classifier import PairKind, classify
from .scoring.evidence import EVIDENCE
from .scoring.firm_spot import CONTRADICTED, UNTESTED, check_firm_spot
from .scoring.minutia_evidence import weigh_pairs, weigh_unpaired
from .scoring.ridge_evidence import weigh_ridges
from .scoring.scale import normalized


def default_similarity(prepared: Prepared, pairs: np.ndarray, kind: PairKind) -> PairValues:
    """Give pairs of indices into `prepared` their log odds above those that impostors reach."""
    evidence, fit = gather_evidence(prepared, pairs)
    return PairValues(normalized(classify(evidence, kind), prepared.prints, pairs, kind), fit)


def gather_evidence(
    prepared: Prepared, pairs: np.ndarray, settings: MatchSettings = SETTINGS
) -> PairValues:
    """The `EVIDENCE` on pairs of indices into `prepared`."""
    evidence = np.zeros(len(pairs), EVIDENCE)
    memory = SCRATCH.work, SCRATCH.queue, SCRATCH.fits
    ordered = in_fixed_order(prepared.prints, pairs)
    best = _match_pairs(*prepared, ordered, as_array(settings), *memory, evidence)
    return PairValues(evidence, SCRATCH.fits[best].copy() if best >= 0 else None)


@step
def match(
    u: Record,
    v: Record,
    waves: np.ndarray,
    settings: Record,
    work: Record,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: Record,
) -> int:
    """Fill in the `evidence`, which starts at zero; returns the index of the best fit, or -1."""
    best = align(u, v, settings, work, queue, fits, evidence)
    if best >= 0:
        fits[best].firm_spot = UNTESTED
    if best >= 0 and fits[best].total_gain >= settings.hopeless_gain:
        weigh_pairs(u, v, settings, work, fits[best], evidence)
        weigh_unpaired(u, v, waves, settings, work, fits[best], evidence)
        if u.rows and v.rows:
            weigh_ridges(u, v, waves, settings, work, fits[best], evidence)
        fits[best].firm_spot = check_firm_spot(u, v, waves, settings, work, fits[best])
        if fits[best].firm_spot == CONTRADICTED:
            evidence.pairs = 0
    return best


@kernel
def _match_pairs(
    prints: np.ndarray,
    waves: np.ndarray,
    pairs: np.ndarray,
    settings: np.ndarray,
    work: np.ndarray,
    queue: np.ndarray,
    fits: np.ndarray,
    evidence: np.ndarray,
) -> int:
    """The evidence on each pair of prints; returns where in `fits` the last pair's fit is."""
    best = -1
    for index in range(len(pairs)):
        u, v = prints[pairs[index, 0]], prints[pairs[index, 1]]
        best = match(u, v, waves, settings[0], work[0], queue, fits, evidence[index])
    return best
