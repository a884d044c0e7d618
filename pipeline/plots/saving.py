"""Figures as files."""

import io
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..errors import RidgematchError, about
from ..notices import Code
from ..output.files import Target, check_target, path_of, write_file

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def delivered(figure: Figure, target: Target, force: bool) -> Figure | None:
    """Save it to a path or an open file, whose name may give the format, or else return it."""
    if target is None:
        return _shown(figure)
    if isinstance(target, str | os.PathLike):
        save_figure(figure, path_of(target, "path"), force)
        return None
    suffix = Path(str(getattr(target, "name", ""))).suffix[1:].lower()
    _write_stream(target, rendered(figure, suffix if suffix in _FORMATS else "png"))
    return None


def save_figure(figure: Figure, path: Path, force: bool) -> None:
    """Write a figure in the format of the path's suffix."""
    format = path.suffix[1:].lower() or "png"
    if format not in _FORMATS:
        with about(path):
            raise RidgematchError(
                "a plot's name must end in .png, .svg, .pdf or .jpg", code=Code.BAD_OPTION
            )
    write_file(path, rendered(figure, format), force)


def save_animation(draw: Callable[[], bytes], target: Target, force: bool) -> None:
    """Write the GIF that `draw` makes. That takes seconds, so a path is checked first."""
    if not isinstance(target, str | os.PathLike):
        _write_stream(target, draw())
        return
    if (path := path_of(target, "path")).suffix.lower() != ".gif":
        with about(path):
            raise RidgematchError("an animation's name must end in .gif", code=Code.BAD_OPTION)
    check_target(path, force)
    write_file(path, draw(), force)


def _write_stream(stream: Any, data: bytes) -> None:
    try:
        stream.write(data)
    except (AttributeError, TypeError, ValueError, OSError):
        cause = "a plot needs a path, or a file that is open for writing bytes"
        raise RidgematchError(cause, code=Code.FILE_ERROR) from None


def rendered(figure: Figure, format: str, dpi: int = 110) -> bytes:
    """The bytes of a figure's file."""
    stream = io.BytesIO()
    figure.savefig(stream, format=format, dpi=dpi)
    return stream.getvalue()


def _shown(figure: Figure) -> Figure:
    """Jupyter shows a figure by itself only once pyplot has been used, which we never import."""
    vars(figure)["_repr_png_"] = partial(rendered, figure, "png")
    return figure
