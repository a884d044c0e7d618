"""Polarity: whether the ridges are light on dark.

Matching does not depend on it, but the types of the minutiae do.
"""

import numpy as np

from ..compiling import kernel
from ..core.settings import BLOCK, SETTINGS
from .network import Prediction

_MIN_SAMPLES = 30  # of ground, ridge and valley; with fewer there is no telling
_DARK = SETTINGS.negative_ground


def is_negative(image: np.ndarray, prediction: Prediction) -> bool:
    """Valleys look like the ground round the finger, so a dark ground means light ridges."""
    every = 2 * BLOCK
    samples = (
        image[::every, ::every],
        prediction.ridges[::every, ::every],
        prediction.skin[::2, ::2],
    )
    return _has_dark_ground(*samples)


@kernel
def _has_dark_ground(grey: np.ndarray, ridges: np.ndarray, skin: np.ndarray) -> bool:
    crests = valleys = crest_grey = valley_grey = ground = dark_ground = np.int64(0)
    for at in np.ndindex(grey.shape):
        is_crest = np.int64((skin[at] > 0) & (ridges[at] > 0.5))
        is_valley = np.int64((skin[at] > 0) & (ridges[at] < -0.5))
        crests, crest_grey = crests + is_crest, crest_grey + is_crest * np.int64(grey[at])
        valleys, valley_grey = valleys + is_valley, valley_grey + is_valley * np.int64(grey[at])
    if min(crests, valleys) < _MIN_SAMPLES:
        return False
    level = (1 - _DARK) * crest_grey / crests + _DARK * valley_grey / valleys
    for at in np.ndindex(grey.shape):
        ground += np.int64(skin[at] < -2)
        dark_ground += np.int64((skin[at] < -2) & (grey[at] < level))
    return bool(ground >= _MIN_SAMPLES and dark_ground > 0.8 * ground)
