"""Pair weights: how likely two minutiae are to be the same, before any alignment."""

import numpy as np

from .compiling import Record, count_bits, inline, step
from .geometry import HALF, ONE
from .octants import octant_agreement
from .records import BITS, CAPACITY


@inline
def paper_weight(u: Record, i: int, v: Record, k: int, settings: Record) -> np.float32:
    """The paper's m_ik = delta(type_i, type_k) q_i q_k S_NN. An unknown type fits both."""
    differ = u.kind[i] != v.kind[k] and u.kind[i] != 0 and v.kind[k] != 0
    delta = HALF if differ else ONE
    return delta * u.quality[i] * v.quality[k] * octant_agreement(u, i, v, k, settings)


@inline
def likeness(unlike_bits: int, settings: Record) -> np.float32:
    """1 for equal descriptors, 0 for those of barely similar places, negative for others."""
    return ONE - np.float32(unlike_bits) / settings.unlike_bits


@inline
def put_pair(pair: Record, i: int, k: int, weight: np.float32) -> None:
    """Fill one place of a queue."""
    pair.i, pair.k, pair.initial, pair.weight = i, k, weight, weight


@step
def weigh_all_pairs(u: Record, v: Record, settings: Record, queue: np.ndarray) -> int:
    """Fill the paper's queue M with every pair; returns their number."""
    for i in range(u.count):
        for k in range(v.count):
            put_pair(queue[i * v.count + k], i, k, paper_weight(u, i, v, k, settings))
    return u.count * v.count


@step
def weigh_likely_pairs(
    u: Record, v: Record, settings: Record, work: Record, queue: np.ndarray
) -> int:
    """Queue each minutia with the most alike one of the other print; returns the pair count.

    Leaves the differing bits of all pairs in `work.unlike`.
    """
    for k in range(CAPACITY):
        work.column_best[k] = BITS * CAPACITY
    for i in range(u.count):
        queue[i].i, queue[i].k = i, _compare_descriptors(u, i, v, work)
    count = u.count
    for k in range(v.count):
        i = work.column_best[k] % CAPACITY
        queue[count].i, queue[count].k = i, k
        count += queue[i].k != k  # unless the two chose each other
    kept = 0
    for index in range(count):
        i, k = queue[index].i, queue[index].k
        alike = likeness(work.unlike[i, k], settings)
        if alike > 0:
            octants = np.sqrt(paper_weight(u, i, v, k, settings))
            share = ONE - settings.octant_share + settings.octant_share * octants
            put_pair(queue[kept], i, k, alike * alike * share)
            kept += 1
    return kept


@inline
def _compare_descriptors(u: Record, i: int, v: Record, work: Record) -> np.int32:
    """One row of `work.unlike`; returns its least column. Minima carry their index in low bits."""
    a, b, c, d = u.code[0, i], u.code[1, i], u.code[2, i], u.code[3, i]
    best = np.int32(BITS * CAPACITY)
    for k in range(v.count):
        bits = np.int32(
            count_bits(a ^ v.code[0, k])
            + count_bits(b ^ v.code[1, k])
            + count_bits(c ^ v.code[2, k])
            + count_bits(d ^ v.code[3, k])
        )
        work.unlike[i, k] = bits
        best = min(best, np.int32(bits * CAPACITY + k))
        work.column_best[k] = min(work.column_best[k], np.int32(bits * CAPACITY + i))
    return best % CAPACITY
