"""Bytes as hexadecimal text: from an SQL column, a serial monitor, a hex dump or a C array."""

import re

import numpy as np

from ...errors import RidgematchError
from ...notices import Code
from ..parts import Inner
from ..text import as_text

OPENING = 4096  # bytes in which the digits must start
_SOME_BYTES = re.compile(r"(?:(?:0x|\\x)?+[0-9a-f]{1,2}+[\s,;:-]*+){4}", re.IGNORECASE)
_ARRAY = re.compile(r"[{\[]\s*+(?=0x|//|/\*|\(byte\))", re.IGNORECASE)
_COMMENT = re.compile(r"//[^\n]*+|/\*(?:[^*]++|\*(?!/))*+(?:\*/)?|\(byte\)")
_TIME_STAMP = re.compile(r"^\d\d:\d\d:\d\d[.:]\d+ -> ", re.MULTILINE)
# A line of `xxd` or `hexdump -C` has an offset, the digits, and the same as characters.
_DUMP = re.compile(r"0{8}[: ] [0-9a-f]{2}")
_SEPARATORS = str.maketrans(dict.fromkeys(",;:-'\"\t\r\n\xa0", " "))
_DIGIT_LINE = re.compile(r"""[\s"']*+[xX]?+(?:0[xX]|\\+x|[0-9a-fA-F\s,;:'"-])*+""")
_MOST_REMARKS = 20  # lines, such as "Place your finger", before or after the digits
_FEWEST_BYTES = 16


def unwrap(data: bytes) -> list[Inner] | None:
    """Decimal numbers, which have no letters, are not taken for it."""
    if not (digits := _digits(data)):
        return None
    if len(digits) % 2:
        raise RidgematchError(
            f"hexadecimal text with an odd number of digits, {len(digits):,}, so some are lost",
            code=Code.DAMAGED_FILE,
        )
    return [Inner(bytes.fromhex(digits))]


def start_of(opening: bytes) -> bytes:
    """The bytes that the start of such a text stands for; none for any other."""
    digits = _digits(opening.rstrip(b"0xX\\"))
    return bytes.fromhex(digits[: len(digits) // 2 * 2])


def _digits(data: bytes) -> str:
    opening = as_text(data[:OPENING])
    if "\0" in opening or opening.count("\ufffd") > 100 or not _SOME_BYTES.search(opening):
        return ""
    text = _without_decoration(as_text(data), opening).lower()
    text = text.replace("0x", " ").replace("\\x", " ").replace("\\", "").translate(_SEPARATORS)
    text = text.strip().removeprefix("x")
    if not re.fullmatch("[0-9a-f ]*+", text) or not re.search("[a-f]", text):
        return ""
    digits = _with_leading_zeros(text).replace(" ", "")
    return digits if len(digits) >= 2 * _FEWEST_BYTES else ""


def _without_decoration(text: str, opening: str) -> str:
    if array := _ARRAY.search(opening):
        return re.split(r"[}\]]", _COMMENT.sub(" ", text[array.end() :]), maxsplit=1)[0]
    if _DUMP.match(opening):
        return _of_dump(text)
    return _without_remarks(_TIME_STAMP.sub("", text) if _TIME_STAMP.search(opening) else text)


def _of_dump(text: str) -> str:
    if re.search(r"^\*", text, re.MULTILINE):
        raise RidgematchError(
            "a hex dump that leaves out repeated lines",
            code=Code.DAMAGED_FILE,
            remedy="make it again with `xxd` or `hexdump -vC`",
        )
    width = 49 if text[8] == ":" else 59  # the characters that follow may look like digits
    return " ".join(found[1][: width - 10] for found in re.finditer(r"(?m)^\w{8}[: ] (.*)", text))


def _without_remarks(text: str) -> str:
    """Keep the first line of digits to the last, if they are most of the text."""
    first, last = text.split("\n", _MOST_REMARKS), text.rsplit("\n", _MOST_REMARKS)[::-1]
    start, from_end = (_length_of_remarks(lines[:_MOST_REMARKS]) for lines in (first, last))
    return text[start : len(text) - from_end] if start + from_end < len(text) / 2 else ""


def _length_of_remarks(lines: list[str]) -> int:
    length = 0
    for line in lines:
        if line.strip(" \r-") and _DIGIT_LINE.fullmatch(line):
            break
        length += len(line) + 1
    return length


def _with_leading_zeros(text: str) -> str:
    """Arduino prints 0x0A as `A`."""
    if re.search(r"\w{3}", text[:OPENING]):
        return text
    characters = np.frombuffer(f" {text} ".encode(), np.uint8).copy()
    is_gap = characters == ord(" ")
    characters[:-2][is_gap[:-2] & ~is_gap[1:-1] & is_gap[2:]] = ord("0")
    return characters.tobytes().decode()
