"""A rough match: the default matcher, on no more of two prints than their keys hold.

It spares the reading and preparing of a template, which is nine tenths of a full match.
"""

import numpy as np

from ...extract.compiling import Record, inline, kernel
from ..core.records import PRINT, WORDS, Prepared
from ..default_matcher import gather_evidence
from ..preparation.statistics import measure_crowding, measure_hull
from ..scoring.classifier import MINUTIA, classify
from .keys import MOST_KEYS, are_comparable

_BEST, _WORST = 0.95, 0.45  # qualities, of which keys keep only the order
_NO_RIDGES = np.zeros(0, np.int32)


def rough_match(probes: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Give for each `KEYS` of the block the log odds that it is of the likeliest probe's finger."""
    is_tried = are_comparable(probes[:, None], block)
    log_odds = np.full(is_tried.shape, -np.inf)
    log_odds[is_tried] = rough_match_pairs(probes, block, np.argwhere(is_tried))
    return log_odds.max(0)


def rough_match_pairs(probes: np.ndarray, block: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The log odds of each row of `pairs`, an index into the probes and one into the block."""
    prints = np.zeros(len(probes) + len(block), PRINT)
    _lay_out_keys(probes, prints)
    _lay_out_keys(block, prints[len(probes) :])
    evidence, _ = gather_evidence(Prepared(prints, _NO_RIDGES), pairs + np.array([0, len(probes)]))
    return classify(evidence, MINUTIA)


@kernel
def _lay_out_keys(block: np.ndarray, prints: np.ndarray) -> None:
    for index in range(len(block)):
        _copy_keys(block[index], prints[index])
        measure_crowding(prints[index])
        measure_hull(prints[index])


@inline
def _copy_keys(keys: Record, u: Record) -> None:
    u.rank = u.count = min(max(keys.count, 0), MOST_KEYS)
    for i in range(u.count):
        u.x[i], u.y[i] = keys.x[i], keys.y[i]
        u.cos[i], u.sin[i] = keys.cos[i] / 127, keys.sin[i] / 127
        u.direction[i] = np.arctan2(u.sin[i], u.cos[i])
        u.quality[i] = _BEST + (_WORST - _BEST) * i / u.count
        for word in range(WORDS):
            u.code[word, i] = keys.code[word, i]
