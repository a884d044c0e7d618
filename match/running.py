"""Running the kernels on prepared prints."""

import threading
from typing import NamedTuple

import numpy as np

from . import default, paper
from .evidence import EVIDENCE
from .preparation import Prepared
from .records import CAPACITY, FIT, MAX_STARTS, PAIR, WORKSPACE
from .settings import SETTINGS, MatchSettings, as_array


class Scratch(threading.local):
    """Each thread's own working memory."""

    def __init__(self) -> None:
        self.work = np.zeros(1, WORKSPACE)
        self.queue = np.zeros(CAPACITY * CAPACITY, PAIR)
        self.fits = np.zeros(MAX_STARTS, FIT)


class Outcome(NamedTuple):
    """One value for each pair, and the fit of the last pair if it has one."""

    values: np.ndarray
    last_fit: np.void | None


_SCRATCH = Scratch()


def in_fixed_order(prints: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Turn each pair so that the same print is U whichever way round it was given."""
    rank = prints["rank"][pairs]
    return np.ascontiguousarray(
        np.where(rank[:, :1] <= rank[:, 1:], pairs, pairs[:, ::-1]), np.int64
    )


def gather_evidence(
    prepared: Prepared, pairs: np.ndarray, settings: MatchSettings = SETTINGS
) -> Outcome:
    """The default matcher's `EVIDENCE` on pairs of indices into `prepared`."""
    evidence = np.zeros(len(pairs), EVIDENCE)
    memory = _SCRATCH.work, _SCRATCH.queue, _SCRATCH.fits
    ordered = in_fixed_order(prepared.prints, pairs)
    best = default.match_pairs(*prepared, ordered, as_array(settings), *memory, evidence)
    return Outcome(evidence, _SCRATCH.fits[best].copy() if best >= 0 else None)


def paper_similarity(
    prepared: Prepared, pairs: np.ndarray, settings: MatchSettings = SETTINGS
) -> Outcome:
    """The paper matcher's similarity of pairs of indices into `prepared`."""
    similarity = np.zeros(len(pairs))
    memory = _SCRATCH.work, _SCRATCH.queue, _SCRATCH.fits
    ordered = in_fixed_order(prepared.prints, pairs)
    paper.match_pairs(prepared.prints, ordered, as_array(settings), *memory, similarity)
    return Outcome(similarity, _SCRATCH.fits[0].copy() if _SCRATCH.fits[0]["count"] else None)
