"""More to learn from: each database again, mirrored, at another scale, and in worse shape."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np
from numpy.random import Generator

from benchmarks.data import Database, in_parallel
from ridgematch.extract import extract
from ridgematch.extract.template import CELL_SIDE, Template, minutiae_of
from samples.noise import noise

from . import wear

VIEWS = ((1.0, False), (1.1, True), (0.9, True), (1.16, False), (0.98, True))  # scale, mirrored


class View(NamedTuple):
    name: str
    templates: list[Template]
    fingers: np.ndarray


def views_of(database: Database) -> list[View]:
    """The database as it is, then altered."""
    views = [View(database.name, database.templates(), database.fingers)]
    for number, (scale, mirrored) in enumerate(VIEWS[1:]):

        def altered(index: int, seed: int = number, scale: float = scale, flip: bool = mirrored) -> Template:
            image = database.images[index]
            rng = np.random.default_rng([seed, index, *image.shape])
            return extract(_alter(rng, image[:, ::-1] if flip else image, scale)).template

        templates = in_parallel(altered, range(len(database.images)))
        views.append(View(database.name, templates, database.fingers))
    return views


def _alter(rng: Generator, image: np.ndarray, scale: float) -> np.ndarray:
    pressed = rng.random() < 0.25  # dragged across the sensor
    stretch = scale * np.exp(rng.normal(0, 0.09 if pressed else 0.02, 2))
    grey = cv2.resize(image, None, fx=stretch[0], fy=stretch[1], interpolation=cv2.INTER_CUBIC)
    y, x = np.indices(grey.shape, np.float32)
    bend = float(rng.uniform(0, 9 if pressed else 3))
    x, y = (axis + bend * noise(rng, grey.shape, 48) for axis in (x, y))
    grey = cv2.remap(grey, x, y, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    low, span = float(grey.min()), float(np.ptp(grey))
    darkness = 1 - (grey.astype(np.float32) - low) / span
    if rng.random() < 0.4:
        darkness = wear.blots(rng, darkness)
    if rng.random() < 0.4:
        darkness = darkness + rng.uniform(0, 0.12) * noise(rng, grey.shape, 1.2)
    return (255 * (1 - darkness).clip(0, 1)).astype(np.uint8)


def cropped(rng: Generator, template: Template, side: float) -> Template:
    """What a square sensor of `side` pixels would have seen of the print."""
    if not len(template):
        return template
    minutiae = template.minutiae
    centre = minutiae[rng.integers(len(minutiae))]

    def inside(x: np.ndarray, y: np.ndarray, margin: float) -> np.ndarray:
        return np.maximum(abs(x - centre["x"]), abs(y - centre["y"])) < side / 2 - margin

    rows, columns = (np.indices(template.cells.shape) + 0.5) * CELL_SIDE
    cells = template.cells.copy()
    cells[~inside(columns + template.origin[0], rows + template.origin[1], 0)] = 0
    return replace(template, minutiae=minutiae[inside(minutiae["x"], minutiae["y"], 6)], cells=cells)


def roughened(rng: Generator, template: Template) -> tuple[Template, np.ndarray]:
    """As another extractor might find it; also each minutia's new index, or -1 if it is lost."""
    minutiae = template.minutiae
    kept = rng.random(len(minutiae)) > rng.uniform(0, 0.4) * (1.3 - minutiae["quality"])
    extra = minutiae[rng.random(len(minutiae)) < rng.uniform(0, 0.6) ** 2].copy()
    for axis in "xy":
        extra[axis] += rng.normal(0, 25, len(extra))
    extra["direction"] += np.pi * rng.integers(2, size=len(extra))
    extra["quality"] *= rng.random(len(extra))
    rough = np.concatenate([minutiae[kept], extra])
    for name, error in (("x", 1.5), ("y", 1.5), ("direction", 0.1)):
        rough[name] += rng.normal(0, error * rng.random(), len(rough))
    if rng.random() < 0.5:
        rough["quality"] = 0
    if rng.random() < 0.3:
        rough["kind"] = 0
    return Template(rough), np.where(kept, np.cumsum(kept) - 1, -1)


def packed(rng: Generator, template: Template) -> Template:
    """The print's area filled with random minutiae; half the time they follow its ridge flow."""
    rows, columns = np.nonzero(template.cells["clarity"])
    if not len(rows):
        return template
    count = int(rng.integers(40, 256))
    chosen = rng.integers(len(rows), size=count)
    x = template.origin[0] + CELL_SIDE * (columns[chosen] + rng.random(count))
    y = template.origin[1] + CELL_SIDE * (rows[chosen] + rng.random(count))
    direction = rng.uniform(0, 2 * np.pi, count)
    if rng.random() < 0.5:
        flow = template.cells["orientation"][rows[chosen], columns[chosen]] * np.pi / 64
        direction = flow + np.pi * rng.integers(2, size=count)
    quality = rng.uniform(rng.uniform(0.3, 1), 1, count)
    minutiae = minutiae_of(x, y, direction, quality, rng.integers(1, 3, count))
    return replace(template, minutiae=minutiae)
