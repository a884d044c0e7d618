"""Segmentation: which blocks show readable ridges of the finger."""

from typing import NamedTuple

import cv2
import numpy as np

from .network import Reading
from .settings import BLOCK, SETTINGS


class Segmentation(NamedTuple):
    """Per block, the print that was chosen."""

    mask: np.ndarray
    clarity: np.ndarray  # 0 to 1; 0 outside the mask
    prints: int  # how many the image holds


def segment(reading: Reading) -> Segmentation:
    """Keep the readable skin of one print: of several, the one with the most clear ridges."""
    clarity = probability(reading.clarity) * probability(reading.skin)
    smooth = cv2.GaussianBlur(clarity, (0, 0), 1.0)
    readable = _without_specks(smooth > SETTINGS.min_clarity)
    if not readable.any():
        return Segmentation(readable, np.zeros_like(clarity), 0)
    reach = np.ones((SETTINGS.piece_gap // BLOCK,) * 2, np.uint8)
    _, owner = cv2.connectedComponents(cv2.dilate(readable.view(np.uint8), reach))
    worth = np.bincount(owner[readable], clarity[readable])
    mask = readable & (owner == worth.argmax())
    prints = int((worth > SETTINGS.rival_share * worth.max()).sum())
    return Segmentation(mask, clarity * mask, prints)


def is_negative(reading: Reading) -> bool:
    """Whether the ridges are light on dark, by a vote of the clear blocks."""
    votes = probability(reading.clarity) * probability(reading.skin)
    belief = (votes * probability(reading.inverted)).sum()
    return bool(belief > SETTINGS.inversion_belief * votes.sum())


def probability(log_odds: np.ndarray) -> np.ndarray:
    """The logistic function, in a form that cannot overflow."""
    return 0.5 + 0.5 * np.tanh(0.5 * log_odds)


def _without_specks(mask: np.ndarray) -> np.ndarray:
    _, region = cv2.connectedComponents(mask.view(np.uint8))
    large = np.bincount(region.ravel()) * BLOCK**2 >= SETTINGS.min_area
    return mask & large[region]
