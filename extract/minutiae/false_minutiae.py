"""Removal of false minutiae: those that the border, thinning or a flaw of the image made."""

import cv2
import numpy as np

from ..compiling import kernel
from ..core.blocks import block_under
from ..core.settings import BLOCK, SETTINGS
from ..template import ENDING
from .crossing_number import Candidates

_BORDER, _MIN_BRANCH = SETTINGS.border, SETTINGS.min_branch


def remove_false_minutiae(candidates: Candidates, depth: np.ndarray) -> Candidates:
    """Drop border minutiae, both ends of spurs, bridges, holes and specks, and breaks."""
    is_sound = np.empty(len(candidates.minutiae), bool)
    _mark_sound(candidates.minutiae, candidates.branch, depth, is_sound)
    gap = nearest_opposed(candidates.minutiae, is_sound & (candidates.minutiae["kind"] == ENDING))
    kept = np.flatnonzero(is_sound & (gap > SETTINGS.max_break))
    return Candidates(*(column.take(kept) for column in candidates))


def depth_inside(mask: np.ndarray) -> np.ndarray:
    """Give for each block the pixels from its centre to the edge of the mask or the image."""
    walled = cv2.copyMakeBorder(mask.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    return BLOCK * (cv2.distanceTransform(walled, cv2.DIST_L2, 5)[1:-1, 1:-1] - 0.5)


def nearest_opposed(minutiae: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Measure the pixels, up to 40, to the nearest opposed minutia. They must be in row order."""
    gap = np.full(len(minutiae), 40, np.float32)
    _shrink_gaps(minutiae, among, gap)
    return gap


@kernel
def _shrink_gaps(minutiae: np.ndarray, among: np.ndarray, gap: np.ndarray) -> None:
    for i in range(len(minutiae)):
        for k in range(i + 1, len(minutiae) if among[i] else 0):
            one, other = minutiae[i], minutiae[k]
            if other.y - one.y > 40:
                break
            distance = np.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2)
            if among[k] and distance < 40 and np.cos(one.direction - other.direction) < -0.5:
                gap[i], gap[k] = min(gap[i], distance), min(gap[k], distance)


@kernel
def _mark_sound(
    minutiae: np.ndarray, branch: np.ndarray, depth: np.ndarray, is_sound: np.ndarray
) -> None:
    for i in range(len(minutiae)):
        is_sound[i] = depth[block_under(minutiae[i])] > _BORDER and branch[i] >= _MIN_BRANCH
