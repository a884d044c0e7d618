"""The ridge network's best reading of an image: dark on light, and at a period that suits it."""

import math

import cv2
import numpy as np

from ..core.settings import SETTINGS
from ..models import MODELS
from .network import GRAIN, MIN_SIDE, Prediction, read_ridges, read_ridges_steadily
from .normalization import Normalized, normalize
from .polarity import is_negative
from .segmentation import clarity_field

_SMALL = 208 * 192  # pixels, up to which a print has no ridge to spare, and takes little time
_ONE_PRINT = 2**19  # pixels; a larger image may hold fingers of several periods
_LEAST_CLEAR = 12  # samples of 16 pixels square, without which a mean period says nothing


def predict(image: np.ndarray) -> tuple[Normalized, Prediction]:
    """Read an 8-bit image whose sides suit the network."""
    normalized, prediction = _read(image)
    if is_negative(image, prediction):
        image = 255 - image
        normalized, prediction = _read(image)
    period, (finest, widest) = _mean_period(prediction), SETTINGS.well_read_periods
    if not finest <= period <= widest and image.size <= _ONE_PRINT:
        resized = _read_resized(image, SETTINGS.best_read_period / period)
        # Whether the image is a plain one is a question about its own size.
        prediction = resized._replace(plain=prediction.plain, gist=prediction.gist)
    return normalized, prediction


def pattern_odds(prediction: Prediction) -> float:
    """Give the log odds that the image shows lines of security paper, cloth or artwork."""
    return float(MODELS.run("security_paper", prediction.gist)[0])


def _read(image: np.ndarray) -> tuple[Normalized, Prediction]:
    normalized = normalize(image)
    return normalized, (read_ridges_steadily if image.size <= _SMALL else read_ridges)(normalized)


def _mean_period(prediction: Prediction) -> float:
    samples = prediction.with_maps(lambda field: field[::4, ::4])
    clarity = clarity_field(samples)
    if (total := clarity.sum()) < _LEAST_CLEAR:
        return SETTINGS.best_read_period
    return 9 * math.exp(np.vdot(clarity, samples.log_period) / total / 4)


def _read_resized(image: np.ndarray, factor: float) -> Prediction:
    """Read the image at another size, and give the result at its own."""
    size = [max(round(side * factor / GRAIN) * GRAIN, MIN_SIDE) for side in image.shape[::-1]]
    resized = cv2.resize(image, size, interpolation=cv2.INTER_CUBIC)
    _, seen = _read(resized)
    seen = seen._replace(log_period=seen.log_period - 2 * math.log(resized.size / image.size))
    across, down = np.divide(image.shape[::-1], size)
    return seen.with_maps(lambda field: cv2.resize(field, None, None, across, down))
