"""Sizes past which input is refused, before it is decoded."""

from .errors import RidgematchError

MAX_PIXELS = 25_000_000
MAX_SIDE = 16_383  # pixels; the most that ISO and ANSI records can address
MAX_IMAGE_BYTES = 210_000_000  # MAX_PIXELS of 64 bits, uncompressed
MAX_TEMPLATE_BYTES = 1_000_000
MAX_LISTED_MINUTIAE = 1000  # in a text template; as many as NBIS reads
MIN_DPI, MAX_DPI = 100, 5000


def check_image_size(width: int, height: int, when: str = "") -> None:
    """Refuse an image that is too large."""
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise RidgematchError(
            f"{width}x{height} pixels{when} is past the limit of "
            f"{MAX_PIXELS // 10**6} megapixels and {MAX_SIDE} pixels a side; crop it to the print"
        )
