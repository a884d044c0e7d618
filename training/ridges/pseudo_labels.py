"""Model-labelled truth for real prints: what all impressions of the finger agree on.

Where one impression is smudged, another is usually clear. Laid over each other they show the
ridges that the network should have drawn there.
"""

from collections import defaultdict
from typing import NamedTuple

import cv2
import numpy as np

from ridgematch.extract.ridges.enhancement import enhance
from ridgematch.extract.ridges.network import GRAIN, read_ridges_steadily
from ridgematch.extract.ridges.normalization import normalize
from ridgematch.extract.ridges.segmentation import probability
from ridgematch.extract.template import Template

from ..databases import Database, in_parallel
from ..fields import local_mean
from ..mates import Mates, find_mates, warp
from .patches import LabelledPrint

FULL_STRENGTH = 0.62  # root mean square of flawless ridges


class Estimate(NamedTuple):
    """What the network makes of each pixel of one impression."""

    ridges: np.ndarray
    weight: np.ndarray
    skin: np.ndarray


def pseudo_labels_of(database: Database) -> list[LabelledPrint]:
    templates = database.templates()
    estimates = in_parallel(_estimate, database.images)
    others = defaultdict(list)
    for mates in find_mates(templates, database.fingers):
        others[mates.first].append(mates)
        others[mates.second].append(mates.swapped())

    def labelled(index: int) -> LabelledPrint:
        overlays = [_overlay(mates, templates, estimates) for mates in others[index]]
        return _consensus(database.images[index], estimates[index], overlays)

    return in_parallel(labelled, range(len(templates)))


def _estimate(grey: np.ndarray) -> Estimate:
    height, width = grey.shape
    padded = np.pad(grey, ((0, -height % GRAIN), (0, -width % GRAIN)), "edge")
    prediction = read_ridges_steadily(normalize(padded))
    ridges, skin = enhance(prediction), probability(prediction.skin)
    fields = (probability(prediction.clarity) * skin) ** 2, skin
    layers = ridges, *(cv2.resize(field, ridges.shape[::-1]) for field in fields)
    return Estimate(*(np.ascontiguousarray(one[:height, :width]) for one in layers))


def _overlay(
    mates: Mates, templates: list[Template], estimates: list[Estimate]
) -> tuple[np.ndarray, np.ndarray]:
    """The second impression's ridges on the first's, and how far to believe them."""
    own, other = estimates[mates.first], estimates[mates.second]
    height, width = own.ridges.shape
    y, x = np.indices((height, width), np.float32)
    knots = cv2.resize(np.dstack([x, y]), (width // 16, height // 16))
    shifts = warp(mates, templates)(knots.reshape(-1, 2)).reshape(knots.shape).astype(np.float32)
    turn = np.linalg.lstsq(
        np.c_[knots.reshape(-1, 2), np.ones(knots.size // 2)], shifts.reshape(-1, 2)
    )[0]
    bend = cv2.resize(shifts - cv2.transform(knots, turn.T), (width, height))
    where = cv2.transform(np.dstack([x, y]), turn.T) + bend
    for sigma in (24, 16, 16, 10):
        ridges, weight = (cv2.remap(image, where, None, cv2.INTER_LINEAR) for image in other[:2])
        where += cv2.transform(_slip(own.ridges, ridges, own.weight * weight, sigma), turn[:2].T)
    ridges, weight = (cv2.remap(image, where, None, cv2.INTER_LINEAR) for image in other[:2])
    both = own.weight * weight
    agreement = _mean(both * ridges * own.ridges, 20) / (
        _mean(both * (ridges**2 + own.ridges**2), 20) / 2 + 1e-3
    )
    return ridges, weight * ((agreement - 0.3) / 0.5).clip(0, 1)


def _slip(fixed: np.ndarray, moving: np.ndarray, weight: np.ndarray, sigma: float) -> np.ndarray:
    """One damped Lucas-Kanade step: the smooth shift that brings `moving` closer to `fixed`."""
    dx, dy = cv2.Scharr(moving, -1, 1, 0) / 32, cv2.Scharr(moving, -1, 0, 1) / 32
    wx, wy, error = weight * dx, weight * dy, fixed - moving
    xx, xy, yy, ex, ey = (
        local_mean(p, sigma) for p in (wx * dx, wx * dy, wy * dy, wx * error, wy * error)
    )
    xx, yy = xx + 0.004, yy + 0.004
    step = np.dstack([yy * ex - xy * ey, xx * ey - xy * ex]) / (xx * yy - xy * xy)[..., None]
    return cv2.resize(step, fixed.shape[::-1])


def _consensus(
    grey: np.ndarray, own: Estimate, overlays: list[tuple[np.ndarray, np.ndarray]]
) -> LabelledPrint:
    total = own.weight + sum(weight for _, weight in overlays) + 1e-4
    ridges = (own.ridges * own.weight + sum(ridges * weight for ridges, weight in overlays)) / total
    strength = np.sqrt(_mean(ridges**2, 5)) / FULL_STRENGTH + 1e-3
    trust = (
        ((strength - 0.45) / 0.3).clip(0, 1) * ((total - 0.2) / 0.5).clip(0, 1) * (own.skin > 0.3)
    )
    foreground = np.select([(own.skin > 0.8) | (trust > 0.5), own.skin < 0.15], [1, 0], 0.5)
    truth = 0.5 + 0.5 * (ridges / strength).clip(-1, 1)
    return LabelledPrint(
        grey, *(np.rint(255 * image).astype(np.uint8) for image in (truth, trust, foreground))
    )


def _mean(image: np.ndarray, sigma: float) -> np.ndarray:
    return cv2.resize(local_mean(image, sigma), image.shape[::-1])
