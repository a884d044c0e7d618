"""The caller's mask, enhanced image, skeleton and minutiae, checked and brought to 500 dpi."""

from collections.abc import Mapping
from typing import Any

import cv2
import numpy as np

from ..errors import about
from ..extract.own_stages import OwnStages
from ..extract.template import DPI, minutiae_of, resampled_size
from .arrays import plane_of, refused
from .minutiae import checked_minutiae

Dpi = tuple[float, float]


def own_stages(given: Mapping[str, Any], grey: np.ndarray, dpi: Dpi) -> OwnStages:
    """`given` has some of those four by their names, for this image at this resolution."""
    size = resampled_size(grey.shape[::-1], dpi)
    planes = {name: _plane(given[name], name, grey, size) for name in given if name != "minutiae"}
    own = {}
    if (mask := planes.get("mask")) is not None:
        if not (mask > 0).any():
            raise refused("mask: is empty; it must be true on the print")
        own["mask"] = _resized(mask > 0, size) >= 0.5
    if (enhanced := planes.get("enhanced")) is not None:
        own["enhanced"] = _resized(_signed(enhanced, grey), size)
    if (skeleton := planes.get("skeleton")) is not None:
        own["skeleton"] = _lines(skeleton, size)
    if "minutiae" in given:
        own["minutiae"] = _minutiae(given["minutiae"], grey, dpi)
    return OwnStages(**own)


def _plane(values: Any, name: str, grey: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """It may also be of the size at 500 dpi, as the results of `stages` are."""
    plane = plane_of(values, name)
    if plane.shape not in (grey.shape, size[::-1]):
        raise refused(f"{name}: has the shape {plane.shape}, but the image has {grey.shape}")
    return plane


def _resized(plane: np.ndarray, size: tuple[int, ...]) -> np.ndarray:
    method = cv2.INTER_AREA if plane.shape[1] > size[0] else cv2.INTER_LINEAR
    return cv2.resize(plane.astype(np.float32), size, interpolation=method)


def _signed(enhanced: np.ndarray, grey: np.ndarray) -> np.ndarray:
    """Make it about 1 on a ridge and -1 in a valley.

    Without negative values it is a picture. Its ridges are then the side of middle grey that lies
    where the image is dark.
    """
    values = enhanced.astype(float)
    if (low := values.min()) == (high := values.max()):
        raise refused("enhanced: is blank")
    if low < 0:
        return values / np.quantile(abs(values[values != 0]), 0.99)
    values = (values - low) / (high - low) * 2 - 1
    image = _resized(grey, values.shape[::-1])
    darkness = cv2.GaussianBlur(image, (0, 0), 6) - image
    return values if (values * darkness).sum() >= 0 else -values


def _lines(skeleton: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """Lines cover less than half of a print, so a picture may have them dark on white too."""
    lines = skeleton > (float(skeleton.min()) + float(skeleton.max())) / 2
    lines = ~lines if lines.mean() > 0.5 else lines
    if not lines.any():
        raise refused("skeleton: is blank")
    # A reduced line stays whole only if every trace of it is kept; thinning then narrows it again.
    return (_resized(lines, size) > (0 if len(lines) > size[1] else 0.2)).astype(np.uint8)


def _minutiae(given: Any, grey: np.ndarray, dpi: Dpi) -> np.ndarray:
    with about("minutiae"):
        found, (height, width) = checked_minutiae(given), grey.shape
        if (found["x"] > width).any() or (found["y"] > height).any():
            raise refused(f"must lie within the image's {width}x{height} pixels, as x and y")
    across, down = DPI / np.array(dpi)
    if across == down == 1:
        return found
    x, y = (found["x"] + 0.5) * across - 0.5, (found["y"] + 0.5) * down - 0.5
    angle = np.arctan2(down * np.sin(found["direction"]), across * np.cos(found["direction"]))
    return minutiae_of(x.clip(0), y.clip(0), angle, found["quality"], found["kind"])
