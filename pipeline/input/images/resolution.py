"""Which resolution an image is taken to have, and whether its ridges agree."""

from pathlib import Path
from typing import NamedTuple

from ...extract.template import DPI
from ..limits import believable
from ..options import ReadOptions
from .databases import known_database
from .decoding import Picture


class Resolution(NamedTuple):
    """Horizontal and vertical dpi, and in words where they come from."""

    dpi: tuple[float, float]
    source: str


def resolution_of(picture: Picture, folder: Path | None, options: ReadOptions) -> Resolution:
    """The user's word wins, then a believable tag, then a known database, then 500."""
    if options.resolution:
        return Resolution(options.resolution, "given")
    if tag := believable(picture.tag):
        return Resolution(tag, "from the file")
    if folder and (known := known_database(folder, picture.grey.shape[::-1])):
        return Resolution((known.dpi, known.dpi), f"documented for {known.name}")
    return Resolution((DPI, DPI), "assumed")
