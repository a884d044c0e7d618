"""Which resolution an image is taken to have before its ridges are looked at."""

import re
from pathlib import Path
from typing import NamedTuple

from ..extract.template import ASSUMED, DPI, KNOWN
from ..formats.images.pixels import Picture
from ..formats.parts import DpiOrigin
from ..formats.sizes import believable
from .options import ReadOptions


class KnownDatabase(NamedTuple):
    """What the organisers document."""

    year: int
    number: int
    size: tuple[int, int]
    dpi: float = 500.0

    @property
    def name(self) -> str:
        return f"FVC{self.year} DB{self.number}"


_KNOWN = (
    KnownDatabase(2000, 1, (300, 300)),
    KnownDatabase(2000, 2, (256, 364)),
    KnownDatabase(2000, 3, (448, 478)),
    KnownDatabase(2000, 4, (240, 320)),
    KnownDatabase(2002, 1, (388, 374)),
    KnownDatabase(2002, 2, (296, 560), dpi=569.0),
    KnownDatabase(2002, 3, (300, 300)),
    KnownDatabase(2002, 4, (288, 384)),
    KnownDatabase(2004, 1, (640, 480)),
    KnownDatabase(2004, 2, (328, 364)),
    KnownDatabase(2004, 3, (300, 480), dpi=512.0),
    KnownDatabase(2004, 4, (288, 384)),
)


def known_database(folder: Path, size: tuple[int, ...]) -> KnownDatabase | None:
    """Recognise a database by the `DB1` to `DB4` in its folder's name and its image size.

    A year in the path, as in `FVC2002/Dbs/Db2_a`, must agree too.
    """
    folder = folder.resolve()
    number = re.search(r"db[ _-]?([1-4])(?!\d)", folder.name, re.IGNORECASE)
    years = re.findall(r"fvc[ _-]?(\d{4})", "/".join(folder.parts[-3:]), re.IGNORECASE)
    for known in _KNOWN:
        named = number and int(number[1]) == known.number
        if named and known.size == tuple(size) and years[-1:] in ([], [str(known.year)]):
            return known
    return None


class Resolution(NamedTuple):
    """Horizontal and vertical dpi, and where they come from."""

    dpi: tuple[float, float]
    origin: DpiOrigin
    basis: int = KNOWN
    database: str = ""  # for which it is documented

    @property
    def is_final(self) -> bool:
        """Whether it holds even if the ridges contradict it."""
        return self.origin in (DpiOrigin.GIVEN, DpiOrigin.DOCUMENTED)


def resolution_of(picture: Picture, folder: Path | None, options: ReadOptions) -> Resolution:
    """The user's word wins, then a believable tag, then a known database, then 500."""
    if options.resolution:
        return Resolution(options.resolution, DpiOrigin.GIVEN)
    if tag := believable(picture.tag):
        return Resolution(tag, DpiOrigin.FILE)
    if folder and (known := known_database(folder, picture.grey.shape[::-1])):
        return Resolution((known.dpi, known.dpi), DpiOrigin.DOCUMENTED, database=known.name)
    return Resolution((DPI, DPI), DpiOrigin.ASSUMED, ASSUMED)
