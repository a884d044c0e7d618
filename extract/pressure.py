"""Pressure: how firmly each part of an image was touched, judged by the darkness of its ridges."""

import cv2
import numpy as np

from .blocks import disc
from .ridge_contrast import at_its_firmest
from .settings import BLOCK, SETTINGS

FINGERTIP = disc(SETTINGS.least_touch // BLOCK // 2)
_HALVED_FINGERTIP = disc(SETTINGS.least_touch // BLOCK // 4)


def pressure_field(mean: np.ndarray, amplitude: np.ndarray, readable: np.ndarray) -> np.ndarray:
    """Per block, how dark the ridges are against the ground; about 1 where the touch is firmest.

    Wet skin has little amplitude but is dark. Ground in shadow is dark but has little amplitude.
    """
    valleys = mean + amplitude / 2
    depth = amplitude + (at_its_firmest(valleys[readable]) - valleys).clip(0)
    depth, amplitude = (
        field / _under_a_fingertip(field * readable) for field in (depth, amplitude)
    )
    sharp = readable & (amplitude > SETTINGS.faint_pressure)
    lighter = mean > (mean[sharp].mean() if sharp.any() else 0)
    return np.where(lighter, np.minimum(depth, SETTINGS.shadow_limit * amplitude), depth)


def _under_a_fingertip(field: np.ndarray) -> float:
    """The highest level that a whole patch keeps; lettering and specks are too thin to set it."""
    halved = cv2.blur(field, (7, 7))[::2, ::2]
    return max(float(cv2.erode(halved, _HALVED_FINGERTIP, borderValue=0).max()), 1e-3)
