"""Fit the model that tells artwork from prints. All its artwork and cloth is synthetic."""

from collections.abc import Callable

import cv2
import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ridgematch.extract import extract
from ridgematch.extract.fingers.printed import InkSigns, ink_signs_of
from ridgematch.extract.template.artwork import MOST_EVIDENCE, Signs, signs_of
from ridgematch.extract.template.plausibility import shows_ridges
from samples.artwork import DESIGNS, draw, page_with
from samples.cloth import TEXTURES, texture

from .augmentation.images import low_resolution
from .databases import Database, in_parallel

USUAL = 0.9  # of real prints, which a sign does not count against
PRIOR, PULL = 0.5, 20  # every sign keeps some weight, for designs that show only it
SEEDS = range(1000, 1100)


def fit_artwork(databases: list[Database]) -> dict[str, np.ndarray]:
    """Logistic regression, with no weight below zero."""
    images = [image for database in databases for image in database.images]
    real = _signs(lambda n: _varied(images[n // 3], n), range(3 * len(images)))
    drawn = np.concatenate(
        [_signs(lambda n, d=d: page_with(draw(d, n), None, n), SEEDS) for d in DESIGNS]
        + [_signs(lambda n, t=t: texture(t, n, n % 3), SEEDS[::3]) for t in TEXTURES]
    )
    middle, usual = np.quantile(real, [0.5, USUAL], axis=0)
    beyond = np.maximum(np.r_[real, drawn] - usual, 0) / (usual - middle)
    sign = np.r_[-np.ones(len(real)), np.ones(len(drawn))]

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        each, pull = beyond * weights[:-1], weights[:-1] - PRIOR
        margin = sign * (np.minimum(each, MOST_EVIDENCE).sum(1) + weights[-1])
        slope = -sign * expit(-margin)
        gradient = np.r_[slope @ (beyond * (each < MOST_EVIDENCE)) + 2 * PULL * pull, slope.sum()]
        return np.logaddexp(0, -margin).sum() + PULL * pull @ pull, gradient

    bounds = [(0, None)] * len(usual) + [(None, None)]
    *weights, bias = minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds).x
    model = {"bias": np.array(bias)}
    for name, values in (("usual", usual), ("weight", weights / (usual - middle))):
        model[f"template.{name}"], model[f"ink.{name}"] = np.split(values, [len(Signs._fields)])
    return model


def _varied(image: np.ndarray, seed: int) -> np.ndarray:
    """Give it as it is, cropped, and then in turn coarse or black and white."""
    rng = np.random.default_rng(seed)
    if seed % 3 == 1:
        side = rng.integers(96, 241)
        top, left = ((np.array(image.shape) - side) // 2 + rng.integers(-40, 41, 2)).clip(0)
        return image[top : top + side, left : left + side]
    if seed % 6 == 2:
        return low_resolution(rng, image)
    if seed % 6 == 5:
        fine, coarse = (cv2.GaussianBlur(image.astype("f4"), (0, 0), sigma) for sigma in (1, 8))
        return np.uint8(255) * (fine >= coarse - 3)
    return image


def _signs(image_of: Callable[[int], np.ndarray], seeds: range) -> np.ndarray:
    def row(seed: int) -> tuple[float, ...]:
        stages = extract(image_of(seed))
        is_ridged = shows_ridges(stages.template)
        return signs_of(stages.template) + ink_signs_of(stages) if is_ridged else ()

    rows = [one for one in in_parallel(row, seeds) if one]
    return np.array(rows).reshape(-1, len(Signs._fields) + len(InkSigns._fields))
