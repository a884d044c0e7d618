"""Removal of false minutiae: those that the border, thinning or a flaw of the image made."""

import cv2
import numpy as np

from .compiling import kernel
from .crossing_number import Candidates
from .settings import BLOCK, SETTINGS
from .template import ENDING


def remove_false_minutiae(candidates: Candidates, depth: np.ndarray) -> Candidates:
    """Drop border minutiae, both ends of spurs, bridges, holes and specks, and breaks."""
    inside = depth[blocks_under(candidates.minutiae)] > SETTINGS.border
    kept = _select(candidates, inside & (candidates.branch >= SETTINGS.min_branch))
    gap = nearest_opposed(kept.minutiae, kept.minutiae["kind"] == ENDING)
    return _select(kept, gap > SETTINGS.max_break)


def depth_inside(mask: np.ndarray) -> np.ndarray:
    """Per block, the pixels from its centre to the edge of the mask or the image."""
    walled = cv2.copyMakeBorder(mask.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    return BLOCK * (cv2.distanceTransform(walled, cv2.DIST_L2, 5)[1:-1, 1:-1] - 0.5)


def blocks_under(minutiae: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An index that picks, from a per-block field, the value under each minutia."""
    return minutiae["y"].astype(int) // BLOCK, minutiae["x"].astype(int) // BLOCK


def nearest_opposed(minutiae: np.ndarray, among: np.ndarray) -> np.ndarray:
    """For minutiae in row order: pixels to the nearest that points the other way, at most 40."""
    gap = np.full(len(minutiae), 40, np.float32)
    x, y, direction = (np.ascontiguousarray(minutiae[name]) for name in ("x", "y", "direction"))
    _shrink_gaps(x, y, np.cos(direction), np.sin(direction), among, gap)
    return gap


@kernel
def _shrink_gaps(
    x: np.ndarray,
    y: np.ndarray,
    cos: np.ndarray,
    sin: np.ndarray,
    among: np.ndarray,
    gap: np.ndarray,
) -> None:
    for i in range(len(x)):
        for k in range(i + 1, len(x)):
            if y[k] - y[i] > 40:
                break
            if among[i] and among[k] and cos[i] * cos[k] + sin[i] * sin[k] < -0.5:
                distance = np.sqrt((x[i] - x[k]) ** 2 + (y[i] - y[k]) ** 2)
                gap[i], gap[k] = min(gap[i], distance), min(gap[k], distance)


def _select(candidates: Candidates, keep: np.ndarray) -> Candidates:
    return Candidates(*(column[keep] for column in candidates))
