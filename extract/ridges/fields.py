"""The orientation field and the ridge period, per block."""

import numpy as np

from ..core.filters import blurred, box
from ..template import PERIODS
from .network import Prediction

_SHORTEST, _LONGEST = float(PERIODS[0]), float(PERIODS[-1])


def orientation_field(prediction: Prediction) -> np.ndarray:
    """The angle along which the ridges run, within a quarter turn of 0."""
    return 0.5 * np.arctan2(prediction.flow_sin, prediction.flow_cos)


def period_field(prediction: Prediction) -> np.ndarray:
    """Pixels from one crest to the next: the inverse of the ridge frequency."""
    period = 9 * np.exp(blurred(prediction.log_period, box(3)) / 4)
    return np.minimum(np.maximum(period, _SHORTEST), _LONGEST)
