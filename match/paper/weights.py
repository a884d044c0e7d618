"""Pair weights: how likely two minutiae are to be the same, before any alignment."""

import numpy as np

from ...extract.compiling import Record, inline, step
from ..core.geometry import HALF, ONE
from .octants import octant_agreement


@inline
def paper_weight(u: Record, i: int, v: Record, k: int, settings: Record) -> np.float32:
    """The paper's m_ik = delta(type_i, type_k) q_i q_k S_NN. An unknown type fits both."""
    differ = u.kind[i] != v.kind[k] and u.kind[i] != 0 and v.kind[k] != 0
    delta = HALF if differ else ONE
    return delta * u.quality[i] * v.quality[k] * octant_agreement(u, i, v, k, settings)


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
