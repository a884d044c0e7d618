"""Image files, told apart by their content."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps, TiffImagePlugin, UnidentifiedImageError

from ...errors import RidgematchError
from ..limits import MAX_PIXELS, believable, check_image_size
from ..options import ReadOptions
from . import wsq
from .grey import grey_of_array, grey_of_image

# Not all that Pillow knows: some of its formats start other programs.
_FORMATS = ("BMP", "GIF", "JPEG", "PNG", "PPM", "TIFF", "JPEG2000", "WEBP")
_TIFF_MAGIC = (b"II*\0", b"MM\0*")
_MAGIC = (*_TIFF_MAGIC, b"\x89PNG", b"\xff\xd8\xff", b"BM", b"GIF8", b"RIFF", b"\0\0\0\x0cjP")


class Picture(NamedTuple):
    """A decoded image, upright."""

    grey: np.ndarray
    format: str
    tag: tuple[float, float] | None = None  # the resolution it claims
    remarks: tuple[str, ...] = ()


def decode_image(data: bytes, options: ReadOptions) -> Picture:
    """The picture in the bytes of a file."""
    if data.startswith(wsq.MAGIC):
        options.choose(1, "page")
        with _as_damage():
            grey, ppi = wsq.decode_wsq(data)
        return Picture(grey, "WSQ", (ppi, ppi) if ppi else None)
    with _as_damage():
        try:
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
        except UnidentifiedImageError:
            return _decode_unusual(data)
        check_image_size(*image.size)
        page, remarks = options.choose(getattr(image, "n_frames", 1), "page")
        image.seek(page)
        check_image_size(*image.size, options.resolution or believable(_resolution_tag(image)))
    return picture_of(image)._replace(remarks=tuple(remarks))


def picture_of(image: Image.Image) -> Picture:
    """The current page of a Pillow image, turned as its EXIF tag says."""
    check_image_size(*image.size)
    if 0 in image.size:
        raise RidgematchError("the image has no pixels")
    with _as_damage():
        sideways = image.getexif().get(ExifTags.Base.Orientation) in (5, 6, 7, 8)
        image.load()
        turned = image.getexif().get(ExifTags.Base.Orientation, 1) != 1
        grey = grey_of_image(ImageOps.exif_transpose(image) if turned else image)
    tag = _resolution_tag(image)
    return Picture(grey, image.format or "image", tag and (tag[::-1] if sideways else tag))


def decode_raw(data: bytes, size: tuple[int, int]) -> Picture | None:
    """A headerless dump of 8 or 16 bits a pixel, or None if the length fits neither."""
    width, height = size
    if len(data) not in (width * height, 2 * width * height):
        return None
    check_image_size(width, height)
    if len(data) == width * height:
        return Picture(np.frombuffer(data, np.uint8).reshape(height, width), "raw")
    # In the wrong byte order, neighbouring pixels jump about.
    orders = (np.frombuffer(data, order).reshape(height, width) for order in ("<u2", ">u2"))
    pixels = min(orders, key=lambda order: np.abs(np.diff(order[::8].astype(np.int32))).sum())
    return Picture(grey_of_array(pixels), "raw")


def _decode_unusual(data: bytes) -> Picture:
    """Pillow lacks a few kinds of TIFF, such as 64-bit float, that OpenCV reads."""
    if data.startswith(_TIFF_MAGIC):
        stream, tags = io.BytesIO(data), TiffImagePlugin.ImageFileDirectory_v2(data[:8])
        stream.seek(tags.next)
        tags.load(stream)
        if ExifTags.Base.ImageWidth in tags and ExifTags.Base.ImageLength in tags:
            check_image_size(tags[ExifTags.Base.ImageWidth], tags[ExifTags.Base.ImageLength])
            pixels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_ANYDEPTH)
            if pixels is not None:
                return Picture(grey_of_array(pixels), "TIFF", _tiff_resolution(tags))
    if data.startswith(_MAGIC):
        raise RidgematchError("the image is truncated or damaged")
    raise RidgematchError(
        "not an image or template of a supported format (for a sensor dump use --raw WIDTHxHEIGHT)"
    )


def _resolution_tag(image: Image.Image) -> tuple[float, float] | None:
    try:
        horizontal, vertical = image.info["dpi"]
        return float(horizontal), float(vertical)
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        # Asking a PNG for its EXIF would decode it.
        return None if image.format == "PNG" else _tiff_resolution(image.getexif())


def _tiff_resolution(
    tags: TiffImagePlugin.ImageFileDirectory_v2 | Image.Exif,
) -> tuple[float, float] | None:
    names = ExifTags.Base
    try:
        per_inch = {2: 1, 3: 2.54}[tags.get(names.ResolutionUnit, 2)]
        return float(tags[names.XResolution]) * per_inch, float(tags[names.YResolution]) * per_inch
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None


@contextmanager
def _as_damage() -> Iterator[None]:
    """Decoders raise almost anything on a damaged file."""
    try:
        yield
    except (RidgematchError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise RidgematchError(f"past the limit of {MAX_PIXELS // 10**6} megapixels") from None
    except Exception as error:
        detail = " ".join(str(error).split())
        raise RidgematchError(f"the image is truncated or damaged ({detail})") from None
