"""Whatever holds a print, decoded to a picture or a template."""

from pathlib import Path

import numpy as np
from PIL import Image

from ..errors import RidgematchError
from ..extract import Template
from ..output.files import PathLike
from . import formats
from .formats.common import Decoded, check_template
from .images.decoding import Picture, decode_image, decode_raw, picture_of
from .images.grey import grey_of_array
from .limits import MAX_IMAGE_BYTES
from .options import ReadOptions

Source = PathLike | bytes | Image.Image | np.ndarray | Template


def read_file(path: Path) -> bytes:
    """The content of a file or pipe."""
    if "\0" in str(path):
        raise RidgematchError("not a possible file name")
    if path.is_dir():
        raise RidgematchError("is a folder, not an image or template")
    size = path.stat().st_size
    if size <= MAX_IMAGE_BYTES:
        with path.open("rb") as stream:
            data = stream.read(size or MAX_IMAGE_BYTES + 1)  # a pipe has no size
        if len(data) <= MAX_IMAGE_BYTES:
            return data
    raise RidgematchError(f"the file is past the limit of {MAX_IMAGE_BYTES // 10**6} MB")


def decode(source: object, options: ReadOptions) -> Picture | Decoded:
    """The content of any source but a path."""
    if isinstance(source, Template):
        check_template(source)
        return Decoded(source, "template")
    if isinstance(source, np.ndarray):
        return Picture(grey_of_array(source), "array")
    if isinstance(source, Image.Image):
        return picture_of(source)
    if isinstance(source, bytes | bytearray | memoryview):
        return _decode_file(bytes(source), options)
    raise RidgematchError(
        f"expected a path, bytes, an image, an array or a template, not {type(source).__name__}"
    )


def _decode_file(data: bytes, options: ReadOptions) -> Picture | Decoded:
    if not data:
        raise RidgematchError("the file is empty")
    if options.raw and (dump := decode_raw(data, options.raw)):
        return dump
    try:
        return formats.decode(data, options) or decode_image(data, options)
    except RidgematchError as error:
        if not options.raw:
            raise
        size = "{}x{}".format(*options.raw)
        raise RidgematchError(
            f"{len(data)} bytes are not {size} pixels of 8 or 16 bits; {error}"
        ) from None
