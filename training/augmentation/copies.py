"""Augmented copies: each database again, mirrored, at another scale, and in worse shape."""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from ridgematch.extract import extract
from ridgematch.extract.template import Template, positions
from ridgematch.synthesis.noise import noise

from ..databases import Database, in_parallel
from . import images as augment


class Change(NamedTuple):
    scale: float
    mirrored: bool
    noisy: bool = False


CHANGES = (
    Change(1.1, True),
    Change(0.9, True),
    Change(1.16, False),
    Change(0.98, True),
    Change(1, False, True),
)
PART_SIDES = 68, 216  # pixels
PART_SCATTER = 28  # pixels from the middle of the print
COARSE = 0.2  # of the parts, that a sensor of low resolution took


class Copy(NamedTuple):
    name: str
    templates: list[Template]
    fingers: np.ndarray
    parts: list[Template]  # what small sensors see: once of each image, and then once again


def copies_of(database: Database) -> list[Copy]:
    """The database as it is, then altered."""
    return [
        copy_of(database),
        *(copy_of(database, change, seed) for seed, change in enumerate(CHANGES)),
    ]


def copy_of(database: Database, change: Change | None = None, seed: int = 0) -> Copy:
    """Extract its templates, after the change if there is one."""

    def read(index: int) -> tuple[Template, ...]:
        image = database.images[index]
        rng = np.random.default_rng([seed, index, *image.shape])
        image = _alter(rng, image, change) if change else image
        whole = extract(image).template
        return whole, *(extract(_part_of(rng, image, whole)).template for _ in range(2))

    whole, first, second = zip(*in_parallel(read, range(len(database.images))), strict=True)
    return Copy(database.name, list(whole), database.fingers, [*first, *second])


def _part_of(rng: Generator, image: np.ndarray, whole: Template) -> np.ndarray:
    room = np.array(image.shape[::-1])
    sides = np.exp(rng.uniform(*np.log(PART_SIDES)) + rng.normal(0, 0.15) * np.array([1, -1]))
    width, height = size = np.minimum(sides.astype(int), room)
    middle = positions(whole).mean(0) if len(whole) else room / 2
    left, top = (rng.normal(middle, PART_SCATTER) - size / 2).astype(int).clip(0, room - size)
    part = image[top : top + height, left : left + width]
    return augment.low_resolution(rng, part) if rng.random() < COARSE else part


def _alter(rng: Generator, image: np.ndarray, change: Change) -> np.ndarray:
    image = image[:, ::-1] if change.mirrored else image
    pressed = rng.random() < 0.25  # dragged across the sensor
    stretch = change.scale * np.exp(rng.normal(0, 0.09 if pressed else 0.02, 2))
    grey = cv2.resize(image, None, fx=stretch[0], fy=stretch[1], interpolation=cv2.INTER_CUBIC)
    y, x = np.indices(grey.shape, np.float32)
    bend = float(rng.uniform(0, 9 if pressed else 3))
    x, y = (axis + bend * noise(rng, grey.shape, 48) for axis in (x, y))
    grey = cv2.remap(grey, x, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    low, span = float(grey.min()), float(np.ptp(grey))
    darkness = 1 - (grey.astype(np.float32) - low) / span
    if rng.random() < 0.4:
        darkness = augment.blots(rng, darkness)
    if rng.random() < 0.4:
        darkness = darkness + rng.uniform(0, 0.12) * noise(rng, grey.shape, 1.2)
    if change.noisy:
        darkness = cv2.GaussianBlur(darkness, (0, 0), rng.uniform(0.8, 2))
        strength = (darkness - cv2.GaussianBlur(darkness, (0, 0), 6)).std()
        darkness = darkness + rng.uniform(0.5, 2) * strength * noise(
            rng, grey.shape, rng.choice([1.2, 2])
        )
    return (255 * (1 - darkness).clip(0, 1)).astype(np.uint8)
