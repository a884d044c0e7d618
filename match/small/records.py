"""The memory in which a small print is matched."""

import numpy as np

from ..core.records import CAPACITY, SMALL_CELLS, columns
from ..core.settings import SETTINGS

SPOTS = 32  # cells at which every start is tried
TERMS = 6  # of the warp along one axis: 1, x, y, xx, xy, yy
UNKNOWNS = 2 * TERMS

SMALL_WORKSPACE = np.dtype(
    [
        ("merit", "f4", (SETTINGS.anchors, CAPACITY)),  # of starting from each two minutiae
        *columns("spot_x", "spot_y", "spot_cos", "spot_sin", "spot_clarity", length=SPOTS),
        *columns("spot_wave", kind="i4", length=SPOTS),  # of V, under each spot
        *columns("warp", "rigid", length=UNKNOWNS),  # coefficients for x, then for y
        ("middle_x", "f4"),  # of U, where the terms' x and y are 0
        ("middle_y", "f4"),
        ("terms", "f4", (TERMS, SMALL_CELLS)),
        *columns("askew", "period_gap", "wave_x", "wave_y", length=SMALL_CELLS),
        *columns("sign", "trust", length=SMALL_CELLS),
        ("slopes", "f4", (UNKNOWNS, SMALL_CELLS)),  # of each cell's phase lag, by each unknown
        ("equations", "f4", (UNKNOWNS + 1, SMALL_CELLS)),  # one a column; the last row is its error
        ("normal", "f4", (UNKNOWNS + 1, UNKNOWNS + 1)),  # likewise; only the lower half counts
        *columns("mate", kind="i4"),  # for each minutia of U, the nearest of V
        *columns("misfit", "off_x", "off_y"),
    ],
    align=True,
)
"""Scratch memory of one thread, beside `WORKSPACE`."""
