"""The prints and the gallery that a command line names."""

import os
import sys
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from ..errors import RidgematchError
from ..notices import Code
from .terminal import say

if TYPE_CHECKING:
    from ..gallery.engine import GalleryEngine
    from ..input.options import ReadOptions
    from ..input.sources import Given
    from ..operations.reading.inspection import Inspection

STANDARD_STREAM = Path("-")


def source_of(path: Path) -> Path | BinaryIO:
    """`-` is standard input, unless there is a file of that name."""
    if path != STANDARD_STREAM or path.exists():
        return path
    if sys.stdin is None:
        raise RidgematchError("standard input is closed", code=Code.FILE_ERROR)
    return sys.stdin.buffer


def given_at(path: Path, options: "ReadOptions") -> "Given":
    """Wrap the source at a path as an operation takes it."""
    from ..input.sources import Given

    return Given(source_of(path), options, "input")


def givens_at(paths: list[Path], options: "ReadOptions") -> "list[Given]":
    """Wrap all the sources that are presented at once."""
    from ..input.sources import each_given

    sources = [source_of(path) for path in paths]
    return each_given(sources if len(sources) > 1 else sources[0], options, "input")


def gallery_at(place: str, create: bool = False) -> "closing[GalleryEngine]":
    """Open it for a `with` block. Its key is `RIDGEMATCH_KEY`."""
    from ..gallery.engine import open_gallery

    file = Path(place) if place == ":memory:" else place  # which would be lost as the command ends
    return closing(open_gallery(file, create, os.environ.get("RIDGEMATCH_KEY") or None))


def say_documented_resolutions(
    inspections: Iterable["Inspection | None"], even_500: bool = True
) -> None:
    """Tell the user where a folder's name decided the resolution."""
    lines = (
        f"Using {one.template.dpi[0]:.0f} dpi, as {one.dpi_source}."
        for one in inspections
        if one and one.database and (even_500 or one.template.dpi[0] != 500)
    )
    say(*dict.fromkeys(lines))
