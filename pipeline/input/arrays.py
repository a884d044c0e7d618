"""Arrays from anywhere, checked and laid out as the kernels need them."""

from typing import Any

import numpy as np
from PIL import Image

from ..errors import RidgematchError, about
from ..formats.images.pixels import picture_of_array, picture_of_pixels
from ..formats.sizes import check_image_size
from ..notices import Code


def grey_of(image: Any) -> np.ndarray:
    """Read a Pillow image or an array as any other call does."""
    with about("image"):
        if isinstance(image, Image.Image):
            return picture_of_pixels(image, "").grey
        return picture_of_array(numbers_of(image), "").grey


def plane_of(values: Any, name: str, like: np.ndarray | None = None) -> np.ndarray:
    """Finite numbers in rows and columns."""
    with about(name):
        plane = numbers_of(values)
        if plane.ndim != 2 or not plane.size:
            raise refused(f"must have rows and columns, not the shape {plane.shape}")
        if like is not None and plane.shape != like.shape:
            raise refused(f"has the shape {plane.shape}, but must have {like.shape}")
        check_image_size(*plane.shape[::-1])
        if not np.isfinite(plane).all():
            raise refused("holds NaN or infinity")
    return plane


def numbers_of(values: Any) -> np.ndarray:
    """Take numbers of any real type."""
    try:
        array = np.asarray(values)
    except ValueError:  # rows of different lengths
        array = np.array(None)
    if array.dtype.kind not in "buif":
        raise refused(f"must be an array of real numbers, not this {type(values).__name__}")
    return array


def padded(plane: np.ndarray, step: int, dtype: type) -> np.ndarray:
    """A contiguous copy, with zeros up to sides that are multiples of `step`."""
    result: np.ndarray = np.zeros([-(-side // step) * step for side in plane.shape], dtype)
    result[: len(plane), : plane.shape[1]] = plane
    return result


def refused(cause: str) -> RidgematchError:
    return RidgematchError(cause, code=Code.BAD_SOURCE)
