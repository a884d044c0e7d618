"""Which resolution an image is taken to have before its ridges are looked at."""

from pathlib import Path
from typing import NamedTuple

from ...extract.template import ASSUMED, DPI, KNOWN
from ..limits import believable
from ..options import ReadOptions
from .databases import known_database
from .picture import Picture


class Resolution(NamedTuple):
    """Horizontal and vertical dpi, and in words where they come from."""

    dpi: tuple[float, float]
    source: str
    basis: int = KNOWN
    is_final: bool = False  # even if the ridges contradict it

    @property
    def is_documented(self) -> bool:
        """By the organisers of a database, whom no advice may contradict."""
        return self.source.startswith("documented")


def resolution_of(picture: Picture, folder: Path | None, options: ReadOptions) -> Resolution:
    """The user's word wins, then a believable tag, then a known database, then 500."""
    if options.resolution:
        return Resolution(options.resolution, "given", is_final=True)
    if tag := believable(picture.tag):
        return Resolution(tag, "from the file")
    if folder and (known := known_database(folder, picture.grey.shape[::-1])):
        return Resolution((known.dpi, known.dpi), f"documented for {known.name}", is_final=True)
    return Resolution((DPI, DPI), "assumed", ASSUMED)
