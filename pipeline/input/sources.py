"""Whatever holds a print, opened as a list of parts."""

import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any, BinaryIO, NamedTuple, cast

import numpy as np
from PIL import Image

from ..errors import RidgematchError
from ..extract.template import Template
from ..formats.image_files import image_parts
from ..formats.images import decoding
from ..formats.images.pixels import picture_of_array
from ..formats.parts import Decoded, Part, minutiae_part
from ..notices import Code, phrase
from ..notices.wording import printable
from ..output.files import PathLike
from .files import opened
from .limits import MAX_FILE_BYTES, check_count, check_length
from .options import ReadOptions

Bytes = bytes | bytearray | memoryview
Source = PathLike | Bytes | BinaryIO | Image.Image | np.ndarray | Template
Sources = Source | Sequence[Source]

MAX_SOURCES = 64  # of one side, or of one sitting
_LONGEST_NAME = 255  # bytes, on nearly every file system


class Given(NamedTuple):
    """A source of prints, as an operation takes it."""

    source: Source
    options: ReadOptions
    label: str  # what messages call it, unless it is a file with a name
    home: Path | None = None  # the folder of a file whose bytes were sent to another machine
    light: int | None = None  # pixels past which reading it raises `HeavyWorkError`
    own: Mapping[str, Any] = {}  # stages that the caller has made, by their names

    @property
    def name(self) -> str:
        """What messages call the source."""
        source = self.source
        if isinstance(source, str | os.PathLike):
            return printable(self.label if _is_content(source) else Path(source))
        name = getattr(source, "name", None) if hasattr(source, "read") else None
        return printable(name if isinstance(name, str) else self.label)

    @property
    def folder(self) -> Path | None:
        """Where the file lies, by which its database is known."""
        return Path(self.source).parent if isinstance(self.source, str | os.PathLike) else self.home


def each_given(sources: Sources, options: ReadOptions, label: str) -> list[Given]:
    """Take one source, or each of a list."""
    if not isinstance(sources, list | tuple):
        return [Given(cast(Source, sources), options, label)]
    if not 0 < len(sources) <= MAX_SOURCES:
        raise RidgematchError(
            f"{label}: a list must hold from 1 to {MAX_SOURCES} prints, not {len(sources)}",
            code=Code.BAD_SOURCE,
        )
    return [Given(one, options, f"{label} {number}") for number, one in enumerate(sources, 1)]


def parts_of(source: object, options: ReadOptions) -> list[Part]:
    """A source has at least one part."""
    if isinstance(source, Template):
        return [minutiae_part(Decoded(source, "template"))]
    if isinstance(source, np.ndarray):
        return [Part(lambda: picture_of_array(source, "array"))]
    if isinstance(source, Image.Image):
        return [Part(lambda: decoding.picture_of(source))]
    data = content_of(source)
    if not (parts := image_parts(data, options.hints)):
        from ..formats import recognition  # which a plain image should not wait for

        parts = recognition.parts_of(data, options.hints)
    check_count(parts)
    return parts


def rereadable(given: Given) -> Given:
    """Put the bytes in place of a file or a pipe, under the same name."""
    if isinstance(given.source, Template | np.ndarray | Image.Image):
        return given
    return given._replace(source=content_of(given.source), label=given.name, home=given.folder)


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
            f"not {type(source).__name__}",
            code=Code.BAD_SOURCE,
        )
    check_length(len(data))
    return data


def _read_path(source: PathLike) -> bytes:
    if _is_content(source):
        raise RidgematchError(
            "this text looks like base64 or a file's content, but text is always taken as a path",
            code=Code.BAD_SOURCE,
            remedy=phrase("{give_content}"),
        )
    path = Path(source)
    if "\0" in str(path):
        raise RidgematchError("not a possible file name", code=Code.FILE_ERROR)
    if path.is_dir():
        raise RidgematchError("is a folder, not an image or template", code=Code.FILE_ERROR)
    with opened(path) as (stream, length):
        check_length(length)
        return _read_stream(stream)


def _read_stream(stream: IO[bytes]) -> bytes:
    if isinstance(stream, io.TextIOBase):
        raise RidgematchError(
            'the file is open as text; open it with mode "rb"', code=Code.BAD_SOURCE
        )
    data = bytearray()
    try:
        while len(data) <= MAX_FILE_BYTES and (chunk := stream.read(1 << 18)):
            data += chunk
    except (ValueError, TypeError):
        raise RidgematchError(
            "the file is closed, or not open for reading bytes", code=Code.BAD_SOURCE
        ) from None
    return bytes(data)


def _is_content(source: PathLike) -> bool:
    """Whether a supposed path is a print, which no message may repeat."""
    text = os.fspath(source)
    if len(text) < 40 or os.path.lexists(text):
        return False
    if text.count("\n") > 2 or max(map(len, Path(text).parts), default=0) > _LONGEST_NAME:
        return True
    from ..formats import recognition
    from ..formats.wrappings import base64_text

    inner = base64_text.decoded(text.encode(errors="replace")[:4096], whole=False)
    return text.startswith("data:") or (
        inner is not None and (len(text) > _LONGEST_NAME or recognition.is_known(inner))
    )
