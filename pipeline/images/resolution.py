"""Which resolution an image is taken to have, and whether its ridges agree."""

from pathlib import Path
from typing import NamedTuple

from ..extract.template import DPI
from ..limits import MAX_DPI
from ..read_options import ReadOptions
from .databases import known_database
from .decoding import Picture

_LOWEST_TAG = 240  # dpi; lower tags, such as 1, 72 and 96, are software defaults


class Resolution(NamedTuple):
    """Horizontal and vertical dpi, and in words where they come from."""

    dpi: tuple[float, float]
    source: str


def resolution_of(picture: Picture, folder: Path | None, options: ReadOptions) -> Resolution:
    """The user's word wins, then a believable tag, then a known database, then 500."""
    if options.resolution:
        return Resolution(options.resolution, "given")
    if picture.tag and all(_LOWEST_TAG <= dpi <= MAX_DPI for dpi in picture.tag):
        # Formats that count dots per metre store 500 as 499.999.
        return Resolution(
            (float(round(picture.tag[0])), float(round(picture.tag[1]))), "from the file"
        )
    if folder and (known := known_database(folder, picture.grey.shape[::-1])):
        return Resolution((known.dpi, known.dpi), f"documented for {known.name}")
    return Resolution((DPI, DPI), "assumed")


def in_words(dpi: tuple[float, float]) -> str:
    """As in `500 dpi` or `500x400 dpi`."""
    return f"{dpi[0]:.0f} dpi" if dpi[0] == dpi[1] else f"{dpi[0]:.0f}x{dpi[1]:.0f} dpi"
