"""Headerless sensor dumps, and the width at which their pixels line up in rows."""

import cv2
import numpy as np

from ...errors import RidgematchError
from ...notices import Code, phrase
from ..sizes import check_image_size
from .pixels import Picture, picture_of_array

_SIDES = np.arange(64, 2001)  # pixels, of sensors
_SMALLEST = 6400  # bytes; vendors' templates are smaller
_NARROWEST, _LEAST_ROWS = 48, 48
_SAMPLE = 1 << 18  # pixels from the middle, which hold enough rows of any sensor
_SLANT = 3  # pixels by which slanting ridges can shift the best fit of one row to the next
_CLEARLY = 2.0  # times as well as at the given width
_SURE_FROM = 100_000  # pixels; fewer may show only parallel ridges, which line up at any near width


def decode_raw(data: bytes, size: tuple[int, int]) -> Picture:
    """A dump whose length `fits` the size, unless its rows line up at another width."""
    picture = _as_given(data, *size)
    if (width := likely_width(picture.grey)) == size[0]:
        return picture
    height, rest = divmod(picture.grey.size, width)
    raise RidgematchError(
        f"its rows do not line up at a width of {size[0]} pixels, but at {width}",
        code=Code.RAW_SIZE,
        remedy="check the sensor's size" if rest else phrase("use {raw}", raw=(width, height)),
    )


def _as_given(data: bytes, width: int, height: int) -> Picture:
    check_image_size(width, height)
    values = np.frombuffer(data, np.uint8)
    if len(data) == width * height:
        return Picture(values.reshape(height, width), "raw")
    if 2 * len(data) == width * height:  # the left pixel is in the high half of its byte
        return Picture(17 * np.dstack([values >> 4, values & 15]).reshape(height, width), "raw")
    # In the wrong byte order, neighbouring pixels jump about.
    orders = (values.view(order).reshape(height, width) for order in ("<u2", ">u2"))
    return picture_of_array(min(orders, key=_roughness), "raw")


def fits(data: bytes, size: tuple[int, int] | None) -> bool:
    """Whether there are so many pixels, of 4, 8 or 16 bits."""
    return size is not None and 8 * len(data) / (size[0] * size[1]) in (4, 8, 16)


def may_be_raw(data: bytes) -> bool:
    """Whether some sensor could send so many bytes."""
    pixels = len(data) * np.array([[0.5], [1], [2]])
    squarish = (pixels >= _SIDES**2) & (pixels <= 2.5 * _SIDES**2)
    return len(data) >= _SMALLEST and bool((squarish & (pixels % _SIDES == 0)).any())


def _roughness(pixels: np.ndarray) -> int:
    return int(np.abs(np.diff(pixels[::8].astype(np.int32))).sum())


def likely_width(grey: np.ndarray) -> int:
    """Keep its own width, unless another is clearly better."""
    given, start = grey.shape[1], max(grey.size - _SAMPLE, 0) // 2
    pixels = grey.ravel()[start : start + _SAMPLE].astype(np.float32)
    if min(given, len(pixels) // given) < _LEAST_ROWS:
        return given
    steps, likeness = abs(np.diff(pixels)), _autocorrelation(pixels)
    near = _NARROWEST + int(likeness[_NARROWEST : len(pixels) // _LEAST_ROWS + 1].argmax())
    best = max(
        range(near - _SLANT, near + _SLANT + 1), key=lambda width: _uprightness(steps, width)
    )
    margin = (
        _CLEARLY * max(_SURE_FROM / len(pixels), 1) ** 0.5
        if abs(best - given) <= _SLANT
        else _CLEARLY
    )
    is_better = _uprightness(steps, best) > margin * _uprightness(steps, given)
    if best < given and given % best == 0 and likeness[best] > likeness[given]:
        return best  # several rows side by side line up too
    return best if is_better and likeness[best] > likeness[given] - 0.25 * likeness[0] else given


def _autocorrelation(pixels: np.ndarray) -> np.ndarray:
    """Correlate the ridges, without the shading."""
    ridges = pixels - cv2.blur(pixels[None], (15, 1))[0]
    return np.fft.irfft(abs(np.fft.rfft(ridges, cv2.getOptimalDFTSize(len(ridges) + 1) * 2)) ** 2)


def _uprightness(steps: np.ndarray, width: int) -> float:
    """How much the columns differ: in the finger's outline, and in the jump where a row ends."""
    columns = steps[: len(steps) // width * width].reshape(-1, width).mean(0)
    outline = cv2.blur(columns[None], (15, 1))[0]
    return float(outline.var() + max((columns - 1.5 * outline).max(), 0) ** 2 / 4)
