"""Fit the model of a fingertip's lean and hand. All the prints are roughly upright."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from ridgematch.extract.fingers.pose import LEANS, LEFT, MOMENTS, RIGHT, pose_features
from ridgematch.extract.template import Template

from .databases import Database

DECAY = 0.03
SCATTER = 0.17  # radians by which prints lean


def fit_pose(databases: list[Database]) -> dict[str, np.ndarray]:
    """A softmax over hands and leans. Only MINEX says which hand a print is of."""
    real = [database for database in databases if "DB4" not in database.name]
    rng, upright = np.random.default_rng(0), (np.cos(LEANS) - 1) / SCATTER**2
    examples = [
        (pose_features(form).reshape(-1, 2 * MOMENTS), (_hands(file.stem) + upright).ravel())
        for database in real
        for file, whole in zip(database.files, database.templates(), strict=True)
        for form in (whole, _cut_off(rng, whole))
    ]
    features, truth = map(np.array, zip(*examples, strict=True))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = features @ weights
        surprise = logsumexp(odds, 1) - logsumexp(odds + truth, 1)
        slope = np.tensordot(softmax(odds, 1) - softmax(odds + truth, 1), features, 2)
        return surprise.sum() + DECAY * weights @ weights, slope + 2 * DECAY * weights

    return {"kernel": minimize(loss, np.zeros(2 * MOMENTS), jac=True, method="L-BFGS-B").x}


def position_of(stem: str) -> int:
    """MINEX's files are named `SUBJECT_POSITION_IMPRESSION`; 0 for others."""
    return int(stem.split("_")[1]) if stem.count("_") == 2 else 0


def _hands(stem: str) -> np.ndarray:
    chance = np.zeros((2, 1))
    if position := position_of(stem):
        chance[LEFT if position <= 5 else RIGHT] = -np.inf
    return chance


def _cut_off(rng: np.random.Generator, template: Template) -> Template:
    """Cut it as by the edge of a sensor or of a card's box."""
    cells, (rows, columns) = template.cells.copy(), np.indices(template.cells.shape)
    along = ((columns + 1j * rows) * np.exp(2j * np.pi * rng.random())).real
    cells["clarity"][along < np.quantile(along[cells["clarity"] > 0], rng.uniform(0.15, 0.5))] = 0
    return replace(template, cells=cells)
