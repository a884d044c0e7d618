"""Fit the model that tells residue on the glass from a faint part of the finger."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ridgematch.extract.core.settings import BLOCK, SETTINGS
from ridgematch.extract.residue.faint_regions import FaintRegion, Features, faint_regions
from ridgematch.extract.ridges.contrast import ridge_contrast
from ridgematch.extract.ridges.enhancement import enhance
from ridgematch.extract.ridges.network import GRAIN, Prediction, read_ridges
from ridgematch.extract.ridges.normalization import normalize
from ridgematch.extract.ridges.segmentation import clarity_field

from .augmentation.residue import frame
from .databases import Database, in_parallel
from .fields import block_mean

FEATURES = len(Features._fields)
DECAY = 0.01
FRAMES = 80  # a database
HARMFUL = 8000  # square pixels of residue from which the last user may be matched
LOSS_COST = 6  # of dropping all of a real print, where keeping such residue costs 1


class Example(NamedTuple):
    features: Features
    is_residue: bool
    cost: float  # of getting it wrong


def fit_residue(databases: list[Database]) -> dict[str, np.ndarray]:
    """Logistic regression: with so few weights, it holds for residue unlike the simulated."""
    examples: list[Example] = []
    for database in databases:
        found = in_parallel(_own_regions, database.images)
        if len({image.shape for image in database.images}) == 1:  # one sensor, not paper
            found += in_parallel(partial(_residue_regions, database), range(1000, 1000 + FRAMES))
            light = (frame(database, 1000 + n, "Firm tip", 0).image for n in range(FRAMES // 8))
            found += in_parallel(_own_regions, light)
        examples += [example for some in found for example in some]
    features, truth, cost = map(np.array, zip(*examples, strict=True))
    inputs, sign = np.c_[features, np.ones(len(truth))], 2 * truth - 1

    def loss(weights: np.ndarray) -> float:
        return (
            cost @ np.logaddexp(0, -sign * (inputs @ weights)) + DECAY * weights[:-1] @ weights[:-1]
        )

    fitted = minimize(loss, np.zeros(FEATURES + 1)).x
    return {"kernel": fitted[:-1], "bias": fitted[-1]}


def _own_regions(image: np.ndarray) -> list[Example]:
    """Taken to be the finger's own. A few small ones are real residue, so those weigh little."""
    prediction, regions = _read(image)
    area = np.count_nonzero(clarity_field(prediction) > SETTINGS.min_clarity)
    return [
        Example(features, False, 0.1 + LOSS_COST * (blocks.sum() / area) ** 2)
        for blocks, features, _ in regions
    ]


def _residue_regions(database: Database, seed: int) -> list[Example]:
    """The regions that are largely read otherwise than on clean glass."""
    touch = "Fingertip" if seed % 4 == 0 else "Whole finger"
    image, clean, _, _ = frame(database, seed, touch, np.random.default_rng(seed).uniform(0.1, 0.3))
    (seen, regions), (true, _) = _read(image), _read(clean)
    agreement = block_mean(seen.ridges * true.ridges) * clarity_field(true)
    foreign = (clarity_field(seen) > 0.5) & (agreement < 0.1)
    harmful = (one for one in regions if foreign[one.blocks].sum() * BLOCK**2 >= HARMFUL)
    return [Example(region.features, True, 1) for region in harmful]


def _read(image: np.ndarray) -> tuple[Prediction, list[FaintRegion]]:
    normalized = normalize(image[: len(image) // GRAIN * GRAIN, : image.shape[1] // GRAIN * GRAIN])
    prediction = read_ridges(normalized)
    clarity = clarity_field(prediction)
    contrast = ridge_contrast(normalized, enhance(prediction), clarity)
    return prediction, list(faint_regions(normalized, prediction, clarity, contrast))
