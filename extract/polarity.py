"""Polarity: whether the ridges are light on dark.

Matching does not depend on it, but the types of the minutiae do.
"""

import numpy as np

from .network import Prediction
from .settings import BLOCK, SETTINGS

_MIN_SAMPLES = 30  # of ground, ridge and valley; with fewer there is no telling


def is_negative(image: np.ndarray, prediction: Prediction) -> bool:
    """Valleys look like the ground round the finger, so a dark ground means light ridges."""
    grey, skin = image[:: 2 * BLOCK, :: 2 * BLOCK], prediction.skin[::2, ::2]
    ridges = prediction.ridges[:: 2 * BLOCK, :: 2 * BLOCK] * (skin > 0)
    ground, dark, light = grey[skin < -2], grey[ridges > 0.5], grey[ridges < -0.5]
    if min(len(ground), len(dark), len(light)) < _MIN_SAMPLES:
        return False
    level = dark.mean() + SETTINGS.negative_ground * (light.mean() - dark.mean())
    return bool(np.count_nonzero(ground < level) > 0.8 * len(ground))
