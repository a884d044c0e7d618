"""Any kind of pixel as 8-bit grey."""

import cv2
import numpy as np
from PIL import Image

from ...errors import RidgematchError
from ..limits import check_image_size


def grey_of_image(image: Image.Image) -> np.ndarray:
    """The pixels of a Pillow image."""
    if image.mode in ("I", "F") or image.mode.startswith("I;"):
        return grey_of_array(np.asarray(image))
    if image.mode == "LAB":
        return np.asarray(image.getchannel("L"))
    if image.has_transparency_data:
        return _flattened(np.asarray(image.convert("RGBA").convert("LA")))
    return np.asarray(image if image.mode == "L" else image.convert("L"))


def grey_of_array(array: np.ndarray) -> np.ndarray:
    """Rows by columns of numbers, with an optional last axis of grey, grey+alpha, RGB or RGBA."""
    shaped = array.ndim == 2 or (array.ndim == 3 and 1 <= array.shape[2] <= 4)
    if not shaped or array.size == 0 or array.dtype.kind not in "buif":
        raise RidgematchError(
            f"an array of shape {array.shape} and type {array.dtype} is not an image; "
            "give numbers in rows and columns, with up to 4 channels last"
        )
    check_image_size(array.shape[1], array.shape[0])
    if array.ndim == 2 or array.shape[2] == 1:
        return _in_8_bits(array.reshape(array.shape[:2]))
    channels = [_in_8_bits(array[..., channel]) for channel in range(array.shape[2])]
    if array.shape[2] != 3 and np.ptp(channels[-1]) == 0:
        channels.pop()  # an even alpha says nothing
    return grey_of_image(Image.fromarray(cv2.merge(channels)))


def _in_8_bits(values: np.ndarray) -> np.ndarray:
    """Stretch over the range in use, because 12 bits in 16 and floats do not declare theirs."""
    if values.dtype == np.uint8:
        return np.ascontiguousarray(values)
    with np.errstate(over="ignore", invalid="ignore"):
        values = values.astype(np.float32)
        sample = values.ravel()[:: 1 + values.size // 10**6]
        sample = sample[np.isfinite(sample)]
        if not sample.size:
            return np.zeros(values.shape, np.uint8)
        low, high = float(sample.min()), float(sample.max())
        usual_low, usual_high = np.quantile(sample, [0.0005, 0.9995]).tolist()
        if 0 < 4 * (usual_high - usual_low) < high - low:  # a few hot pixels
            low, high = usual_low, usual_high
        values = (values - low) * (255 / (high - low) if high > low else 0)
    return np.rint(np.nan_to_num(values, copy=False, nan=255).clip(0, 255)).astype(np.uint8)


def _flattened(grey_and_alpha: np.ndarray) -> np.ndarray:
    """Ink on a transparent ground, laid on white; or on black, if the ink itself is white."""
    grey, alpha = cv2.split(grey_and_alpha)
    if cv2.mean(grey, alpha)[0] > 240:
        return cv2.multiply(grey, alpha, scale=1 / 255)
    return 255 - cv2.multiply(255 - grey, alpha, scale=1 / 255)
