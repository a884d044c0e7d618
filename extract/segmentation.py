"""Segmentation: which blocks show readable ridges of the finger."""

from typing import NamedTuple

import cv2
import numpy as np

from .network import Prediction
from .pressure import FINGERTIP
from .settings import BLOCK, SETTINGS


class Segmentation(NamedTuple):
    """Per block, the print that was chosen."""

    mask: np.ndarray
    clarity: np.ndarray  # 0 to 1; 0 outside the mask
    skin: np.ndarray  # the clarity of every print of the image


def clarity_field(prediction: Prediction) -> np.ndarray:
    """Per block, the chance that it is skin whose ridges were read right."""
    return probability(prediction.clarity) * probability(prediction.skin)


def segment(clarity: np.ndarray, amplitude: np.ndarray, residue: np.ndarray) -> Segmentation:
    """Keep the readable skin of one print: of several, the one with the most clear ridges."""
    readable = (cv2.GaussianBlur(clarity, (7, 7), 1.0) > SETTINGS.min_clarity) & ~residue
    _, region = cv2.connectedComponents(readable.view(np.uint8))
    area = np.bincount(region[readable], minlength=1) * BLOCK**2
    worth = np.bincount(region[readable], clarity[readable], 1) * (area >= SETTINGS.min_area)
    if not worth.any():
        return Segmentation(np.zeros_like(readable), np.zeros_like(clarity), np.zeros_like(clarity))
    mask = region == worth.argmax()
    if np.count_nonzero(worth) > 1:
        worth *= _is_firm(region, readable, amplitude * clarity, area * (worth > 0))
        mask, rival = region == worth.argmax(), worth > SETTINGS.rival_share * worth.max()
        piece = _near(mask, region) & (worth > 0) & ~(rival & (area > SETTINGS.whole_print))
        piece[worth.argmax()] = True
        mask = piece[region]
    return Segmentation(mask, clarity * mask, clarity * (worth > 0)[region])


def probability(log_odds: np.ndarray) -> np.ndarray:
    """The logistic function, in a form that cannot overflow."""
    return 0.5 + 0.5 * np.tanh(0.5 * log_odds)


def _is_firm(
    region: np.ndarray, readable: np.ndarray, ridges: np.ndarray, area: np.ndarray
) -> np.ndarray:
    """For each region, whether its ridges are more than a sensor's edge or the rest of a trace."""
    mean = np.bincount(region[readable], ridges[readable]) / np.where(area > 0, area, np.inf)
    # Lettering on a card is darker than any print, but too narrow for a fingertip.
    wide = region[cv2.erode(readable.view(np.uint8), FINGERTIP, borderValue=0).view(bool)]
    return mean >= SETTINGS.faint_piece * mean[wide].max(initial=0)


def _near(mask: np.ndarray, region: np.ndarray) -> np.ndarray:
    """For each region, whether only a crease or a dry band could part it from the mask."""
    reach = np.ones((2 * SETTINGS.piece_gap // BLOCK + 1,) * 2, np.uint8)
    around = cv2.dilate(mask.view(np.uint8), reach).view(bool)
    return np.bincount(region[around], minlength=region.max() + 1) > 0
