"""Polarity: whether the ridges are light on dark.

Matching does not depend on it, but the types of the minutiae do.
"""

import cv2
import numpy as np

from .network import Prediction
from .settings import BLOCK, SETTINGS

_MIN_SAMPLES = 30  # of ground, ridge and valley; with fewer there is no telling


def is_negative(image: np.ndarray, prediction: Prediction) -> bool:
    """Valleys look like the ground round the finger, so a dark ground means light ridges."""
    grey, skin = image[:: 2 * BLOCK, :: 2 * BLOCK].ravel(), prediction.skin[::2, ::2].ravel()
    ridges = prediction.ridges[:: 2 * BLOCK, :: 2 * BLOCK].ravel() * (skin > 0)
    ground, dark, light = (
        grey.compress(where) for where in (skin < -2, ridges > 0.5, ridges < -0.5)
    )
    if min(len(ground), len(dark), len(light)) < _MIN_SAMPLES:
        return False
    ridge, valley = cv2.mean(dark)[0], cv2.mean(light)[0]
    level = ridge + SETTINGS.negative_ground * (valley - ridge)
    return bool(np.count_nonzero(ground < level) > 0.8 * len(ground))
