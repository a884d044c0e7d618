"""The minutiae as they go into the template: in their final places, the best first."""

import numpy as np

from .false_minutiae import blocks_under
from .settings import SETTINGS
from .template import ENDING, MAX_MINUTIAE


def place_minutiae(minutiae: np.ndarray, period: np.ndarray, origin: tuple[int, int]) -> np.ndarray:
    """Move endings to the valley fork, where they stay put if pressure makes them bifurcations."""
    shift = SETTINGS.ending_shift * period[blocks_under(minutiae)] * (minutiae["kind"] == ENDING)
    placed = minutiae.copy()
    placed["x"] = (minutiae["x"] + origin[0] - shift * np.cos(minutiae["direction"])).clip(0)
    placed["y"] = (minutiae["y"] + origin[1] - shift * np.sin(minutiae["direction"])).clip(0)
    return placed


def keep_best(minutiae: np.ndarray, quality: np.ndarray) -> np.ndarray:
    """Those worth keeping, with their qualities filled in."""
    order = np.argsort(-quality, kind="stable")[:MAX_MINUTIAE]
    ranked = minutiae[order]
    ranked["quality"] = quality[order]
    return ranked[ranked["quality"] >= SETTINGS.min_quality]
