"""The parts of a plain image file. It is the commonest input, so it loads no other format."""

from .images import decoding, raw
from .labels import IMPRESSION_REMARK, POSITION_REMARK, impression_of
from .parts import Hints, Part

_CODES = frozenset(map(str, range(255)))


def image_parts(data: bytes, hints: Hints) -> list[Part]:
    """Return None unless it is one. A dump's first pixels may happen to spell a signature."""
    if not decoding.recognises(data) or raw.fits(data, hints.raw):
        return []
    return list(map(_part, decoding.pages_of(data, hints.dpi)))


def _part(page: decoding.Page) -> Part:
    """Read also the labels that we write into WSQ and PNG."""
    part, said = Part(page.decode, page.size), page.remarks
    if (position := str(said.get(POSITION_REMARK))) in _CODES:
        part = part._replace(position=int(position))
    if (impression := str(said.get(IMPRESSION_REMARK))) in _CODES:
        part = part._replace(impression=impression_of(int(impression)))
    return part
