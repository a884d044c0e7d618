"""Whatever holds a print, opened as a list of parts."""

import io
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from ...errors import RidgematchError
from ...extract import Template
from ...output.files import PathLike
from .. import containers, formats
from ..formats import json_text
from ..formats.common import Decoded, as_text
from ..images import decoding, raw
from ..images.grey import picture_of_array
from ..limits import MAX_IMAGE_BYTES
from ..options import ReadOptions
from ..parts import Part, minutiae_part
from . import base64_text

Bytes = bytes | bytearray | memoryview
Source = PathLike | Bytes | BinaryIO | Image.Image | np.ndarray | Template

_LONGEST_NAME = 255  # bytes, on nearly every file system
_VENDORS = (
    "a vendor's own template cannot be read, so ask the scanner for an image or an ISO record"
)


def name_of(source: object, label: str) -> str:
    """What messages call a source: its path, and `label` if it has none."""
    if isinstance(source, str | os.PathLike):
        return label if _is_content(source) else str(Path(source))
    name = getattr(source, "name", None) if hasattr(source, "read") else None
    return name if isinstance(name, str) else label


def folder_of(source: object) -> Path | None:
    """Where a file lies, by which its database is known."""
    return Path(source).parent if isinstance(source, str | os.PathLike) else None


def parts_of(source: object, options: ReadOptions) -> list[Part]:
    """At least one."""
    if isinstance(source, Template):
        return [minutiae_part(Decoded(source, "template"))]
    if isinstance(source, np.ndarray):
        return [Part(lambda: picture_of_array(source, "array"))]
    if isinstance(source, Image.Image):
        return [Part(lambda: decoding.picture_of(source))]
    return _parts_of_file(content_of(source), options)


def content_of(source: object) -> bytes:
    """The bytes of a path, of an open file or pipe, or themselves."""
    if isinstance(source, str | os.PathLike):
        data = _read_path(source)
    elif isinstance(source, Bytes):
        data = bytes(source)
    elif hasattr(source, "read"):
        data = _read_stream(source)  # type: ignore[arg-type]
    else:
        raise RidgematchError(
            "expected a path, bytes, an open file, an image, an array or a template, "
            f"not {type(source).__name__}"
        )
    if len(data) > MAX_IMAGE_BYTES:
        raise _too_large()
    return data


def starts_as_a_print(opening: bytes) -> bool:
    """By the first bytes of a file. Of JSON, only our own does."""
    text = as_text(opening)
    if text.lstrip().startswith("{"):
        return '"minutiae"' in text or json_text.NAME in text
    return _is_known(opening) or _is_known(base64_text.decoded(opening, whole=False) or b"")


def _read_path(source: PathLike) -> bytes:
    if _is_content(source):
        raise RidgematchError(
            "this text looks like base64 or a file's content, but text is always taken as a path; "
            "encode it to bytes, as in text.encode(), or pipe it to the input -"
        )
    path = Path(source)
    if "\0" in str(path):
        raise RidgematchError("not a possible file name")
    if path.is_dir():
        raise RidgematchError("is a folder, not an image or template")
    if path.stat().st_size > MAX_IMAGE_BYTES:
        raise _too_large()
    with path.open("rb") as stream:
        return _read_stream(stream)


def _read_stream(stream: BinaryIO) -> bytes:
    if isinstance(stream, io.TextIOBase):
        raise RidgematchError('the file is open as text; open it with mode "rb"')
    data = bytearray()
    try:
        while len(data) <= MAX_IMAGE_BYTES and (chunk := stream.read(1 << 18)):
            data += chunk
    except (ValueError, TypeError):
        raise RidgematchError("the file is closed, or not open for reading bytes") from None
    return bytes(data)


def _is_content(source: PathLike) -> bool:
    """Whether a supposed path is a print, which no message may repeat."""
    text = os.fspath(source)
    if len(text) < 40 or os.path.lexists(text):
        return False
    if text.count("\n") > 2 or max(map(len, Path(text).parts), default=0) > _LONGEST_NAME:
        return True
    inner = base64_text.decoded(text.encode(errors="replace")[:4096], whole=False)
    return text.startswith("data:") or (
        inner is not None and (len(text) > _LONGEST_NAME or _is_known(inner))
    )


def _parts_of_file(data: bytes, options: ReadOptions) -> list[Part]:
    if not data:
        raise RidgematchError("the file is empty")
    inner = None if _is_known(data) else base64_text.decoded(data)
    if inner and (_is_known(inner) or not raw.fits(data, options.raw)):
        data = inner
    if options.raw and raw.fits(data, options.raw):
        size = options.raw
        return [Part(lambda: raw.decode_raw(data, size), size)]
    if containers.recognises(data):
        return containers.parts_of(data)
    if decoding.recognises(data):
        return [
            Part(page.decode, page.size) for page in decoding.pages_of(data, options.resolution)
        ]
    if templates := formats.decode(data, options):
        return list(map(minutiae_part, templates))
    if options.raw:
        size_words = "{}x{}".format(*options.raw)
        raise RidgematchError(
            f"{len(data)} bytes are not {size_words} pixels of 4, 8 or 16 bits, nor of a "
            "known format"
        )
    advice = "for a sensor dump use --raw WIDTHxHEIGHT" if raw.may_be_raw(data) else _VENDORS
    raise RidgematchError(f"not an image or template of a supported format; {advice}")


def _is_known(data: bytes) -> bool:
    return containers.recognises(data) or decoding.recognises(data) or formats.recognises(data)


def _too_large() -> RidgematchError:
    return RidgematchError(f"the file is past the limit of {MAX_IMAGE_BYTES // 10**6} MB")
