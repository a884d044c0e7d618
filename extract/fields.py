"""The orientation field and the ridge period, per block."""

import cv2
import numpy as np

from .network import Reading
from .template import PERIODS


def orientation_field(reading: Reading) -> np.ndarray:
    """The angle along which the ridges run, within a quarter turn of 0."""
    return 0.5 * np.arctan2(reading.flow_sin, reading.flow_cos)


def period_field(reading: Reading) -> np.ndarray:
    """Pixels from one crest to the next: the inverse of the ridge frequency."""
    period = 9 * np.exp(cv2.blur(reading.log_period, (3, 3)) / 4)
    return period.clip(float(PERIODS[0]), float(PERIODS[-1]))
