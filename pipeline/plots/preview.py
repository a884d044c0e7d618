"""A small picture of one print, with no text in it, for a page to lay out."""

from collections.abc import Sequence

import cv2
import numpy as np
from matplotlib.colors import to_rgb

from ..extract import Stages
from ..extract.core.settings import BLOCK
from ..extract.template import positions
from ..formats.labels import CONTACTLESS
from .drawing import BLUE, ORANGE, backdrop_of
from .shown_print import ShownPrint

_SIDE = 420  # pixels, at most
_RING = 7  # pixels
_FIRM, _PALEST = 70, 0.25  # grey levels from ridge to valley; the share of black that stays visible
_JPEG_QUALITY = 85


def preview(subject: ShownPrint, ringed: Sequence[int] = ()) -> bytes:
    """A JPEG with rings round those minutiae. One that has no ridges to show gets dots on all."""
    template, (grey, origin) = subject.template, backdrop_of(subject)
    is_blank = not any(grey.strides)
    if subject.stages and template.impression == CONTACTLESS:
        grey = _as_inked(grey, origin, subject.stages)
    elif subject.stages:  # a backdrop is stretched to full contrast, but a faint print must look so
        grey = 1 - (1 - grey) * np.clip(template.contrast / _FIRM, _PALEST, 1)
    zoom = min(_SIDE / max(grey.shape), 1.0)
    size = [max(round(zoom * side), 1) for side in grey.shape[::-1]]
    levels = np.clip(255 * (grey[:1, :1] if is_blank else grey), 0, 255).astype(np.uint8)
    picture = cv2.cvtColor(
        cv2.resize(levels, size, interpolation=cv2.INTER_AREA), cv2.COLOR_GRAY2BGR
    )
    points = np.rint(zoom * (positions(template) - origin)).astype(int).tolist()
    for point in points if is_blank else ():
        cv2.circle(picture, point, 3, _bgr(BLUE), cv2.FILLED, cv2.LINE_AA)
    for index in ringed:
        cv2.circle(picture, points[index], _RING, _bgr(ORANGE), 2, cv2.LINE_AA)
    return cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1].tobytes()


def _as_inked(grey: np.ndarray, origin: tuple[int, int], stages: Stages) -> np.ndarray:
    """An unrolled photo is grey on grey. This gives it a print's contrast, on white."""
    (left, top), (height, width) = np.subtract(origin, stages.origin), grey.shape
    skin = stages.mask.repeat(BLOCK, 0).repeat(BLOCK, 1)[top : top + height, left : left + width]
    if skin.shape != grey.shape or not skin.any():
        return grey
    dark, light = np.percentile(grey[skin], (8, 80))
    cover = cv2.blur(skin.astype(np.float32), (2 * BLOCK, 2 * BLOCK))
    return 1 - cover * np.clip((light - grey) / max(light - dark, 0.01), 0, 1)


def _bgr(colour: str) -> list[float]:
    return [255 * part for part in to_rgb(colour)[::-1]]
