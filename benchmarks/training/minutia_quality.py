"""Fit the quality of a minutia on whether other impressions of the finger have it too."""

from dataclasses import replace

import numpy as np

from benchmarks.data import Database, in_parallel
from ridgematch.extract import extract
from ridgematch.extract.crossing_number import find_minutiae
from ridgematch.extract.extractor import placed
from ridgematch.extract.false_minutiae import depth_inside, remove_false_minutiae
from ridgematch.extract.minutia_quality import quality_signs, rate_minutiae
from ridgematch.extract.template import CELL_SIDE, Template

from .fitting import fit_classifier
from .mates import find_mates, positions, warp

SIGNS = 13


def untrained_quality() -> dict[str, np.ndarray]:
    """Quality from clarity alone: enough to find the first mates."""
    return {
        "hidden.kernel": np.eye(SIGNS, 1),
        "hidden.bias": np.zeros(1),
        "output.kernel": np.full((1, 1), 5.0),
        "output.bias": np.full(1, -2.5),
    }


def fit_quality(databases: list[Database]) -> dict[str, np.ndarray]:
    signs, again = map(np.concatenate, zip(*map(second_sightings, databases), strict=True))
    return fit_classifier(signs, again, np.ones(len(again)), hidden=16, decay=0.05)


def second_sightings(database: Database) -> tuple[np.ndarray, np.ndarray]:
    """For each minutia that lies on a clear part of another impression: signs, and if found."""
    templates, signs = map(list, zip(*in_parallel(_unfiltered, database.images), strict=True))
    rows, again = [], []
    for found in find_mates(templates, database.fingers):
        for mates in (found, found.swapped()):
            points = warp(mates, templates)(positions(templates[mates.first]))
            visible = np.flatnonzero(_is_clear(templates[mates.second], points))
            rows.append(signs[mates.first][visible])
            again.append(np.isin(visible, mates.in_first))
    return np.concatenate(rows), np.concatenate(again)


def _unfiltered(image: np.ndarray) -> tuple[Template, np.ndarray]:
    """The template with even its worst minutiae, and their signs."""
    stages = extract(image)
    depth = depth_inside(stages.mask)
    found = remove_false_minutiae(find_minutiae(stages.skeleton, stages.orientation), depth)
    signs = quality_signs(found, stages.normalized, stages.enhanced, stages.clarity, depth)
    minutiae = placed(found.minutiae, stages.period, stages.origin)
    minutiae["quality"] = rate_minutiae(signs)
    return replace(stages.template, minutiae=minutiae), signs


def _is_clear(template: Template, points: np.ndarray) -> np.ndarray:
    clarity = np.pad(template.cells["clarity"], 2)
    column, row = ((points - template.origin) // CELL_SIDE + 2).astype(int).T
    row, column = row.clip(1, clarity.shape[0] - 2), column.clip(1, clarity.shape[1] - 2)
    around = [clarity[row + dy, column + dx] for dy, dx in ((0, 1), (1, 0), (0, -1), (-1, 0))]
    return np.min(around, axis=0) >= 4
