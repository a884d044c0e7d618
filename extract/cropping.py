"""Cropping: blank margins cost time and hold nothing."""

import cv2
import numpy as np

from .network import GRAIN, MIN_SIDE
from .settings import SETTINGS

_STEP = 8  # pixels; about a ridge period, so a square this wide holds both ridge and valley


def crop(grey: np.ndarray) -> tuple[np.ndarray, tuple[int, int]]:
    """The textured part of an image, sized for the network, and the x and y of its corner."""
    square = np.ones((_STEP // 2 + 1,) * 2, np.uint8)
    spread = cv2.morphologyEx(grey[::2, ::2], cv2.MORPH_GRADIENT, square)[
        :: _STEP // 2, :: _STEP // 2
    ]
    textured = (spread > SETTINGS.texture_share * spread.max()).astype(np.uint8)
    # Specks and thin lines must not hold the margins open.
    textured = cv2.morphologyEx(textured, cv2.MORPH_OPEN, np.ones((3, 3), np.uint8))
    left, top, width, height = (_STEP * side for side in cv2.boundingRect(textured))
    left, width = _fit(left, width, grey.shape[1])
    top, height = _fit(top, height, grey.shape[0])
    part = grey[top : top + height, left : left + width]
    missing_rows, missing_columns = height - part.shape[0], width - part.shape[1]
    if not (missing_rows or missing_columns):
        return part.copy(), (left, top)
    # Repeating the edge would draw false ridges, so the padding is the edge's mean.
    edge = (float(part[-1].mean()) + float(part[:, -1].mean())) / 2
    padded = cv2.copyMakeBorder(
        part, 0, missing_rows, 0, missing_columns, cv2.BORDER_CONSTANT, value=edge
    )
    return padded, (left, top)


def _fit(start: int, length: int, limit: int) -> tuple[int, int]:
    """Widen a span to what the network takes, within the image where it can."""
    length = max(MIN_SIDE, -(-min(length + _STEP, limit) // GRAIN) * GRAIN)
    return max(0, min(start - _STEP, limit - length)), length
