"""Compiling kernels ahead of their first use, in shares that processes can do side by side."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..extract import Template, extract
from ..extract.fingers.printed import printed_odds
from ..extract.locator import locate
from ..extract.ridges.network import read_ridges
from ..extract.ridges.normalization import Normalized
from ..extract.template import CELL, minutiae_of
from ..extract.template.transforms import mirrored
from ..formats.images.wsq.huffman import CodedBlock, HuffmanTable, decode_blocks
from ..match import MATCHERS, match
from ..match.core.records import PRINT, Prepared
from ..match.core.settings import SETTINGS
from ..match.default_matcher import gather_evidence
from ..match.first_pass import KEYS, briefs_of, coarse_scores, rough_match
from ..match.paper.registration import register
from ..match.paper_matcher import paper_similarity
from ..match.preparation.layout import prepare
from ..match.small_matcher import gather_small_evidence
from ..notices.capture import capture_advice
from ..notices.refusals import refusal
from ..notices.sensor_faults import sensor_fault

_NO_PRINTS, _NO_PAIRS = Prepared(np.zeros(0, PRINT), np.zeros(0, np.int32)), np.zeros((0, 2), int)


class Share(NamedTuple):
    """Some kernels that can be compiled without the others."""

    modules: tuple[str, ...]  # in which they are, or the start of those names
    run: Callable[[], object]


def warm_up() -> None:
    """Run every kernel once. The shares come last, as other processes may be at them."""
    template = (stages := extract(image := _synthetic_print())).template
    printed_odds(stages)
    locate(image)
    sensor_fault(image, template)
    refusal(template)
    capture_advice(template)
    decode_blocks([CodedBlock(HuffmanTable(bytes([1, *[0] * 15]), b"\1"), [b""])], 0)
    for share in reversed(SHARES.values()):
        share.run()
    for matcher in MATCHERS:
        match(template, mirrored(template), matcher)
    match(extract(_synthetic_print()[:128, :128]).template, template, "default")


def _network() -> None:
    blocks = np.zeros((16, 16), np.float32)
    read_ridges(Normalized(np.zeros((64, 64), np.float32), blocks, blocks, blocks, blocks))


def _preparing() -> None:
    prepare([Template(minutiae_of(*np.ones((5, 1))), cells=np.ones((2, 2), CELL))], True)


def _registration() -> None:
    points = np.random.default_rng(0).uniform(0, 1, (9, 5)) * [300, 300, 6, 1, 0]
    register(points, points, None, SETTINGS)


def _search() -> None:
    keys = np.zeros(1000, KEYS)
    keys["count"] = 32  # enough for the prefilter
    coarse_scores(keys[:1], keys, briefs_of(keys), True)
    rough_match(keys[:1], keys[:1])


SHARES = {
    "small": Share(("match.small_matcher",), lambda: gather_small_evidence(_NO_PRINTS, _NO_PAIRS)),
    "default": Share(("match.default_matcher",), lambda: gather_evidence(_NO_PRINTS, _NO_PAIRS)),
    "paper": Share(("match.paper_matcher",), lambda: paper_similarity(_NO_PRINTS, _NO_PAIRS)),
    "preparing": Share(("match.preparation.",), _preparing),
    "network": Share(("extract.network.", "extract.ridges.network"), _network),
    "search": Share(("match.first_pass.",), _search),
    "registration": Share(("match.paper.",), _registration),
}
"""The longest first."""


def _synthetic_print() -> np.ndarray:
    """Rings of ridges, faint on the right. Each spiral in their phase is a minutia."""
    y, x = np.mgrid[-128:128, -128:224]
    place = x + 1j * y
    spots = np.random.default_rng(0).uniform(-100, 100, (16, 2)) @ np.array([1, 1j])
    spirals = sum((-1) ** n * np.angle(place - spot) for n, spot in enumerate(spots))
    ink = np.where(x < 128, 120, 24) * (1 + np.cos(2 * np.pi * abs(place) / 9 + spirals))
    return (255 - ink).astype(np.uint8)
