"""Simulated residue: what a sensor sees when the last finger has left residue on its glass."""

from typing import NamedTuple

import cv2
import numpy as np

from ..databases import Database

TIP_RADII = (50, 90)  # pixels


class Frame(NamedTuple):
    """One capture, and the indices of the prints that went into it."""

    image: np.ndarray
    clean: np.ndarray  # the same touch on clean glass
    last: int  # left the residue
    enrolled: int  # another impression of the finger that is there


def frame(database: Database, seed: int, touch: str, strength: float) -> Frame:
    """A touch on residue, which has this share of its own contrast.

    It is an `Empty frame`, a `Fingertip`, a `Whole finger`, or a light one with a `Firm tip`.
    """
    rng, fingers = np.random.default_rng(seed), database.fingers
    last = rng.integers(len(fingers))
    impostor = rng.choice(np.setdiff1d(fingers, fingers[last]))
    present, enrolled = rng.choice(np.flatnonzero(fingers == impostor), 2, replace=False)
    finger = database.images[present].astype(np.float32)
    if touch != "Whole finger":
        ground = np.quantile(finger, 0.9)
        finger = ground + (finger - ground) * _pressure(rng, finger, touch)
    residue = 1 - strength * (1 - database.images[last] / 255)
    noise = rng.normal(0, rng.uniform(0, 2), finger.shape)
    image, clean = (
        np.rint(lit + noise).clip(0, 255).astype(np.uint8) for lit in (finger * residue, finger)
    )
    return Frame(image, clean, last, enrolled)


def _pressure(rng: np.random.Generator, finger: np.ndarray, touch: str) -> np.ndarray | int:
    if touch == "Firm tip":
        return np.maximum(_tip(rng, finger, -90j), rng.uniform(0.3, 0.55))
    return _tip(rng, finger) if touch == "Fingertip" else 0


def _tip(rng: np.random.Generator, finger: np.ndarray, offset: complex = 0) -> np.ndarray:
    """A disc with a soft edge, about so far from the middle of the ridges."""
    moments = cv2.moments((finger - cv2.GaussianBlur(finger, (0, 0), 4)) ** 2)
    centre = complex(moments["m10"], moments["m01"]) / moments["m00"] + complex(
        *rng.normal(0, 20, 2)
    )
    y, x = np.indices(finger.shape)
    return (
        (rng.uniform(*TIP_RADII) - abs(x + 1j * y - centre - offset)) / rng.uniform(4, 30)
    ).clip(0, 1)
