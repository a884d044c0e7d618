"""Enhancement and binarization: the ridges as flawless skin would have left them."""

import cv2
import numpy as np

from ..compiling import kernel
from ..core.filters import blurred, gaussian
from ..core.settings import BLOCK, SETTINGS
from .network import Prediction


def enhance(prediction: Prediction) -> np.ndarray:
    """A pixel is 1 on a crest, -1 in a valley, and nearer 0 the less sure the network is."""
    return blurred(prediction.ridges, gaussian(SETTINGS.ridge_blur, 5))


def binarize(enhanced: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """1 on ridge pixels, 0 elsewhere. Ridges run on a little past the mask, to end outside it."""
    wider = cv2.dilate(mask.view(np.uint8), np.ones((5, 5), np.uint8))
    binary = np.empty(enhanced.shape, np.uint8)
    _mark_ridges(enhanced, wider.repeat(BLOCK, 1), binary)
    return binary


@kernel
def _mark_ridges(enhanced: np.ndarray, wanted: np.ndarray, binary: np.ndarray) -> None:
    for y in range(len(binary)):
        values, inside, line = enhanced[y], wanted[y // BLOCK], binary[y]
        for x in range(len(line)):
            line[x] = inside[x] & (values[x] > np.float32(0))
