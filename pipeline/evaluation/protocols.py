"""Which finger a file shows, and which pairs are compared."""

from collections import defaultdict
from pathlib import PurePath

import numpy as np

from ..errors import RidgematchError

PROTOCOLS = ("all", "fvc")
NAMING = (
    "name the files FINGER_IMPRESSION.ext, as in 101_1.tif and 101_2.tif, "
    "or give each finger a subfolder"
)


def fingers_of(names: list[PurePath]) -> list[str | None]:
    """The finger of each file, by its path within the folder; None if the name tells none.

    A subfolder is one finger, unless the names in it form fingers of their own.
    """
    prefixes = defaultdict(list)
    for name in names:
        prefixes[name.parent].append(_prefix(name))
    numbered = {
        parent: not parent.parts or (all(found) and len(set(found)) < len(found))
        for parent, found in prefixes.items()
    }
    return [_finger(name, numbered[name.parent]) for name in names]


def wanted_pairs(fingers: np.ndarray, protocol: str) -> np.ndarray:
    """A square mask of the pairs to compare, each once.

    `all` takes every pair; `fvc` takes the genuine ones, and impostors from first impressions.
    """
    if protocol not in PROTOCOLS:
        raise RidgematchError(f"unknown protocol {protocol!r}; choose from {', '.join(PROTOCOLS)}")
    wanted = ~np.tri(len(fingers), dtype=bool)
    if protocol == "fvc":
        first = np.zeros(len(fingers), bool)
        first[np.unique(fingers, return_index=True)[1]] = True
        wanted &= (fingers[:, None] == fingers) | (first[:, None] & first)
    return wanted


def _prefix(name: PurePath) -> str:
    return name.stem.rpartition("_")[0]


def _finger(name: PurePath, numbered: bool) -> str | None:
    if not numbered:
        return f"{name.parent.as_posix()}/"
    return f"{name.parent.as_posix()}/{_prefix(name)}" if _prefix(name) else None
