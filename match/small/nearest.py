"""The minutia that is nearest to a point, in place and in direction."""

import numpy as np

from ...extract.compiling import Record, inline
from ..core.geometry import HALF, ONE
from ..core.records import CAPACITY

_STEPS = np.float32(1024)


@inline
def nearest_minutia(
    v: Record,
    place: tuple[np.float32, np.float32],
    heading: tuple[np.float32, np.float32],
    reach: np.float32,
    turn: np.float32,
) -> tuple[np.int32, np.float32]:
    """Its index, and its misfit: the paper's Delta, which is 1 at `reach` or `turn` and beyond.

    To run on vectors, minima carry their index in low bits, and empty places point nowhere.
    """
    (x, y), (cos, sin) = place, heading
    by_place, by_turn = ONE / (reach * reach), ONE / (HALF * turn * turn)
    best = np.int32(_STEPS * CAPACITY)
    for first in range(0, v.count, 16):
        for lane in range(16):
            k = np.uintp(first + lane)
            dx, dy, aside = v.x[k] - x, v.y[k] - y, ONE - cos * v.cos[k] - sin * v.sin[k]
            misfit = min(by_place * (dx * dx + dy * dy) + by_turn * aside, ONE)
            best = min(best, np.int32(np.int32(misfit * _STEPS) * CAPACITY + first + lane))
    return best % CAPACITY, np.float32(best // CAPACITY) / _STEPS
