"""Finger image data of ISO/IEC 39794-4 in ASN.1, which passports are moving to."""

import re

from ...errors import RidgematchError
from ...notices import Code
from ..asn1 import LENGTH, elements
from ..labels import UNKNOWN_IMPRESSION, impression_of
from ..parts import Hints, Part, unreadable_part
from .payload import Payload, damaged, dpi_of, image_part

_NAME = "ISO 39794-4"
# A passport has it under two more tags.
_OPENING = re.compile(
    rb"(?:\x7f\x2e%b\xa1%b)?(?=\x64%b\xa0[\x06\x07]\x80)" % (LENGTH, LENGTH, LENGTH), re.DOTALL
)
_POSITION, _IMPRESSION, _IMAGE, _QUALITIES, _SAMPLING, _ANNOTATIONS = 0, 1, 3, 6, 7, 13
_ABSENT = 2, 3, 4  # the reasons amputated, unable to print and bandaged


def recognises(data: bytes) -> bool:
    """Whether bytes start as such a block does."""
    return bool(_OPENING.match(data))


def parts_of(data: bytes, _hints: Hints) -> list[Part]:
    """Give one for each representation. Elements that later editions add are passed over."""
    opening = _OPENING.match(data)
    _, block = next(elements(data[opening.end() if opening else 0 :]))
    parts = []
    for _, representation in elements(_members(block).get(1, b"")):
        try:
            parts.append(_part(_members(representation)))
        except RidgematchError as error:
            parts.append(unreadable_part(error, "view"))
    if not parts:
        raise RidgematchError("a finger image record without an image", code=Code.NO_PRINTS)
    return parts


def _part(members: dict[int, bytes]) -> Part:
    if not members.get(_IMAGE):
        raise damaged("a view without its image")
    sampling = _members(members.get(_SAMPLING, b""))
    rate, unit = (int.from_bytes(sampling.get(number, b"")[:3]) for number in (0, 1))
    payload = Payload(members[_IMAGE], True, (0, 0), 8, dpi_of(unit + 1, rate, rate))
    position = _code(members.get(_POSITION), 0)
    scores = (_members(one.get(1, b"")).get(0) for one in _each(members.get(_QUALITIES, b"")))
    qualities = (int.from_bytes(score) for score in scores if score)
    annotations = _each(members.get(_ANNOTATIONS, b""))
    return image_part(payload, _NAME, "view")._replace(
        position=position if position < 255 else 0,
        impression=impression_of(_code(members.get(_IMPRESSION), UNKNOWN_IMPRESSION)),
        quality=next((quality for quality in qualities if quality <= 100), None),
        missing=tuple(
            _code(one.get(0), 0) for one in annotations if _code(one.get(1), 0) in _ABSENT
        ),
    )


def _members(sequence: bytes) -> dict[int, bytes]:
    """Index the members by the number in their tag."""
    return {tag[0] & 0x1F: value for tag, value in elements(sequence)}


def _each(sequences: bytes) -> list[dict[int, bytes]]:
    return [_members(value) for _, value in elements(sequences)]


def _code(choice: bytes | None, default: int) -> int:
    """A code is given by itself, or as the fallback of an extension."""
    members = _members(choice or b"")
    code = members.get(0) or _members(members.get(1, b"")).get(0)
    return int.from_bytes(code[:3]) if code else default
