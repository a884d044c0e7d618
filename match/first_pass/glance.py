"""A glance: how well a print's minutiae find their like in the probe, wherever they lie.

It takes half the bits of the best minutiae, and a sixth of the time of the votes.
"""

import numpy as np

from ...extract.compiling import Record, count_bits, inline, kernel

KEYS_SEEN = 32
ALIKE = 38  # differing bits, of 128, from which two minutiae add nothing


def glance(probe: np.ndarray, block: np.ndarray) -> np.ndarray:
    """For each `KEYS` of the block, against the first of `probe`."""
    scores = np.empty(len(block), np.int32)
    _glance(probe, block, scores)
    return scores


@kernel
def _glance(probe: np.ndarray, block: np.ndarray, scores: np.ndarray) -> None:
    for index in range(len(block)):
        scores[index] = _likeness(probe[0], block[index])


@inline
def _likeness(probe: Record, keys: Record) -> np.int64:
    total = np.int64(0)
    for k in range(min(keys.count, KEYS_SEEN)):
        low, high, least = keys.code[0, k], keys.code[1, k], np.uint64(ALIKE)
        for i in range(KEYS_SEEN):  # of a fixed length, so that the probe stays in registers
            bits = count_bits(low ^ probe.code[0, i]) + count_bits(high ^ probe.code[1, i])
            least = min(least, bits)
        total += (ALIKE - np.int64(least)) ** 2
    return total
