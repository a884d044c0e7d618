"""Stages that a caller has made, which extraction takes in place of its own."""

from typing import NamedTuple

import numpy as np

from .core.settings import BLOCK
from .ridges.segmentation import Segmentation


class OwnStages(NamedTuple):
    """Each is None, or covers the whole image at 500 dpi with one value a pixel."""

    mask: np.ndarray | None = None  # true on the print
    enhanced: np.ndarray | None = None  # float32, positive on a ridge
    skeleton: np.ndarray | None = None  # 1 on a line, which may still be thick
    minutiae: np.ndarray | None = None  # records as in a template

    def cropped(self, origin: tuple[int, int], shape: tuple[int, ...]) -> "OwnStages":
        """Cut and pad the images as extraction did its own. Minutiae keep their coordinates."""
        mask, enhanced, skeleton = (
            None if one is None else _window(one, origin, shape) for one in self[:3]
        )
        return OwnStages(mask, enhanced, skeleton, self.minutiae)


NONE = OwnStages()


def segmentation_by(mask: np.ndarray, clarity: np.ndarray) -> Segmentation:
    """Take a mask of pixels for the print. A block is inside if its middle is."""
    blocks = np.ascontiguousarray(mask[BLOCK // 2 :: BLOCK, BLOCK // 2 :: BLOCK])
    return Segmentation(blocks, clarity * blocks, clarity * blocks, clarity * blocks)


def _window(image: np.ndarray, origin: tuple[int, int], shape: tuple[int, ...]) -> np.ndarray:
    part = image[origin[1] : origin[1] + shape[0], origin[0] : origin[0] + shape[1]]
    window = np.zeros(shape, image.dtype)
    window[: len(part), : part.shape[1]] = part
    return window
