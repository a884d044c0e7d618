"""Keeping the decoders in hand.

Files that scanners write against the letter of their format are mended for Pillow to read. The C
libraries are silenced, as they would complain on standard error, which belongs to the host program.
"""

import ctypes
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import cv2
import numpy as np
from PIL import Image

_LOSSLESS_FRAME, _HUFFMAN_TABLES, _SCAN = 0xC3, 0xC4, 0xDA
_JPEG_SEGMENT = re.compile(rb"\xff([\xc0-\xcf\xda-\xfe])(..)", re.DOTALL)
_MOST_SEGMENTS = 100


def mended(data: bytes) -> bytes:
    """Return the same bytes, unless they have a quirk that is known."""
    if data.startswith(b"BM") and len(data) > 54:
        return _with_padded_rows(data)
    if data.startswith(b"\xff\xd8") and b"\xff\xc3" in data[:4096]:
        return _with_standard_tables(data)
    return data


def _with_padded_rows(data: bytes) -> bytes:
    """The rows of a BMP must be filled up to four bytes, which some SDKs do not do."""
    start, header, width, height, depth, packing, colours = struct.unpack_from(
        "<10xIIii2xHI12xI", data
    )
    if header < 40 or packing or width <= 0 or depth not in (1, 4, 8, 16, 24):
        return data
    if start == 14 + header and depth <= 8:  # it points at the palette
        start += 4 * (colours or 2**depth)
    row = -(-width * depth // 8)
    if row % 4 == 0 or row < 32 or len(data) - start != row * abs(height):
        return data
    rows = np.frombuffer(data, np.uint8, offset=start).reshape(-1, row)
    return data[:start] + np.pad(rows, ((0, 0), (0, -row % 4))).tobytes()


def _with_standard_tables(data: bytes) -> bytes:
    """NBIS gives the tables of a lossless JPEG class 1, where the standard wants class 0."""
    changed, at, is_lossless = bytearray(data), 2, False
    for _ in range(_MOST_SEGMENTS):
        if not (segment := _JPEG_SEGMENT.search(data, at)):
            break
        marker, body = ord(segment[1]), segment.end()
        is_lossless |= marker == _LOSSLESS_FRAME
        if marker == _SCAN and not is_lossless:
            return data
        if marker == _HUFFMAN_TABLES and body < len(data):
            changed[body] &= 0x0F
        at = body + max(int.from_bytes(segment[2]) - 2, 0)
    return bytes(changed) if is_lossless else data


@cache
def silence_libtiff() -> None:
    """Pillow raises the same errors as exceptions. Some of its builds hide this switch."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(Image.core.__file__).TIFFSetErrorHandler(None)


@contextmanager
def quiet_opencv() -> Iterator[None]:
    """No log inside."""
    logging = getattr(cv2.utils, "logging", cv2)  # where the switch is depends on the version
    level = logging.getLogLevel()
    logging.setLogLevel(0)
    try:
        yield
    finally:
        logging.setLogLevel(level)
