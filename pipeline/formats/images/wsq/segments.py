"""The marked segments of a WSQ file: its header, its tables and its blocks of coded data."""

import math
import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...sizes import check_image_size
from .huffman import CodedBlock, HuffmanTable
from .quantization import Quantization
from .wavelets import SUBBANDS, Filters

MAGIC = b"\xff\xa0\xff"
_END, _FRAME, _BLOCK, _TRANSFORM, _QUANTIZATION, _HUFFMAN, _RESTART, _COMMENT = range(0xA1, 0xA9)
# In coded data, a zero follows every 0xFF that is no marker. More 0xFF may come before one that is.
_MARKER = re.compile(rb"\xff[^\0\xb0-\xb7\xff]")
_RESTART_MARKER = re.compile(rb"\xff[\xb0-\xb7]")
_MOST_SEGMENTS = 1000  # files have about ten
_MOST_RESTARTS = 100_000
_LONGEST_FILTER = 32
_OF_IMAGE = (
    *("PIX_WIDTH", "PIX_HEIGHT", "PIX_DEPTH", "PPI"),
    *("LOSSY", "COLORSPACE", "COMPRESSION", "WSQ_BITRATE"),
)  # the entries of a comment that say nothing of a person
SMALLEST_SIDE = 32  # pixels; five halvings must leave every subband something


class Frame(NamedTuple):
    """A pixel is its decoded value times `scale`, plus `mean`."""

    shape: tuple[int, int]
    mean: float
    scale: float


class Segments(NamedTuple):
    """All that a file says."""

    frame: Frame
    filters: Filters
    quantization: Quantization
    blocks: list[CodedBlock]
    comment: dict[str, str]  # the entries of NIST's comment, such as PPI


def read_segments(data: bytes) -> Segments:
    """Parse a file, without decoding its blocks."""
    tables: dict[int, HuffmanTable] = {}
    if sum(data.count(bytes([0xFF, 0xB0 + number])) for number in range(8)) > _MOST_RESTARTS:
        raise ValueError(f"WSQ with over {_MOST_RESTARTS:,} restart markers")
    comment: dict[str, str] = {}
    bodies, blocks = {}, []
    try:
        for marker, body, coded in _split(data):
            bodies[marker] = body
            if marker == _HUFFMAN:
                tables |= dict(_huffman_tables(body))
            elif marker == _BLOCK:
                blocks.append(CodedBlock(tables[body[0]], _intervals(coded)))
            elif marker == _COMMENT and body.startswith(b"NIST_COM"):
                comment = _entries(body) | comment
        frame, filters = _frame(bodies[_FRAME]), _filters(bodies[_TRANSFORM])
        return Segments(frame, filters, _quantization(bodies[_QUANTIZATION]), blocks, comment)
    except KeyError:
        raise ValueError("WSQ without its header or one of its tables") from None
    except (struct.error, IndexError):
        raise ValueError("a WSQ segment is cut short") from None


def _split(data: bytes) -> Iterator[tuple[int, bytes, bytes]]:
    """Each segment's marker and body, and the coded data that follows the header of a block."""
    at = 2
    for _ in range(_MOST_SEGMENTS):
        lead, marker = struct.unpack_from("2B", data, at)
        if lead != 0xFF or not _END <= marker <= _COMMENT:
            raise ValueError(f"no WSQ marker at byte {at}")
        if marker == _END:
            return
        end = after = at + 2 + max(2, *struct.unpack_from(">H", data, at + 2))
        if marker == _BLOCK:
            if not (following := _MARKER.search(data, end)):
                break
            after = following.start()
        yield marker, data[at + 4 : end], data[end:after]
        at = after
    raise ValueError("WSQ without its end marker")


def _intervals(coded: bytes) -> list[bytes]:
    """The code starts anew, on a whole byte, after each restart marker."""
    return [one.rstrip(b"\xff").replace(b"\xff\0", b"\xff") for one in _RESTART_MARKER.split(coded)]


def _frame(body: bytes) -> Frame:
    height, width, *numbers = struct.unpack_from(">2x2HBHBH", body)
    check_image_size(width, height)
    if min(width, height) < SMALLEST_SIDE:
        raise ValueError(f"WSQ cannot hold {width}x{height} pixels")
    return Frame((height, width), *_decimals(numbers))


def _filters(body: bytes) -> Filters:
    """The file has the right halves: a symmetric low-pass filter, then the high-pass one."""
    lengths = low_length, high_length = struct.unpack_from("2B", body)
    if not (0 < min(lengths) <= max(lengths) <= _LONGEST_FILTER) or sum(lengths) % 2:
        raise ValueError(f"WSQ filters cannot have {low_length} and {high_length} taps")
    odd, low_half, high_half = low_length % 2, (low_length + 1) // 2, (high_length + 1) // 2
    fields = (struct.unpack_from(">2BI", body, 2 + 6 * n) for n in range(low_half + high_half))
    taps = np.array([(-value if minus else value) / 10**places for minus, places, value in fields])
    low, high = taps[:low_half], taps[low_half:]
    return Filters(np.r_[low[::-1], low[odd:]], np.r_[high[::-1] * (1 if odd else -1), high[odd:]])


def _quantization(body: bytes) -> Quantization:
    centre, *widths = _decimals(struct.unpack_from(">" + "BH" * (1 + 2 * SUBBANDS), body))
    return Quantization(centre, widths[::2], widths[1::2])


def _huffman_tables(body: bytes) -> Iterator[tuple[int, HuffmanTable]]:
    at = 0
    while at < len(body):
        number, counts = struct.unpack_from("B16s", body, at)
        (symbols,) = struct.unpack_from(f"{sum(counts)}s", body, at + 17)
        yield number, HuffmanTable(counts, symbols)
        at += 17 + len(symbols)


def _entries(comment: bytes) -> dict[str, str]:
    lines = re.findall(rb"\n(\w{1,40}) ([ -~]{1,40})", comment)
    return {name.decode(): value.decode().strip() for name, value in lines}


def _decimals(fields: tuple[int, ...] | list[int]) -> list[float]:
    """Each number is a count of decimal places, then its digits."""
    return [value / 10**places for places, value in zip(fields[::2], fields[1::2], strict=True)]


def write_segments(segments: Segments) -> bytes:
    """The bytes of a file, in the order in which NBIS writes them."""
    frame, filters, (centre, widths, zero_widths), blocks, comment = segments
    halves = np.r_[filters.low[len(filters.low) // 2 :], filters.high[len(filters.high) // 2 :]]
    taps = b"".join(
        struct.pack(">2BI", tap < 0, 9, round(abs(tap) * 1e9)) for tap in halves.tolist()
    )
    pairs = (number for pair in zip(widths, zero_widths, strict=True) for number in pair)
    size = struct.pack(">2B2H", 0, 255, *frame.shape)  # after the values of black and white
    encoder = struct.pack(">BH", 2, 0)  # the FBI's algorithm, and no registered implementation
    written = [
        _comment_segment(comment),
        _segment(_TRANSFORM, bytes(map(len, filters)) + taps),
        _segment(_QUANTIZATION, struct.pack(">BH", 2, round(100 * centre)) + _as_decimals(*pairs)),
        _segment(_FRAME, size + _as_decimals(frame.mean, frame.scale) + encoder),
    ]
    tables: list[HuffmanTable] = []
    for table, (coded,) in blocks:
        if table not in tables:
            written.append(_segment(_HUFFMAN, bytes([len(tables)]) + table.counts + table.symbols))
            tables.append(table)
        written += _segment(_BLOCK, bytes([tables.index(table)])), coded.replace(b"\xff", b"\xff\0")
    return b"".join([MAGIC[:2], *written, bytes([0xFF, _END])])


def with_comment(data: bytes, entries: dict[str, str]) -> bytes:
    """Put these entries into a coded image's NIST comment, and drop its other remarks."""
    comment = read_segments(data).comment
    own = {name: comment[name] for name in _OF_IMAGE if name in comment}
    kept = (
        _segment(marker, body) + coded for marker, body, coded in _split(data) if marker != _COMMENT
    )
    return b"".join([MAGIC[:2], _comment_segment(own | entries), *kept, bytes([0xFF, _END])])


def _segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">2BH", 0xFF, marker, len(body) + 2) + body


def _comment_segment(entries: dict[str, str]) -> bytes:
    lines = {"NIST_COM": len(entries) + 1, **entries}.items()
    return _segment(_COMMENT, "\n".join(f"{name} {value}" for name, value in lines).encode())


def _as_decimals(*numbers: float) -> bytes:
    """Write each with as many places as fit into 16 bits."""
    places = (int(math.log10(65_535 / number)) if number else 0 for number in numbers)
    return b"".join(
        struct.pack(">BH", count, round(number * 10**count))
        for count, number in zip(places, numbers, strict=True)
    )
