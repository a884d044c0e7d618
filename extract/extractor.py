"""From a grey image to a template."""

from dataclasses import dataclass

import cv2
import numpy as np

from .cropping import crop
from .crossing_number import find_minutiae
from .enhancement import binarize, enhance
from .false_minutiae import blocks_under, depth_inside, remove_false_minutiae
from .fields import orientation_field, period_field
from .minutia_quality import quality_signs, rate_minutiae
from .network import Reading, read_ridges
from .normalization import Normalized, normalize
from .polarity import is_negative
from .resampling import resample
from .ridge_map import ridge_map
from .segmentation import segment
from .settings import SETTINGS
from .template import CELL_SIDE, DPI, ENDING, MAX_CELLS_ACROSS, MAX_MINUTIAE, Template
from .thinning import thin

# glibc hands freed memory back to the system until it has seen one block this large freed.
# Without that, every image pays for a few megabytes of fresh pages.
np.empty(16 << 20, np.uint8)


@dataclass(frozen=True)
class Stages:
    """Every step from image to template, at 500 dpi and without the image's blank margins.

    `mask`, `clarity`, `orientation` and `period` have one value for each block of 4 x 4 pixels.
    """

    image: np.ndarray
    origin: tuple[int, int]  # x and y of `image` in the template's coordinates
    normalized: np.ndarray
    mask: np.ndarray
    clarity: np.ndarray
    orientation: np.ndarray
    period: np.ndarray
    enhanced: np.ndarray
    binary: np.ndarray
    skeleton: np.ndarray
    prints: int  # how many the image holds; the clearest is used
    template: Template


def extract(grey: np.ndarray, dpi: tuple[float, float] = (DPI, DPI)) -> Stages:
    """Run all stages on an 8-bit image. Where it holds no print, the template is empty."""
    image, origin = crop(resample(grey, dpi))
    normalized, reading = _read_dark_on_light(image)
    mask, clarity, prints = segment(reading)
    orientation = orientation_field(reading)
    period = period_field(reading)
    enhanced = enhance(reading)
    binary = binarize(enhanced, mask)
    skeleton = thin(binary)
    depth = depth_inside(mask)
    found = remove_false_minutiae(find_minutiae(skeleton, orientation), depth)
    quality = rate_minutiae(quality_signs(found, normalized.signal, enhanced, clarity, depth))
    minutiae = _best(placed(found.minutiae, period, origin), quality)
    cells, corner = _trimmed(ridge_map(enhanced, clarity, orientation, period), origin)
    template = Template(minutiae, (grey.shape[1], grey.shape[0]), dpi, cells, corner)
    return Stages(
        image, origin, normalized.signal, mask, clarity, orientation, period,
        enhanced, binary, skeleton, prints, template,
    )  # fmt: skip


def _read_dark_on_light(image: np.ndarray) -> tuple[Normalized, Reading]:
    normalized = normalize(image)
    reading = read_ridges(normalized)
    if is_negative(image, reading):
        normalized = normalize(255 - image)
        reading = read_ridges(normalized)
    return normalized, reading


def placed(minutiae: np.ndarray, period: np.ndarray, origin: tuple[int, int]) -> np.ndarray:
    """Move endings to the valley fork, where they stay put if pressure makes them bifurcations."""
    shift = SETTINGS.ending_shift * period[blocks_under(minutiae)] * (minutiae["kind"] == ENDING)
    placed = minutiae.copy()
    placed["x"] += origin[0] - shift * np.cos(minutiae["direction"])
    placed["y"] += origin[1] - shift * np.sin(minutiae["direction"])
    for axis in "xy":
        placed[axis] = placed[axis].clip(0)
    return placed


def _best(minutiae: np.ndarray, quality: np.ndarray) -> np.ndarray:
    minutiae["quality"] = quality
    ranked = minutiae[np.argsort(-quality, kind="stable")[:MAX_MINUTIAE]]
    return ranked[ranked["quality"] >= SETTINGS.min_quality]


def _trimmed(cells: np.ndarray, origin: tuple[int, int]) -> tuple[np.ndarray, tuple[int, int]]:
    left, top, width, height = cv2.boundingRect(np.ascontiguousarray(cells["clarity"]))
    width, height = min(width, MAX_CELLS_ACROSS), min(height, MAX_CELLS_ACROSS)
    corner = origin[0] + left * CELL_SIDE, origin[1] + top * CELL_SIDE
    return cells[top : top + height, left : left + width], corner
