"""Image files, told apart by their content."""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import cv2
import numpy as np
from PIL import ExifTags, Image, ImageOps, TiffImagePlugin, UnidentifiedImageError

from ...errors import RidgematchError, needing_extra
from ...notices import Code
from ...notices.wording import shortened
from ..sizes import MAX_PARTS, MAX_PIXELS, check_image_size
from . import wsq
from .pixels import Picture, picture_of_array, picture_of_pixels
from .quirks import mended, quiet_opencv, silence_libtiff
from .tags import resolution_tag, tiff_resolution

# Not all that Pillow knows: some of its formats start other programs.
_FORMATS = ("BMP", "GIF", "JPEG", "PNG", "PPM", "TIFF", "JPEG2000", "WEBP", "AVIF")
_TIFF_MAGIC = (b"II*\0", b"MM\0*")
_MAGIC = re.compile(
    rb"II[*+]\0|MM\0[*+]|\x89PNG|\xff\xd8\xff|BM|GIF8|RIFF....WEBP|\0\0\0\x0cjP|\xff\x4f\xff\x51"
    rb"|P[1-6f]\s|\0...ftyp(?:avi[fs]|hei[cxms]|hev[cx]|m[is]f1)",
    re.DOTALL,
)


class Page(NamedTuple):
    """An image whose header is read, and whose pixels are not."""

    size: tuple[int, int]
    decode: Callable[[], Picture]
    remarks: Mapping[Any, Any] = {}  # in WSQ's comment, or a PNG's text


def recognises(data: bytes) -> bool:
    """Whether bytes start as an image file does."""
    return data.startswith(wsq.MAGIC) or bool(_MAGIC.match(data))


def pages_of(data: bytes, dpi: tuple[float, float] | None = None) -> list[Page]:
    """The pages of an image file. Each is within the limits, at `dpi` or else at its own tag."""
    with _as_damage():
        if data.startswith(wsq.MAGIC):
            segments = wsq.read_segments(data)
            return [Page(segments.frame.shape[::-1], partial(_decode_wsq, data), segments.comment)]
        silence_libtiff()
        try:
            image = _opened(data)
        except UnidentifiedImageError:
            return [_unusual_tiff(data)]
        pages, previews = list[Page](), list[Page]()
        # The further pictures of a camera's JPEG are previews, gain maps or a second lens's view.
        count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
        for number in range(min(count, MAX_PARTS + 1)):
            image.seek(number)
            # Asking a PNG for its EXIF would decode it.
            check_image_size(*image.size, dpi or resolution_tag(image, image.format != "PNG"))
            page = Page(image.size, partial(_decode_page, data, image, number), image.info)
            (previews if _is_preview(image) and count <= MAX_PARTS else pages).append(page)
        return pages or previews


def picture_of(image: Image.Image) -> Picture:
    """The current page of a user's Pillow image."""
    check_image_size(*image.size)
    if 0 in image.size:
        raise RidgematchError("the image has no pixels", code=Code.BAD_SOURCE)
    if isinstance(image, TiffImagePlugin.TiffImageFile) and image.tile and image.fp:
        silence_libtiff()
        # Pillow garbles a sideways TIFF that it maps from a file, but not one in memory.
        with _as_damage():
            image.fp.seek(0)
            data = image.fp.read()
            return _decode_page(data, _opened(data), image.tell())
    return _upright(image)


def _is_preview(image: Image.Image) -> bool:
    """Whether a TIFF marks this page as a smaller copy of another, or as its mask."""
    return bool(getattr(image, "tag_v2", {}).get(ExifTags.Base.NewSubfileType, 0) & 0b101)


def _opened(data: bytes) -> Image.Image:
    if data[4:8] != b"ftyp" or b"avi" in data[8 : int.from_bytes(data[:4])]:
        return Image.open(io.BytesIO(mended(data)), formats=_FORMATS)
    with needing_extra("documents", "a HEIC image"):
        from pi_heif import HeifImageFile

    return HeifImageFile(io.BytesIO(data))  # not registered, which would change the user's Pillow


def _decode_page(data: bytes, image: Image.Image, number: int) -> Picture:
    with _as_damage():
        image.seek(number)
        plain = _plain_tiff(data, image)
    return plain or _upright(image)


def _plain_tiff(data: bytes, image: Image.Image) -> Picture | None:
    """Upright 8-bit grey in one piece, as most scanners write it, is used where it lies."""
    tags = getattr(image, "tag_v2", None)
    if tags is None or tags.get(ExifTags.Base.Orientation, 1) != 1 or TiffImagePlugin.XMP in tags:
        return None
    match getattr(image, "tile", None):
        case [("raw", (0, 0, width, height), start, ("L", 0, 1))] if (width, height) == image.size:
            if start + width * height <= len(data):
                grey = np.ndarray((height, width), np.uint8, data, start)
                return Picture(grey, "TIFF", resolution_tag(image))
    return None


def _upright(image: Image.Image) -> Picture:
    with _as_damage():
        sideways = image.getexif().get(ExifTags.Base.Orientation) in (5, 6, 7, 8)
        image.load()
        turned = image.getexif().get(ExifTags.Base.Orientation, 1) != 1
        picture = picture_of_pixels(
            ImageOps.exif_transpose(image) if turned else image, image.format or "image"
        )
        tag = resolution_tag(image)
    return picture._replace(tag=tag and (tag[::-1] if sideways else tag))


def _decode_wsq(data: bytes) -> Picture:
    with _as_damage():
        grey, ppi = wsq.decode_wsq(data)
    return Picture(grey, "WSQ", (ppi, ppi) if ppi else None, wsq=data)


def _unusual_tiff(data: bytes) -> Page:
    """Pillow lacks a few kinds of TIFF, such as 64-bit float, that OpenCV reads."""
    if not data.startswith(_TIFF_MAGIC):
        raise ValueError("its header cannot be read")
    stream, tags = io.BytesIO(data), TiffImagePlugin.ImageFileDirectory_v2(data[:8])
    stream.seek(tags.next)
    tags.load(stream)
    if ExifTags.Base.ImageWidth not in tags or ExifTags.Base.ImageLength not in tags:
        raise ValueError("its header cannot be read")
    size = tags[ExifTags.Base.ImageWidth], tags[ExifTags.Base.ImageLength]
    check_image_size(*size)

    def decode() -> Picture:
        with _as_damage(), quiet_opencv():
            pixels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_ANYDEPTH)
            if pixels is None:
                raise ValueError("its pixels cannot be read")
        return picture_of_array(pixels, "TIFF")._replace(tag=tiff_resolution(tags))

    return Page(size, decode)


@contextmanager
def _as_damage() -> Iterator[None]:
    """Decoders raise almost anything on a damaged file."""
    try:
        yield
    except (RidgematchError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise RidgematchError(
            f"past the limit of {MAX_PIXELS // 10**6} megapixels", code=Code.TOO_LARGE
        ) from None
    except Exception as error:
        detail = shortened(" ".join(str(error).split()))
        raise RidgematchError(
            f"the image is truncated or damaged ({detail})", code=Code.DAMAGED_FILE
        ) from None
