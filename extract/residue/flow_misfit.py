"""Whether the ridges of two regions would run on into each other, as those of one finger do."""

import cv2
import numpy as np

from ..compiling import kernel
from ..core.filters import blurred, disc, gaussian
from ..ridges.network import Prediction

REACH = 22  # blocks over which two flows can run on into each other
_SPREAD = gaussian(1.23, 11)  # on squares of four blocks
_LEAST_WEIGHT = 0.04
_UNRELATED = 0.3  # the misfit that stands for flows too far apart to be compared

_Flow = tuple[np.ndarray, ...]  # cosine and sine of the doubled orientation, and their weight


def flow_misfit(
    prediction: Prediction,
    clarity: np.ndarray,
    window: tuple[slice, slice],
    one: np.ndarray,
    other: np.ndarray,
) -> float:
    """The mean sine of the angle at which they would meet. Both are masks of the window."""
    corner = window[0].start, window[1].start
    return _mean_sine(*(_run_on(prediction, clarity, corner, mask) for mask in (one, other)))


def _run_on(
    prediction: Prediction, clarity: np.ndarray, corner: tuple[int, int], mask: np.ndarray
) -> _Flow:
    """Blur a region's flow beyond its edge, at half the resolution of the blocks."""
    inner = cv2.erode(mask.view(np.uint8), disc(1))
    flow = np.zeros((3, (len(mask) + 1) // 2, (mask.shape[1] + 1) // 2), np.float32)
    _gather_flow(prediction.flow_cos, prediction.flow_sin, clarity, *corner, inner, flow)
    return tuple(blurred(field, _SPREAD).ravel() for field in flow)


@kernel
def _gather_flow(
    cos: np.ndarray,
    sin: np.ndarray,
    clarity: np.ndarray,
    top: int,
    left: int,
    mask: np.ndarray,
    flow: np.ndarray,
) -> None:
    for row in range(mask.shape[0]):
        for column in range(mask.shape[1]):
            if mask[row, column]:
                block, square = (top + row, left + column), flow[:, row // 2, column // 2]
                weight = clarity[block] / np.float32(4)
                square[0] += weight * cos[block]
                square[1] += weight * sin[block]
                square[2] += weight


@kernel
def _mean_sine(one: _Flow, other: _Flow) -> float:
    total = weights = 0.0
    for at in range(len(one[0])):
        weight = min(one[2][at], other[2][at])
        if weight > _LEAST_WEIGHT:
            x, y, z, t = one[0][at], one[1][at], other[0][at], other[1][at]
            doubled_cosine = (x * z + y * t) / np.sqrt((x * x + y * y) * (z * z + t * t) + 1e-12)
            total += weight * np.sqrt(abs(1 - doubled_cosine) / 2)
            weights += weight
    return total / weights if weights > 0 else _UNRELATED
