"""Making, examining, saving and loading templates."""

from pathlib import Path

from .errors import RidgematchError, about, warn
from .extract import Template
from .input import formats
from .input.inspection import Inspection
from .input.options import Dpi, ReadOptions
from .input.reading import read
from .input.sources import Source, read_file
from .output.files import PathLike, write_file


def extract_template(
    source: Source,
    dpi: Dpi | None = None,
    *,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
) -> Template:
    """The template of a print. A template, or a file of one, is passed through.

    Args:
        source: a path, the bytes of a file, a Pillow image or an array.
        dpi: one number, or horizontal and vertical. By default the file's tag, or else 500.
        raw: width and height, if the source is a headerless dump of 8 or 16 bits a pixel.
        view: the page of a multi-page image, from 1.
    """
    inspection = read(source, ReadOptions(dpi, raw, view), "image")
    warn(inspection.warnings)
    return inspection.template


def inspect(
    source: Source,
    dpi: Dpi | None = None,
    *,
    raw: tuple[int, int] | None = None,
    view: int | None = None,
    m1: bool = False,
) -> Inspection:
    """The template of an image or template file, with its quality, advice and stage arrays."""
    return read(source, ReadOptions(dpi, raw, view, m1))


def load_template(
    source: PathLike | bytes, *, dpi: Dpi | None = None, view: int | None = None, m1: bool = False
) -> Template:
    """Read a template of any supported format, from a path or from the bytes of a file.

    Args:
        dpi: the source image's resolution, for a file that does not record it, such as `.xyt`.
        view: the view of an ISO or ANSI record, from 1.
        m1: read `.xyt` in the convention of `mindtct -m1`.
    """
    name = "template" if isinstance(source, bytes) else source
    with about(name):
        data = source if isinstance(source, bytes) else read_file(Path(source))
        decoded = formats.decode(data, ReadOptions(dpi, None, view, m1))
        if decoded is None:
            raise RidgematchError(
                "not a template of a supported format" if data else "the file is empty"
            )
    warn(f"{name}: {remark}" for remark in decoded.remarks)
    return decoded.template


def save_template(
    template: Template, path: PathLike, format: str | None = None, *, force: bool = False
) -> None:
    """Write a template, whole or not at all.

    Args:
        format: `native`, `json`, `iso2005`, `iso2011`, `ansi2004`, `ansi2009` or `xyt`. By default
            `.json`, `.iso`, `.ansi` and `.xyt` choose theirs, and any other suffix `native`.
        force: overwrite an existing file.
    """
    with about(path):
        if not isinstance(template, Template):
            raise RidgematchError(f"expected a template to save, not {type(template).__name__}")
        data = formats.encode(template, format or formats.format_for(Path(path)))
    write_file(Path(path), data, force)
