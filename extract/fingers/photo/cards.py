"""An inked card, which the network may take for a fingertip, or for the nail of a wooden table."""

from collections.abc import Iterator

import cv2
import numpy as np

from .fingertips import Fingertip
from .pyramid import Frame, Pyramid

_THUMBNAIL = 224  # pixels on the longer side
_STRAIGHT = 0.05  # of the root of its area, by which an outline may stray from four sides
_SHARP = 0.75  # the light just outside it over that just inside; the light on a finger fades slowly
_LEAST_AREA = 0.08  # of the finger's width squared; anything smaller may be a lamp's reflection
_RIM = (1.5, 3.5)  # pixels inside the outline
_LIGHT_RIM = 0.9  # its light over the middle's; a finger is darker toward its sides
_EVEN_RIM = 1.15  # its reddest parts over its usual red; a finger that crosses it is redder


def not_on_cards(photo: Pyramid, tips: list[Fingertip]) -> list[Fingertip]:
    """Those that no blank paper closes round, as it cannot round a finger that has a hand."""
    frame = photo.thumbnail(_THUMBNAIL)
    view = photo.view(frame)
    shapes = (shape for channel in cv2.split(view) for shape in _light_quadrilaterals(channel))
    cards = [shape for shape in shapes if _has_a_blank_rim(view, shape)]
    return [tip for tip in tips if not any(_lies_on(card, frame, tip) for card in cards)]


def _lies_on(card: np.ndarray, frame: Frame, tip: Fingertip) -> bool:
    middle = np.argmin(abs(frame.places() - tip.middle))
    least_area = _LEAST_AREA * (tip.width / abs(frame.step)) ** 2
    return bool(card.flat[middle] and card.sum() >= least_area)


def _light_quadrilaterals(grey: np.ndarray) -> Iterator[np.ndarray]:
    """A mask of each that has sharp edges, and lies wholly inside the frame."""
    _, is_light = cv2.threshold(grey, 0, 1, cv2.THRESH_OTSU)
    for outline in cv2.findContours(is_light, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        corners = cv2.approxPolyDP(outline, _STRAIGHT * cv2.contourArea(outline) ** 0.5, True)
        if len(corners) == 4 and cv2.isContourConvex(corners):
            shape = cv2.fillPoly(np.zeros_like(grey), [outline], 1)
            inside, outside = (grey[_rim_of(_depth_in(side))] for side in (shape, 1 - shape))
            is_whole = len(inside) and shape.sum() == shape[2:-2, 2:-2].sum()
            if is_whole and np.median(outside) < _SHARP * np.median(inside):
                yield shape


def _has_a_blank_rim(view: np.ndarray, shape: np.ndarray) -> bool:
    """A photo with a dark border has four sides too, but its finger reaches them."""
    depth = _depth_in(shape)
    rim, middle = view[_rim_of(depth)], view[depth > depth.max() / 2]
    usual, reddest = np.quantile(rim[:, 0] / (rim[:, 1] + 1.0), [0.5, 0.96])
    is_light = np.median(rim.mean(1)) > _LIGHT_RIM * np.median(middle.mean(1))
    return bool(is_light and reddest < _EVEN_RIM * usual)


def _depth_in(shape: np.ndarray) -> np.ndarray:
    return cv2.distanceTransform(shape, cv2.DIST_L2, 3)


def _rim_of(depth: np.ndarray) -> np.ndarray:
    return (depth > _RIM[0]) & (depth < _RIM[1])
