"""What can be read off a skeleton that comes without its image: minutiae and ridge counts."""

import cv2
import numpy as np

from ..core.settings import BLOCK
from ..extractor import extract
from ..minutiae.crossing_number import find_minutiae
from ..minutiae.false_minutiae import depth_inside, remove_false_minutiae
from ..minutiae.selection import keep_best, place_minutiae
from ..ridges.cropping import placed
from ..template.measures import USUAL_PERIOD

_EDGE = 30  # pixels from the mask's edge, within which a minutia is less sure
_OWN = 3  # pixels from an end within which a line is the point's own ridge
_SAME = 3  # pixels along the way within which two hits are one ridge


def minutiae_of_skeleton(skeleton: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """`skeleton` is 0 and 1 with an empty border, and `mask` has one value a block.

    The flow and the period, which the product takes from the image, are read off the lines.
    """
    lines = cv2.GaussianBlur(skeleton.astype(np.float32), (0, 0), 1.8)
    drawn = extract(np.rint(255 - 900 * lines).clip(0, 255).astype(np.uint8))
    corner = drawn.origin[0] // BLOCK, drawn.origin[1] // BLOCK
    orientation = placed(drawn.orientation, corner, mask.shape)
    period = placed(drawn.period, corner, mask.shape, USUAL_PERIOD)
    depth = depth_inside(mask)
    found = remove_false_minutiae(find_minutiae(skeleton, orientation), depth)
    rows, columns = (found.minutiae[axis].astype(int) // BLOCK for axis in "yx")
    clarity = placed(drawn.readable, corner, mask.shape)[rows, columns]
    quality = clarity * np.minimum(0.5 + depth[rows, columns] / _EDGE, 1)
    return keep_best(place_minutiae(found.minutiae, period, (0, 0)), quality)


def count_ridges(skeleton: np.ndarray, start: tuple[int, int], end: tuple[int, int]) -> int:
    """Count the lines of a skeleton that lie across the way from one x and y to another."""
    from skimage.draw import line

    start, end = sorted((start, end))  # so that both ways take the same pixels
    rows, columns = line(*start[::-1], *end[::-1])
    # A diagonal step could slip between two pixels of a line, so its corner is looked at too.
    is_hit = skeleton[rows, columns] | np.r_[skeleton[rows[1:], columns[:-1]], False]
    way = np.hypot(columns - start[0], rows - start[1])
    hits = way[is_hit]
    ridges = np.split(hits, np.flatnonzero(np.diff(hits) > _SAME) + 1) if len(hits) else []
    return sum(bool(one[0] > _OWN and one[-1] < way[-1] - _OWN) for one in ridges)
