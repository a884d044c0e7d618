"""Segmentation: which blocks show readable ridges of the finger."""

from typing import NamedTuple

import cv2
import numpy as np

from ..core.filters import blurred, disc, gaussian
from ..core.regions import Regions, regions_of
from ..core.settings import BLOCK, SETTINGS
from .network import Prediction

_FINGERTIP = disc(SETTINGS.least_touch // BLOCK // 2)


class Segmentation(NamedTuple):
    """The print that was chosen, block by block."""

    mask: np.ndarray
    clarity: np.ndarray  # 0 to 1; 0 outside the mask
    skin: np.ndarray  # the clarity of every print of the image
    readable: np.ndarray  # and of all that may be one, residue and faint pieces included


def clarity_field(prediction: Prediction) -> np.ndarray:
    """Give for each block the chance that it is skin whose ridges were read right."""
    return probability(prediction.clarity) * probability(prediction.skin)


def segment(clarity: np.ndarray, amplitude: np.ndarray, residue: np.ndarray) -> Segmentation:
    """Keep the readable skin of one print: of several, the one with the most clear ridges."""
    readable = blurred(clarity, gaussian(1.0, 7)) > SETTINGS.min_clarity
    everything, readable = clarity * readable, readable & ~residue
    regions = regions_of(readable)
    worth = regions.sums(clarity) * (regions.area >= SETTINGS.min_area)
    if (count := np.count_nonzero(worth)) == 0:
        return Segmentation(np.zeros_like(readable), 0 * clarity, 0 * clarity, everything)
    if count == 1:
        mask = regions.number == int(worth.argmax())
        return Segmentation(mask, clarity * mask, clarity * mask, everything)
    worth *= _is_firm(regions, readable, amplitude * clarity, worth > 0)
    mask = regions.mask_of(_pieces_of_the_best(regions, worth))
    return Segmentation(mask, clarity * mask, clarity * regions.mask_of(worth > 0), everything)


def probability(log_odds: np.ndarray) -> np.ndarray:
    """The logistic function, in a form that cannot overflow."""
    return 0.5 + 0.5 * np.tanh(0.5 * log_odds)


def _is_firm(
    regions: Regions, readable: np.ndarray, ridges: np.ndarray, is_skin: np.ndarray
) -> np.ndarray:
    """Tell the regions whose ridges are more than a sensor's edge or the rest of residue."""
    mean = regions.sums(ridges) / np.where(is_skin, regions.area, np.inf)
    # Lettering on a card is darker than any print, but too narrow for a fingertip.
    wide = regions.number[cv2.erode(readable.view(np.uint8), _FINGERTIP, borderValue=0).view(bool)]
    return mean >= SETTINGS.faint_piece * mean[wide].max(initial=0)


def _pieces_of_the_best(regions: Regions, worth: np.ndarray) -> np.ndarray:
    """Tell for each region whether only a crease or a dry band could part it from the best one."""
    best = worth.argmax()
    reach = np.ones((2 * SETTINGS.piece_gap // BLOCK + 1,) * 2, np.uint8)
    around = cv2.dilate((regions.number == best).view(np.uint8), reach)
    is_rival = (worth > SETTINGS.rival_share * worth[best]) & (regions.area > SETTINGS.whole_print)
    is_piece = (regions.sums(around.astype(np.float32)) > 0) & (worth > 0) & ~is_rival
    is_piece[best] = True
    return is_piece
