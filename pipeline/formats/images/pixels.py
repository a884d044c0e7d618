"""A decoded picture: any kind of pixel as 8-bit grey."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image

from ...errors import RidgematchError
from ...notices import Code
from ..sizes import check_image_size

Colours = Callable[[], np.ndarray]
"""Gives the pixels in 8-bit RGB, which are seldom needed."""


class Picture(NamedTuple):
    """Upright, in 8-bit grey."""

    grey: np.ndarray
    format: str
    tag: tuple[float, float] | None = None  # the resolution it claims
    gain: float = 1.0  # by which bringing it to 8 bits has raised its contrast
    colours: Colours | None = None  # unless it is grey
    wsq: bytes | None = None  # that it was decoded from; coding it again would lose more


def picture_of_array(array: np.ndarray, format: str) -> Picture:
    """Rows by columns of numbers, with an optional last axis of grey, grey+alpha, RGB or RGBA."""
    return Picture(_grey_of_array(array), format, None, _gain_of(array), _colours_of_array(array))


def picture_of_pixels(image: Image.Image, format: str) -> Picture:
    """The pixels of a Pillow image, as they are stored."""
    if image.mode in ("I", "F") or image.mode.startswith("I;"):
        return picture_of_array(np.asarray(image), format)
    return Picture(_grey_of_image(image), format, colours=_colours_of_image(image))


def _colours_of_image(image: Image.Image) -> Colours | None:
    if image.mode not in ("RGB", "RGBA", "P", "CMYK", "YCbCr"):
        return None
    return lambda: np.asarray(image if image.mode == "RGB" else image.convert("RGB"))


def _colours_of_array(array: np.ndarray) -> Colours | None:
    return (lambda: _in_8_bits(array[..., :3])) if array.ndim == 3 and array.shape[2] > 2 else None


def _grey_of_image(image: Image.Image) -> np.ndarray:
    if image.mode == "LAB":
        return np.asarray(image.getchannel("L"))
    if image.has_transparency_data:
        return _flattened(np.asarray(image.convert("RGBA").convert("LA")))
    return np.asarray(image if image.mode == "L" else image.convert("L"))


def _gain_of(array: np.ndarray) -> float:
    """Tell how much `_in_8_bits` stretches the contrast, taking the brightest value for white."""
    if array.dtype == np.uint8:
        return 1.0
    low, high = _range_in_use(array[..., 0] if array.ndim == 3 else array)
    white = max(abs(low), abs(high), 255 if array.dtype.kind in "iu" else 0)
    return white / (high - low) if high > low else 1.0


def _grey_of_array(array: np.ndarray) -> np.ndarray:
    shaped = array.ndim == 2 or (array.ndim == 3 and 1 <= array.shape[2] <= 4)
    if not shaped or array.size == 0 or array.dtype.kind not in "buif":
        raise RidgematchError(
            f"an array of shape {array.shape} and type {array.dtype} is not an image; "
            "give numbers in rows and columns, with up to 4 channels last",
            code=Code.BAD_SOURCE,
        )
    check_image_size(array.shape[1], array.shape[0])
    if array.ndim == 2 or array.shape[2] == 1:
        return _in_8_bits(array.reshape(array.shape[:2]))
    channels = [_in_8_bits(array[..., channel]) for channel in range(array.shape[2])]
    if array.shape[2] != 3 and np.ptp(channels[-1]) == 0:
        channels.pop()  # an even alpha says nothing
    return _grey_of_image(Image.fromarray(cv2.merge(channels)))


def _in_8_bits(values: np.ndarray) -> np.ndarray:
    """Stretch over the range in use, because 12 bits in 16 and floats do not declare theirs."""
    if values.dtype == np.uint8:
        return np.ascontiguousarray(values)
    with np.errstate(over="ignore", invalid="ignore"):
        low, high = _range_in_use(values)
        values = (values.astype(np.float32) - low) * (255 / (high - low) if high > low else 0)
    return np.rint(np.nan_to_num(values, copy=False, nan=255).clip(0, 255)).astype(np.uint8)


def _range_in_use(values: np.ndarray) -> tuple[float, float]:
    with np.errstate(over="ignore"):
        sample = values.ravel()[:: 1 + values.size // 10**6].astype(np.float32)
    sample = sample[np.isfinite(sample)]
    if not sample.size:
        return 0, 0
    low, high = float(sample.min()), float(sample.max())
    usual_low, usual_high = np.quantile(sample, [0.0005, 0.9995]).tolist()
    hot_pixels = 0 < 4 * (usual_high - usual_low) < high - low
    return (usual_low, usual_high) if hot_pixels else (low, high)


def _flattened(grey_and_alpha: np.ndarray) -> np.ndarray:
    """Ink on a transparent ground, laid on white; or on black, if the ink itself is white."""
    grey, alpha = cv2.split(grey_and_alpha)
    if _rises_with(grey, alpha):  # the image is in both, and on white its ridges would vanish
        return grey
    if cv2.mean(grey, alpha)[0] > 240:
        return cv2.multiply(grey, alpha, scale=1 / 255)
    return 255 - cv2.multiply(255 - grey, alpha, scale=1 / 255)


def _rises_with(grey: np.ndarray, alpha: np.ndarray) -> bool:
    """Whether the lighter of the pixels that show are the more opaque, all over the image."""
    sample = np.s_[:: 1 + len(grey) // 200, :: 1 + grey.shape[1] // 200]
    greys, alphas = (one[sample][alpha[sample] > 0].astype(float) for one in (grey, alpha))
    if not (greys.size and np.ptp(greys) and np.ptp(alphas)):
        return False
    return bool(np.corrcoef(greys, alphas)[0, 1] > 0.8)
