"""Which way a fingertip points, and of which hand it is, from the flow of its ridges.

Ridges arch over the core toward the tip, and most loops open toward the little finger. A linear
model reads both from the moments of the flow round the print's middle, which turn as it does.
"""

import numpy as np

from ..models import MODELS
from ..template import ORIENTATION_STEPS, Template

LEANS = np.arange(72) * 2 * np.pi / 72  # clockwise from upright
RIGHT, LEFT = 0, 1

_RINGS = np.array([0.3, 0.7, 1.1, 1.5])  # in units of the print's mean radius
_TURNS = np.arange(-3, 5)  # how often a moment turns while the print turns once
MOMENTS = len(_RINGS) * len(_TURNS) + 1


def pose_evidence(template: Template) -> np.ndarray:
    """Log likelihoods: a row for each hand, and a column for each of `LEANS`."""
    return pose_features(template) @ MODELS["pose"]["kernel"]


def pose_features(template: Template) -> np.ndarray:
    """Give for each hand and lean the moments of the print set upright and, if left, mirrored."""
    rows, columns = np.nonzero(template.cells["clarity"])
    cells, places = template.cells[rows, columns], columns + 1j * rows
    weight = cells["clarity"] / cells["clarity"].sum()
    places -= weight @ places
    places /= np.sqrt(weight @ abs(places) ** 2)
    flow = weight * np.exp(2j * np.pi * cells["orientation"] / ORIENTATION_STEPS)
    rings = np.maximum(1 - abs(abs(places) - _RINGS[:, None]) / 0.4, 0)
    moments = (rings * flow) @ np.exp(1j * np.angle(places)[:, None] * (_TURNS - 2))
    # The outline's elongation is one more moment, which turns twice.
    moments, turns = (
        np.r_[moments.ravel(), weight @ places**2 / 4],
        np.r_[[*_TURNS] * len(_RINGS), 2],
    )
    upright = moments * np.exp(-1j * LEANS[:, None] * turns)
    both = np.stack([upright, upright.conj() * (-1.0) ** turns])
    return np.concatenate([both.real, both.imag], 2)
