"""The relief of skin, freed of its colour and its light, and drawn as a scanner would."""

from typing import NamedTuple

import cv2
import numpy as np

from .unrolling import Unrolled

_CHANNELS = np.array([0.25, 0.5, 0.25], np.float32)
_FINE, _COARSE, _CONTRAST = 0.8, 3.0, 7.0  # sigmas in pixels: a band round the ridges; their gain
_FLOOR = 0.3  # of the usual contrast, which limits the gain where there are no ridges
_BLACK = 8  # grey levels that are added, so that the noise of a shadow is not blown up
_GLARE = 250  # in every channel


class Relief(NamedTuple):
    """The ridges of one fingertip."""

    inked: np.ndarray  # 8-bit grey, with dark ridges
    depth: float  # the share by which they change the light
    level: float  # the usual grey level of the skin


def relief_of(skin: Unrolled) -> Relief:
    """Crests catch more light than valleys, so what is lighter than its surroundings gets ink."""
    light = np.log(cv2.transform(skin.colours.astype(np.float32), _CHANNELS[None]) + _BLACK)
    is_glare = cv2.inRange(skin.colours, (_GLARE,) * 3, (255,) * 3) > 0
    mask = (skin.mask & ~is_glare).astype(np.float32)
    relief = (_mean(light, mask, _FINE) - _mean(light, mask, _COARSE)) * mask
    contrast = np.sqrt(_mean(relief**2, mask, _CONTRAST))
    depth, log_level = (np.median(one[skin.mask][::16]) for one in (contrast, light))
    relief /= contrast + _FLOOR * depth + 1e-6
    inked = (128 - 100 * np.tanh(0.7 * relief)).astype(np.uint8)
    return Relief(inked, float(depth), float(np.exp(log_level) - _BLACK))


def _mean(values: np.ndarray, mask: np.ndarray, sigma: float) -> np.ndarray:
    """Average over the skin nearby."""
    size = (2 * round(2.5 * sigma) + 1,) * 2
    total, weight = (cv2.GaussianBlur(one, size, sigma) for one in (values * mask, mask))
    return total / (weight + 1e-4)
