"""The limits on a file as a whole. Those on one image or template are in `formats.sizes`."""

import math
from collections.abc import Sequence

from ..errors import RidgematchError
from ..extract.template import resampled_size
from ..formats.parts import Part
from ..formats.sizes import MAX_PARTS, MAX_PIXELS, check_image_size
from ..notices import Code, phrase

MAX_FILE_BYTES = 210_000_000  # the largest page in 32-bit colour, uncompressed


def check_length(length: int) -> None:
    """Refuse a file of so many bytes, if they are too many."""
    if length > MAX_FILE_BYTES:
        raise RidgematchError(
            f"the file is past the limit of {MAX_FILE_BYTES // 10**6} MB", code=Code.TOO_LARGE
        )


def check_count(parts: list[Part]) -> None:
    """Refuse a file of too many pages, views or records."""
    if len(parts) > MAX_PARTS:
        raise RidgematchError(
            f"past the limit of {MAX_PARTS} {parts[0].noun}s", code=Code.TOO_LARGE
        )


class HeavyWorkError(Exception):
    """A file is within the limits, but more work than its reader was asked to take on."""


def check_total(pixels: Sequence[int], light: int | None) -> None:
    """The limit holds for all the images of a file together, as stored and once resampled."""
    if sum(pixels) > MAX_PIXELS and len(pixels) > 1:
        raise RidgematchError(
            f"its {len(pixels)} images together are past the limit of {MAX_PIXELS // 10**6} "
            "megapixels, as they are or at 500 dpi",
            code=Code.TOO_LARGE,
            remedy=phrase("choose one with {view} or {finger}"),
        )
    if light is not None and sum(pixels) > light:
        raise HeavyWorkError


class Budget:
    """The pixels at 500 dpi of each part of a file, as far as they are known yet."""

    def __init__(self, light: int | None) -> None:
        self._light = light
        self._pixels: dict[int, int] = {}

    def claim(self, part: int, size: tuple[int, int], dpi: tuple[float, float]) -> None:
        """Call this before that work is done; a later claim of a part replaces an earlier one."""
        check_image_size(*size, dpi)
        self._pixels[part] = math.prod(resampled_size(size, dpi))
        check_total(list(self._pixels.values()), self._light)
