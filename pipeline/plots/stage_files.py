"""Each stage of a print as a picture, at the size of its source."""

import io
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ..extract import Stages
from ..extract.core.settings import BLOCK
from ..extract.ridges.cropping import placed
from ..extract.template import DPI, ENDING, resampled_size
from ..output.files import check_target, write_file

_ENDING, _OTHER = (213, 94, 0), (0, 114, 178)  # red, green and blue
_RADIUS, _TAIL = 5, 14  # pixels at 500 dpi


def save_stages(stages: Stages, folder: Path, force: bool) -> None:
    """Ridges are dark on white, and the mask is white on the print."""
    inside = stages.mask.repeat(BLOCK, 0).repeat(BLOCK, 1)
    planes = {
        "mask": _at_source_size(255 * ~inside, stages) < 128,
        "enhanced": _at_source_size(
            np.where(inside, 127.5 * (1 - stages.enhanced.clip(-1, 1)), 255), stages
        ),
        "binary": _at_source_size(255 * (1 - stages.binary * inside), stages) >= 128,
        "skeleton": _at_source_size(255 * (1 - stages.skeleton * inside), stages) >= 170,
        "minutiae": _marked(stages),
    }
    for name in planes:
        check_target(folder / f"{name}.png", force)
    for name, plane in planes.items():
        image = Image.fromarray(np.uint8(255) * plane if plane.dtype == bool else plane)
        image.save(stream := io.BytesIO(), "PNG", dpi=stages.template.dpi)
        write_file(folder / f"{name}.png", stream.getvalue(), force)


def _at_source_size(part: np.ndarray, stages: Stages) -> np.ndarray:
    """White where the source was cropped."""
    size, dpi = stages.template.size, stages.template.dpi
    whole = placed(part.astype(np.uint8), stages.origin, resampled_size(size, dpi)[::-1], 255)
    return cv2.resize(
        whole, size, interpolation=cv2.INTER_AREA if min(dpi) < DPI else cv2.INTER_LINEAR
    )


def _marked(stages: Stages) -> np.ndarray:
    image = cv2.cvtColor(128 + _at_source_size(stages.image, stages) // 2, cv2.COLOR_GRAY2RGB)
    scale = np.array(stages.template.dpi) / DPI
    for x, y, direction, _, kind in stages.template.minutiae.tolist():
        ends = np.array([x, y]) + np.outer([0, _TAIL], [np.cos(direction), np.sin(direction)])
        start, tip = np.rint(ends * scale).astype(int).tolist()
        colour, width = _ENDING if kind == ENDING else _OTHER, max(round(scale.min()), 1)
        cv2.circle(image, start, round(_RADIUS * scale.min()), colour, width, cv2.LINE_AA)
        cv2.line(image, start, tip, colour, width, cv2.LINE_AA)
    return image
