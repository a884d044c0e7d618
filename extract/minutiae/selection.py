"""The minutiae as they go into the template: in their final places, the best first."""

import numpy as np

from ..compiling import kernel
from ..core.blocks import block_under
from ..core.settings import SETTINGS
from ..template import ENDING, MAX_MINUTIAE

_SHIFT = SETTINGS.ending_shift


def place_minutiae(minutiae: np.ndarray, period: np.ndarray, origin: tuple[int, int]) -> np.ndarray:
    """Move endings to the valley fork, where they stay put if pressure makes them bifurcations."""
    placed = minutiae.copy()
    _place(placed, period, *origin)
    return placed


def keep_best(minutiae: np.ndarray, quality: np.ndarray) -> np.ndarray:
    """Choose the minutiae worth keeping, and fill in their qualities."""
    order = np.argsort(-quality, kind="stable")[:MAX_MINUTIAE]
    order = order[: np.count_nonzero(quality >= SETTINGS.min_quality)]
    ranked = minutiae.take(order)
    ranked["quality"] = quality.take(order)
    return ranked


@kernel
def _place(minutiae: np.ndarray, period: np.ndarray, left: int, top: int) -> None:
    for i in range(len(minutiae)):
        minutia = minutiae[i]
        shift = _SHIFT * period[block_under(minutia)] * (minutia.kind == ENDING)
        minutia.x = max(minutia.x + left - shift * np.cos(minutia.direction), 0)
        minutia.y = max(minutia.y + top - shift * np.sin(minutia.direction), 0)
