"""An ANSI/NIST-ITL transaction in the traditional encoding, cut into records and fields.

Records are cut by their stated lengths, and only those that we need go to `nistitl`. So a flaw in
another, such as a repeated tag among the descriptive text, does not cost the prints.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from .payload import damaged

MAGIC = re.compile(rb"1\.0*1:\d+\x1d")
_LENGTH = re.compile(rb"\d{1,3}\.0*1:(\d{1,10})\x1d")
_BINARY_TYPES = range(3, 9)
_MOST_RECORDS, _MOST_SEARCHES = 1000, 20
_MOST_TEXT = 1_000_000  # bytes of one record


class Record(NamedTuple):
    """The bytes of one record."""

    type: int
    data: bytes


class TaggedFields:
    """The fields of a tagged record by number, each a list of subfields, each a list of items."""

    def __init__(self, record: Record) -> None:
        import nistitl

        # Some converters repeat the image's field, with a mere number in the first.
        image = re.search(rb"\x1d\d+\.999:(?:\d{1,10}\x1d\d+\.999:){0,8}", record.data)
        text = record.data[: image.start()] if image else record.data
        self.image = record.data[image.end() : -1] if image else b""
        self._fields: dict[int, list[list[str]]] = {}
        self._subfields: list[list[str]] = []
        self._items: list[str] = []
        if len(text) > _MOST_TEXT:
            raise damaged(f"a Type-{record.type} record has over {_MOST_TEXT:,} bytes of text")
        try:
            nistitl.parse_record(
                text, lambda: None, self._end_field, self._end_subfield, self._add_item
            )
        except (nistitl.NistException, ValueError):
            raise damaged(f"a field of a Type-{record.type} record has no proper tag") from None

    def __getitem__(self, number: int) -> list[list[str]]:
        return self._fields.get(number, [])

    def first(self, number: int) -> str:
        """The first item of a field; empty if there is none."""
        return next((item for items in self[number] for item in items), "")

    def number(self, number: int, default: int = 0) -> int:
        """Read a field as a whole number."""
        with suppress(ValueError):
            return min(max(int(self.first(number)), 0), 10**9)
        return default

    def _add_item(self, item: bytes) -> None:
        self._items.append(item.decode("latin-1"))

    def _end_subfield(self, only_item: bytes | None) -> None:
        if only_item is not None:
            self._add_item(only_item)
        self._subfields.append(self._items)
        self._items = []

    def _end_field(self, tag: str, only_item: bytes | None) -> None:
        if only_item is not None:
            self._end_subfield(only_item)
        self._fields[int(tag.rstrip(":").rpartition(".")[2])] = self._subfields
        self._subfields = []


def records_of(data: bytes) -> Iterator[Record]:
    """The Type-1 record, then those that its table of contents lists.

    After a wrong length the next record is searched for. One that is not found has no data.
    """
    first = Record(1, _record_at(data, 0, 1))
    if not first.data:
        raise damaged(f"no whole Type-1 record at the start of its {len(data)} bytes")
    yield first
    contents = TaggedFields(first)[3][1:]
    if len(contents) > _MOST_RECORDS or not all(
        re.fullmatch("[0-9]{1,3}", items[0]) for items in contents
    ):
        raise damaged("its table of contents cannot be read")
    last_start, at, searches = 0, len(first.data), 0
    for items in contents:
        type, start = int(items[0]), at
        if not _record_at(data, at, type) and (searches := searches + 1) <= _MOST_SEARCHES:
            found = _opening(type, items[-1]).search(data, last_start + 1)
            start = found.start() if found else at
        record = _record_at(data, start, type)
        if record:
            last_start, at = start, start + len(record)
        yield Record(type, record)


def _record_at(data: bytes, at: int, type: int) -> bytes:
    if type in _BINARY_TYPES:
        length = int.from_bytes(data[at : at + 4])
    else:
        length = int(found[1]) if (found := _LENGTH.match(data, at)) else 0
    return data[at : at + length] if 4 < length <= len(data) - at else b""


def _opening(type: int, idc: str) -> re.Pattern[bytes]:
    """How the record of that type and designation character starts."""
    number = int(idc) if re.fullmatch("[0-9]{1,2}", idc) else 0
    if type in _BINARY_TYPES:  # all but the first of its six positions are unused
        return re.compile(rb"\0...\x%02x..\xff{5}[\0\x01]" % number, re.DOTALL)
    return re.compile(rb"%d\.0*1:\d+\x1d%d\.0*2:0*%d\x1d" % (type, type, number))
