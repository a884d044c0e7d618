"""Search keys: the place, direction and descriptor of each of a print's best minutiae."""

import zlib
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from ...extract.compiling import inline, prefetch
from ...extract.template import KNOWN, Template, finger_of
from ..core.records import WORDS, columns
from ..models import MODELS
from ..preparation.layout import prepare
from ..preparation.rescaling import search_forms, stored_form

MOST_KEYS = 48
FEW_KEYS = 20  # below which a print's descriptors have seen too little to be relied on

KEYS = np.dtype(
    [
        ("code", "<u8", (WORDS, MOST_KEYS)),
        *columns("x", "y", kind="<i2", length=MOST_KEYS),
        *columns("cos", "sin", kind="i1", length=MOST_KEYS),  # times 127
        ("count", "<i4"),
        ("is_in_doubt", "<i2"),  # the print's resolution
        ("is_rescaled", "u1"),
        ("finger", "u1"),  # 0 if unknown
    ]
)
"""Of one print, the best minutia first. Columns of fixed length are read a vector at a time."""

BRIEF = np.dtype([("count", "u1"), ("is_in_doubt", "?"), ("finger", "u1")])
"""Of `KEYS`, kept apart because gathering these from many would take a pass of its own."""
KEYS_VERSION = 1
"""Raise it when a change to the code gives a template other keys; a test fails until you do."""


def keys_of(template: Template, with_ridges: bool) -> bytes:
    """The `KEYS` under which an enrolled print is found."""
    return _keys(template, stored_form(template), with_ridges)


def probe_keys(probes: Sequence[Template], with_ridges: bool) -> np.ndarray:
    """The `KEYS` of the prints of one search, each at every scale that it needs."""
    return joined(_keys(one, form, with_ridges) for one in probes for form in search_forms(one))


def are_comparable(probe: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Take `KEYS` or briefs. Two known resolutions are only ever matched as they are."""
    return (probe["is_rescaled"] == 0) | (probe["is_in_doubt"] != 0) | (others["is_in_doubt"] != 0)


def briefs_of(block: np.ndarray) -> np.ndarray:
    """The `BRIEF` of each."""
    return block[["count", "is_in_doubt", "finger"]].astype(BRIEF)


def joined(keys: Iterable[bytes]) -> np.ndarray:
    """The keys of many prints as one array."""
    return np.frombuffer(bytearray().join(keys), KEYS)


@inline
def fetch_keys(block: np.ndarray, index: int, words: int, keys: int) -> None:
    """Ask ahead for so much of a print's codes, and its count. Memory is slower than the pass."""
    start = index * block.itemsize
    for word in range(words):
        for key in range(0, keys + 1, 8):
            prefetch(block, start + 8 * (word * MOST_KEYS + key))
    prefetch(block, start + block.itemsize - 1)


def _keys(template: Template, form: Template, with_ridges: bool) -> bytes:
    (u,), (keys,) = prepare([form], with_ridges).prints, np.zeros(1, KEYS)
    keys["is_in_doubt"], keys["is_rescaled"] = template.dpi_basis != KNOWN, form is not template
    keys["finger"] = finger_of(template.finger)
    best = np.argsort(-u["quality"][: u["count"]], kind="stable")[:MOST_KEYS]
    count = keys["count"] = len(best)
    keys["code"][:, :count] = u["code"][:, best]
    for name in ("x", "y"):
        keys[name][:count] = np.rint(u[name][best]).clip(0, 2**15 - 1)
    for name in ("cos", "sin"):
        keys[name][:count] = np.rint(127 * u[name][best])
    return keys.tobytes()


@cache
def key_version() -> int:
    """Mix that number with the descriptors' weights, so that training needs no new one."""
    arrays = [*MODELS["ridge_descriptor"].values(), *MODELS["minutia_descriptor"].values()]
    return zlib.crc32(b"".join(array.tobytes() for array in arrays), KEYS_VERSION)
