"""Pressure: how firmly each part of an image was touched, judged by the darkness of its ridges."""

import cv2
import numpy as np

from ..compiling import kernel
from ..core.filters import blurred, box, disc
from ..core.settings import BLOCK, SETTINGS
from ..ridges.contrast import at_its_firmest

_UNDER_FINGERTIP = 2 * np.argwhere(disc(SETTINGS.least_touch // BLOCK // 4))  # every second block


def pressure_field(mean: np.ndarray, amplitude: np.ndarray, readable: np.ndarray) -> np.ndarray:
    """Per block, how dark the ridges are against the ground; about 1 where the touch is firmest.

    Wet skin has little amplitude but is dark. Ground in shadow is dark but has little amplitude.
    """
    valleys = mean + amplitude / 2
    depth = amplitude + np.maximum(at_its_firmest(valleys, readable) - valleys, 0)
    weight = readable.astype(np.float32)
    depth, amplitude = (field / _under_a_fingertip(field * weight) for field in (depth, amplitude))
    sharp = readable & (amplitude > SETTINGS.faint_pressure)
    lighter = mean > cv2.mean(mean, sharp.view(np.uint8))[0]
    return np.where(lighter, np.minimum(depth, SETTINGS.shadow_limit * amplitude), depth)


def _under_a_fingertip(field: np.ndarray) -> float:
    """The highest level that a whole patch keeps; lettering and specks are too thin to set it."""
    return max(_highest_floor(blurred(field, box(7)), _UNDER_FINGERTIP), 1e-3)


@kernel
def _highest_floor(field: np.ndarray, patch: np.ndarray) -> float:
    """The maximum of an erosion, which most places are soon seen not to reach."""
    highest, reach = np.float32(0), patch[-1, 0]
    for top in range(0, field.shape[0] - reach, 2):
        for left in range(0, field.shape[1] - reach, 2):
            floor, at = np.float32(1e9), 0
            while at < len(patch) and floor > highest:
                floor = min(
                    floor, field[np.uintp(top + patch[at, 0]), np.uintp(left + patch[at, 1])]
                )
                at += 1
            highest = max(highest, floor)
    return np.float64(highest)
