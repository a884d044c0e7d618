"""The table of results of Hosseinbor, Zhdanov and Ushveridze, which is on FVC's sets A."""

from typing import NamedTuple

from ..input.resolution import KnownDatabase

SET_A_FILES = 800


class PaperRow(NamedTuple):
    """One row, with the paper's own columns."""

    dataset: str
    image_size: str
    milliseconds: float  # for a comparison, on a Core i7-3930K at 3.2 GHz
    eer: float


_RESULTS = {
    (2000, 1): (2.63, 0.00818),
    (2000, 2): (3.45, 0.00654),
    (2000, 3): (6.68, 0.0455),
    (2002, 1): (2.89, 0.0089),
    (2002, 2): (2.63, 0.00462),
    (2002, 3): (2.98, 0.0351),
}


def paper_row(database: KnownDatabase | None) -> PaperRow | None:
    """Return None for a database that the paper does not report on."""
    if database is None or (found := _RESULTS.get((database.year, database.number))) is None:
        return None
    return PaperRow(
        f"FVC{database.year}_{database.number}", "{} x {}".format(*database.size), *found
    )
