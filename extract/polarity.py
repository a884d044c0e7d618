"""Polarity: whether the ridges are light on dark.

Matching does not depend on it, but the types of the minutiae do.
"""

import numpy as np

from .network import Reading
from .settings import BLOCK, SETTINGS

_MIN_BLOCKS = 100  # of ground and of skin; with fewer there is no telling


def is_negative(image: np.ndarray, reading: Reading) -> bool:
    """Valleys look like the ground round the finger, so a dark ground means light ridges."""
    grey, ridges = image[::BLOCK, ::BLOCK], reading.ridges[::BLOCK, ::BLOCK]
    skin = reading.skin > 0
    ground, dark, light = (
        grey[reading.skin < -2],
        grey[skin & (ridges > 0.5)],
        grey[skin & (ridges < -0.5)],
    )
    if min(len(ground), len(dark), len(light)) < _MIN_BLOCKS:
        return False
    level = dark.mean() + SETTINGS.negative_ground * (light.mean() - dark.mean())
    return bool(np.count_nonzero(ground < level) > 0.8 * len(ground))
