"""Fit the model that tells a plain print from one on security paper, and from cloth or artwork."""

from collections.abc import Collection
from functools import partial

import cv2
import numpy as np

from ridgematch.extract.ridges.cropping import crop
from ridgematch.extract.ridges.network import Prediction, read_ridges
from ridgematch.extract.ridges.normalization import normalize
from ridgematch.extract.ridges.segmentation import clarity_field

from .augmentation import images as augment
from .augmentation import poor_skin
from .augmentation.looks import captured
from .augmentation.residue import frame
from .databases import Database, in_parallel, synthetic_prints
from .fitting import fit_model
from .grounds import DRAWN, PAPER, Grounds
from .ridges.patches import middle_of
from .sheets import any_of, log_uniform

PENALTY = 0.002
SYNTHETIC = 0.06  # prints, for each real one
_SIDES = (200, PAPER), (150, 270)  # pixels, of a part and of a close crop
_DECEIVING = 0.3  # the mean clarity from which a ground is worth telling from a print
_POOR = poor_skin.dry, poor_skin.wet, poor_skin.latent, poor_skin.binarised


def fit_security_paper(databases: list[Database], scenes: Collection[str]) -> dict[str, np.ndarray]:
    """Fit two layers on the ridge network's gist of each image."""
    images = [image for database in databases for image in database.images]
    images += synthetic_prints(round(SYNTHETIC * len(images)))
    examples = partial(_examples, Grounds(scenes, min(len(images) // 20 + 1, DRAWN)))
    found = [one for some in in_parallel(examples, enumerate(images)) for one in some]
    for database in databases:
        if len({image.shape for image in database.images}) == 1:  # one sensor, not paper
            seeds = range(1000, 1000 + 2 * len(database.images))
            found += in_parallel(partial(_on_residue, database), seeds)
    gists, truth = map(np.array, zip(*found, strict=True))
    return fit_model(gists, truth, np.ones(len(truth)), penalty=PENALTY)


def _on_residue(database: Database, seed: int) -> tuple[np.ndarray, int]:
    """Residue is no pattern: lifting would take the finger away, and leave the last user's."""
    touch, strength = ("Fingertip", "Whole finger")[seed % 2], 0.1 + 0.05 * (seed % 7)
    return _read(frame(database, seed, touch, strength).image).gist, 0


def _examples(grounds: Grounds, numbered: tuple[int, np.ndarray]) -> list[tuple[np.ndarray, int]]:
    """Show a print plain and on paper, and some grounds. A frame full of ridges is still plain."""
    rng, image = np.random.default_rng(numbered[0]), numbered[1]
    part, close = (middle_of(crop(image)[0], rng.integers(*sides)) for sides in _SIDES)
    scale = log_uniform(rng, 0.65, 1.75)
    resized = middle_of(cv2.resize(image, None, None, scale, scale, cv2.INTER_AREA), PAPER)
    plain = image, close, resized, _of_another_sensor(rng, part if rng.random() < 0.5 else close)
    on_paper = (grounds.on_paper(rng, one) for one in (part, middle_of(image, PAPER)))
    bare = (_read(_ground(rng, grounds)) for _ in range(3))
    patterned = [*map(_read, on_paper), *(g for g in bare if clarity_field(g).mean() > _DECEIVING)]
    return [(_read(one).gist, 0) for one in plain] + [(one.gist, 1) for one in patterned]


def _ground(rng: np.random.Generator, grounds: Grounds) -> np.ndarray:
    light, _ = grounds.misleading(rng, int(rng.integers(120, 160)), 2)
    return cv2.convertScaleAbs(captured(rng, light, 2, is_photo=False))


def _of_another_sensor(rng: np.random.Generator, image: np.ndarray) -> np.ndarray:
    darkness = (image.max() - image.astype(np.float32)) / max(int(np.ptp(image)), 60)
    if rng.random() < 0.3:
        darkness = any_of(rng, _POOR)(rng, darkness)
    grey = augment.sensor(rng, darkness) if rng.random() < 0.5 else 255 * (1 - darkness)
    grey = augment.low_resolution(rng, grey) if rng.random() < 0.2 else grey
    return cv2.convertScaleAbs((255 - grey if rng.random() < 0.15 else grey).clip(0))


def _read(image: np.ndarray) -> Prediction:
    return read_ridges(normalize(crop(image)[0]))
