"""CBEFF in XML, by ISO/IEC 19785-3 or OASIS BIAS, as MOSIP writes it."""

import re
from typing import TYPE_CHECKING

from ...labels import SLAPS
from ...markup import xml_tree
from ...text import as_text
from .. import base64_text
from .block import Block, encrypted

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_ROOT = re.compile(r"\s*+<(?:.*?<)??(?:\w+:)?BIR[\s>]", re.DOTALL)
_FINGERS = ("Thumb", "IndexFinger", "MiddleFinger", "RingFinger", "LittleFinger")


def recognises(data: bytes) -> bool:
    """Whether it opens with a biometric information record."""
    return bool(_ROOT.match(as_text(data[:4096])))


def blocks_of(data: bytes) -> list[Block]:
    """Collect the blocks of the records at any depth."""
    return [_block(one) for one in xml_tree(data).iter() if one.find("BDB") is not None]


def _block(record: "Element") -> Block:
    def said(name: str) -> list[str]:
        return (record.findtext(f"BDBInfo/{name}") or "").split()

    text = (record.findtext("BDB") or "").strip().encode()
    data = base64_text.decoded(text) or text
    is_finger = said("Type") in (["Finger"], [])
    if is_finger and said("Encryption") == ["true"]:
        raise encrypted()
    return Block(data, is_finger, _position(said("Subtype")))


def _position(words: list[str]) -> int:
    """Read words such as `Left Thumb` or `Right IndexFinger MiddleFinger`."""
    fingers = {
        first + number
        for hand, first in (("Right", 1), ("Left", 6))
        for number, name in enumerate(_FINGERS)
        if hand in words and name in words
    }
    if len(fingers) == 1:
        return fingers.pop()
    return next((code for code, own in SLAPS.items() if set(own) == fingers), 0)
