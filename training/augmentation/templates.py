"""Templates made smaller, rougher or false, to train and to test the matcher on."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ridgematch.extract.template import CELL_SIDE, ORIENTATION_STEPS, PERIODS, Template, minutiae_of


def cropped(rng: Generator, template: Template, side: float) -> Template:
    """What a square sensor of `side` pixels would have seen of the print."""
    if not len(template):
        return template
    minutiae = template.minutiae
    around = rng.choice(minutiae, rng.choice([1, 8]))  # anywhere, or near the middle

    def inside(x: np.ndarray, y: np.ndarray, margin: float) -> np.ndarray:
        return (
            np.maximum(abs(x - around["x"].mean()), abs(y - around["y"].mean())) < side / 2 - margin
        )

    rows, columns = (np.indices(template.cells.shape) + 0.5) * CELL_SIDE
    cells = template.cells.copy()
    cells[~inside(columns + template.origin[0], rows + template.origin[1], 0)] = 0
    return replace(
        template,
        minutiae=minutiae[inside(minutiae["x"], minutiae["y"], 6)],
        cells=cells,
        firm_spot=None,
    )


def stretched(rng: Generator, template: Template, strain: float) -> Template:
    """Stretch and shear it evenly. The phase of the ridge map is no longer right."""
    if not template.cells.size:
        return template
    a, b, c = rng.normal(0, strain, 3).clip(-0.3, 0.3)
    matrix = np.array([[1 + a, c / 2], [c / 2, 1 + b]])
    old, (rows, columns) = template.minutiae, template.cells.shape
    corners = matrix @ np.array([[0, columns, 0, columns], [0, 0, rows, rows]])
    low, (width, height) = corners.min(1), np.ptp(corners, axis=1).astype(int) + 1
    across, down = np.arange(width) + 0.5 + low[0], np.arange(height)[:, None] + 0.5 + low[1]
    column, row = (np.floor(p * across + q * down).astype(int) for p, q in np.linalg.inv(matrix).T)
    inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
    cells = np.append(template.cells, np.zeros(1, template.cells.dtype))
    cells = cells.take(np.where(inside, row * columns + column, -1))
    flow = _mapped(matrix, np.arange(ORIENTATION_STEPS) * np.pi / ORIENTATION_STEPS)
    widening = np.log(np.linalg.det(matrix) / abs(flow)) / np.log(PERIODS[1] / PERIODS[0])
    turned = np.rint(np.angle(flow) / np.pi * ORIENTATION_STEPS) % ORIENTATION_STEPS
    periods = cells["period"] + widening.take(cells["orientation"])
    cells["period"] = np.rint(periods).clip(0, len(PERIODS) - 1)
    cells["orientation"] = turned.take(cells["orientation"])
    x, y = ((np.c_[old["x"], old["y"]] - template.origin) @ matrix - CELL_SIDE * low).T
    direction = np.angle(_mapped(matrix, old["direction"]))
    return Template(minutiae_of(x, y, direction, old["quality"], old["kind"]), cells=cells)


def _mapped(matrix: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """Unit vectors after a linear map, as complex numbers."""
    return complex(*matrix[:, 0]) * np.cos(angle) + complex(*matrix[:, 1]) * np.sin(angle)


def roughened(rng: Generator, template: Template) -> tuple[Template, np.ndarray]:
    """Imitate another extractor, and give each minutia's new index, or -1 if it is lost."""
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
    quality = rng.uniform(rng.uniform(0.3, 1), 1, rng.integers(40, 256))
    return scattered(rng, template, quality, along_flow=rng.random() < 0.5)


def scattered(
    rng: Generator, template: Template, quality: np.ndarray, along_flow: bool
) -> Template:
    """The print's ridge map with new minutiae of these qualities, at random places on it."""
    cells = np.argwhere(template.cells["clarity"])
    if not len(cells):
        return template
    count = len(quality)
    rows, columns = cells[rng.integers(len(cells), size=count)].T
    x = template.origin[0] + CELL_SIDE * (columns + rng.random(count))
    y = template.origin[1] + CELL_SIDE * (rows + rng.random(count))
    flow = template.cells["orientation"][rows, columns] * np.pi / ORIENTATION_STEPS
    direction = flow + np.pi * (
        rng.integers(2, size=count) if along_flow else 2 * rng.random(count)
    )
    return replace(
        template, minutiae=minutiae_of(x, y, direction, quality, rng.integers(1, 3, count))
    )
