"""Fit the model that tells a print on security paper from a plain one. The paper is synthetic."""

from functools import partial

import cv2
import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ridgematch.extract.core.settings import SETTINGS
from ridgematch.extract.ridges.cropping import crop
from ridgematch.extract.ridges.network import read_ridges, widest_view
from ridgematch.extract.ridges.normalization import normalize
from ridgematch.extract.ridges.segmentation import clarity_field

from .augmentation import images as augment
from .augmentation import poor_skin
from .databases import Database, in_parallel, synthetic_prints
from .grounds import PAPER, Grounds
from .ridges.patches import middle_of
from .sheets import any_of

DECAY = 0.001
SYNTHETIC = 0.06  # prints, for each real one
_SIDES = (200, PAPER), (150, 270)  # pixels, of a part and of a close crop
_POOR = poor_skin.dry, poor_skin.wet, poor_skin.latent, poor_skin.binarised


def fit_security_paper(databases: list[Database]) -> dict[str, np.ndarray]:
    """Logistic regression on the ridge network's widest view, averaged over what it can read."""
    images = [image for database in databases for image in database.images]
    images += synthetic_prints(round(SYNTHETIC * len(images)))
    examples = partial(_examples, Grounds([], min(len(images) // 20 + 1, 40)))
    found = in_parallel(examples, enumerate(images))
    features, sign = map(np.array, zip(*(one for some in found for one in some), strict=True))
    mean, spread = features.mean(0), features.std(0) + 1e-3
    inputs = np.c_[(features - mean) / spread, np.ones(len(sign))]

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        margin, kernel = sign * (inputs @ weights), np.r_[weights[:-1], 0]
        gradient = -sign * expit(-margin) @ inputs / len(sign) + 2 * DECAY * kernel
        return np.logaddexp(0, -margin).mean() + DECAY * kernel @ kernel, gradient

    *kernel, bias = minimize(loss, np.zeros(inputs.shape[1]), jac=True).x
    return {"kernel": kernel / spread, "bias": bias - kernel @ (mean / spread)}


def _examples(grounds: Grounds, numbered: tuple[int, np.ndarray]) -> list[tuple[np.ndarray, int]]:
    """A print whole and in part, plain and on paper. A frame full of ridges is not yet paper."""
    rng, image = np.random.default_rng(numbered[0]), numbered[1]
    part, close = (middle_of(crop(image)[0], rng.integers(*sides)) for sides in _SIDES)
    on_paper = (grounds.on_paper(rng, one) for one in (part, middle_of(image, PAPER)))
    plain = image, close, _of_another_sensor(rng, part if rng.random() < 0.5 else close)
    return [(_gist(one), -1) for one in plain] + [(_gist(one), 1) for one in on_paper]


def _of_another_sensor(rng: np.random.Generator, image: np.ndarray) -> np.ndarray:
    darkness = (image.max() - image.astype(np.float32)) / max(int(np.ptp(image)), 60)
    if rng.random() < 0.3:
        darkness = any_of(rng, _POOR)(rng, darkness)
    grey = augment.sensor(rng, darkness) if rng.random() < 0.5 else 255 * (1 - darkness)
    grey = augment.low_resolution(rng, grey) if rng.random() < 0.2 else grey
    return cv2.convertScaleAbs((255 - grey if rng.random() < 0.15 else grey).clip(0))


def _gist(image: np.ndarray) -> np.ndarray:
    normalized = normalize(crop(image)[0])
    features, clarity = widest_view(normalized), clarity_field(read_ridges(normalized))
    readable = clarity * (clarity > SETTINGS.min_clarity) + 1e-6
    weight = cv2.resize(readable, features.shape[1::-1], interpolation=cv2.INTER_AREA)
    return np.tensordot(weight / weight.sum(), features, 2)
