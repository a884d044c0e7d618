"""The paper's queue, cut down to the pairs whose descriptors are alike."""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import ONE
from ..core.records import BITS, CAPACITY
from ..paper.weights import paper_weight, put_pair
from ..preparation.descriptors import hamming_distance, likeness


@step
def weigh_likely_pairs(
    u: Record, v: Record, settings: Record, work: Record, queue: np.ndarray
) -> int:
    """Queue each minutia with the most alike one of the other print; returns the pair count.

    Leaves the differing bits of all pairs in `work.hamming`.
    """
    for k in range(CAPACITY):
        work.column_best[k] = BITS * CAPACITY
    for i in range(u.count):
        queue[i].i, queue[i].k = i, compare_descriptors(u, i, v, work)
    count = u.count
    for k in range(v.count):
        i = work.column_best[k] % CAPACITY
        queue[count].i, queue[count].k = i, k
        count += queue[i].k != k  # unless the two chose each other
    kept = 0
    for index in range(count):
        i, k = queue[index].i, queue[index].k
        alike = likeness(work.hamming[i, k], settings)
        if alike > 0:
            octants = np.sqrt(paper_weight(u, i, v, k, settings))
            share = ONE - settings.octant_share + settings.octant_share * octants
            put_pair(queue[kept], i, k, alike * alike * share)
            kept += 1
    return kept


@inline
def compare_descriptors(u: Record, i: int, v: Record, work: Record) -> np.int32:
    """Fill a row of `work.hamming`, and return its least column, kept in the low bits."""
    code = u.code[0, i], u.code[1, i], u.code[2, i], u.code[3, i]
    best = np.int32(BITS * CAPACITY)
    for k in range(v.count):
        bits = hamming_distance(code, v, k)
        work.hamming[i, k] = bits
        best = min(best, np.int32(bits * CAPACITY + k))
        work.column_best[k] = min(work.column_best[k], np.int32(bits * CAPACITY + i))
    return best % CAPACITY
