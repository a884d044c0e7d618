"""Enhancement and binarization: the ridges as flawless skin would have left them."""

import cv2
import numpy as np

from .network import Prediction
from .settings import BLOCK, SETTINGS


def enhance(prediction: Prediction) -> np.ndarray:
    """Per pixel: 1 on a crest, -1 in a valley, and nearer 0 the less sure the network is."""
    return cv2.GaussianBlur(prediction.ridges, (5, 5), SETTINGS.ridge_blur)


def binarize(enhanced: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """1 on ridge pixels, 0 elsewhere. Ridges run on a little past the mask, to end outside it."""
    wider = cv2.dilate(mask.view(np.uint8), np.ones((5, 5), np.uint8))
    across = cv2.resize(wider, (enhanced.shape[1], len(wider)), interpolation=cv2.INTER_NEAREST)
    return np.bitwise_and((enhanced > 0).view(np.uint8), across.repeat(BLOCK, 0))
