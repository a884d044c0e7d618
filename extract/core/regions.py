"""The connected regions of a mask."""

from typing import NamedTuple

import cv2
import numpy as np

from ..compiling import kernel
from .settings import BLOCK


class Regions(NamedTuple):
    """Numbered from 1; 0 is the background, which has no area."""

    number: np.ndarray  # for each block
    area: np.ndarray  # for each region, in square pixels

    def sums(self, field: np.ndarray) -> np.ndarray:
        """Give for each region the sum of a field over its blocks."""
        sums = np.zeros(len(self.area))
        _add_up(self.number.ravel(), field.ravel(), sums)
        return sums

    def mask_of(self, chosen: np.ndarray) -> np.ndarray:
        """The blocks of the regions for which `chosen` is true."""
        return chosen.take(self.number)


def regions_of(mask: np.ndarray) -> Regions:
    """Blocks that touch at a corner are connected."""
    count, number = cv2.connectedComponents(mask.view(np.uint8))
    area = np.zeros(count)
    _add_up(number.ravel(), np.full(number.size, BLOCK**2, np.float32), area)
    return Regions(number, area)


@kernel
def _add_up(number: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    """A run of one region is summed first, which spares a trip to memory for each block."""
    region, run = 0, 0.0
    for at in range(len(number)):
        if number[at] != region:
            sums[region] += run
            region, run = number[at], 0.0
        run += values[at]
    sums[region] += run
    sums[0] = 0
