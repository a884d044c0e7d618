"""Fit the quality of a minutia on whether other impressions of the finger have it too."""

from dataclasses import replace

import numpy as np

from ridgematch.extract import extract
from ridgematch.extract.minutiae.crossing_number import find_minutiae
from ridgematch.extract.minutiae.false_minutiae import depth_inside, remove_false_minutiae
from ridgematch.extract.minutiae.quality import quality_features, rate_minutiae
from ridgematch.extract.minutiae.selection import place_minutiae
from ridgematch.extract.ridges.contrast import ridge_contrast
from ridgematch.extract.ridges.normalization import normalize
from ridgematch.extract.template import Template

from .databases import Database, in_parallel
from .fitting import fit_model
from .mates import second_sightings


def fit_quality(databases: list[Database]) -> dict[str, np.ndarray]:
    rows, truth = [], []
    for database in databases:
        templates, features = zip(*in_parallel(_unfiltered, database.images), strict=True)
        for index, visible, again in second_sightings(list(templates), database.fingers):
            rows.append(features[index][visible])
            truth.append(again)
    found_again = np.concatenate(truth)
    return fit_model(np.concatenate(rows), found_again, np.ones(len(found_again)))


def _unfiltered(image: np.ndarray) -> tuple[Template, np.ndarray]:
    """The template with even its worst minutiae, and their features."""
    stages = extract(image)
    depth = depth_inside(stages.mask)
    found = remove_false_minutiae(find_minutiae(stages.skeleton, stages.orientation), depth)
    contrast = ridge_contrast(normalize(stages.image), stages.enhanced, stages.clarity)
    features = quality_features(found, contrast, stages.clarity, depth)
    minutiae = place_minutiae(found.minutiae, stages.period, stages.origin)
    minutiae["quality"] = rate_minutiae(features)
    return replace(stages.template, minutiae=minutiae), features
