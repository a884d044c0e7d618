"""The outline of the first pass: a prefilter on every print, and votes on those that pass.

The prefilter asks how well a print's minutiae find their like in the probe, wherever they lie. It
takes half the bits of the best minutiae, so that its table fits the nearest cache.
"""

import numpy as np

from ...extract.compiling import kernel
from .bit_tables import differing_bits, empty_table, fill_table, least
from .keys import FEW_KEYS, are_comparable, fetch_keys
from .votes import count_votes

# Prints that pass the prefilter: so many at least, and the share that holds nearly every mate.
_LEAST_DEPTH = 256
_SHARE_WITH_RIDGES, _SHARE_WITHOUT = 1 / 12, 1 / 5
# The same for mates that match beyond doubt. Those with few keys may be small, and rank lower.
_SURE_DEPTH, _SURE_SHARE, _SURE_SHARE_OF_FEW = 64, 1 / 48, 1 / 4
KEYS_SEEN = 32
ALIKE = 38  # differing bits, of 128, from which two minutiae add nothing

_WORDS = 2


def coarse_scores(
    probes: np.ndarray,
    block: np.ndarray,
    briefs: np.ndarray,
    with_ridges: bool,
    use_prefilter: bool = True,
) -> np.ndarray:
    """Give each `KEYS` of the block its best votes against any probe, or 0 if filtered out."""
    share = _SHARE_WITH_RIDGES if with_ridges else _SHARE_WITHOUT
    depth = max(_LEAST_DEPTH, round(share * len(block)))
    coarse, few = np.zeros(len(block), np.float32), briefs["count"] < FEW_KEYS
    for index, count in enumerate(probes["count"].tolist()):
        probe = probes[index : index + 1]
        is_chosen = are_comparable(probe, briefs)
        if use_prefilter and count >= FEW_KEYS and np.count_nonzero(is_chosen) > depth:
            is_chosen &= few | _are_highest(prefilter(probe, block) * is_chosen, depth)
        chosen = np.flatnonzero(is_chosen)
        coarse[chosen] = np.maximum(coarse[chosen], count_votes(probe, block, chosen))
    return coarse


def coarse_scores_of_sure_mates(
    probes: np.ndarray, block: np.ndarray, briefs: np.ndarray, with_ridges: bool
) -> np.ndarray:
    """Do the same in half the time, for a whole print whose weak mates do not matter."""
    coarse, few = np.zeros(len(block), np.float32), briefs["count"] < FEW_KEYS
    shares = _SURE_SHARE if with_ridges else _SHARE_WITHOUT, _SURE_SHARE_OF_FEW
    for index in range(len(probes)):
        probe = probes[index : index + 1]
        likeness, is_comparable = prefilter(probe, block), are_comparable(probe, briefs)
        for is_of_kind, share in zip((~few, few), shares, strict=True):
            chosen = np.flatnonzero(is_of_kind & is_comparable)
            if len(chosen) > (depth := max(_SURE_DEPTH, round(share * len(chosen)))):
                chosen = chosen[_are_highest(likeness[chosen], depth)]
            coarse[chosen] = np.maximum(coarse[chosen], count_votes(probe, block, chosen))
    return coarse


def highest(scores: np.ndarray, count: int) -> np.ndarray:
    """The indices of so many, the highest first, and of equals the earliest."""
    contenders = scores[scores > 0]  # the many equal zeros would slow the partition
    least = np.partition(contenders, -count)[-count] if 0 < count < len(contenders) else -np.inf
    kept = np.flatnonzero(scores >= least)
    return kept[np.argsort(-scores[kept], kind="stable")[:count]]


def _are_highest(scores: np.ndarray, count: int) -> np.ndarray:
    """A mask of the `highest` whole numbers, which spares sorting them."""
    unequal = scores - np.arange(len(scores)) / len(scores)
    return unequal >= np.partition(unequal, -count)[-count]


def prefilter(probe: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Test each `KEYS` of the block, against the first of `probe`."""
    scores = np.empty(len(block), np.int32)
    _prefilter(probe, block, empty_table(_WORDS, KEYS_SEEN), scores)
    return scores


@kernel
def _prefilter(probe: np.ndarray, block: np.ndarray, table: np.ndarray, scores: np.ndarray) -> None:
    fill_table(probe[0], table[0])
    for index in range(len(block)):
        fetch_keys(block, index + 3, _WORDS, KEYS_SEEN)
        keys, total = block[index], 0
        for k in range(min(keys.count, KEYS_SEEN)):
            bits = int(np.int64(least(differing_bits(table[0], keys, k))))
            total += max(ALIKE - bits, 0) ** 2
        scores[index] = total
