"""What is done to bytes on their way into a store, and undone and checked on their way out."""

import struct
import zlib
from hashlib import blake2b
from typing import NamedTuple, Protocol

from .protocol import Keys, Label, Mark, Row

NOTE_VERSION = 1  # with which a note is sealed, as keys are with theirs
_MARK = struct.Struct("<B5q")


class Content(NamedTuple):
    """What a row holds, in the clear."""

    id: bytes
    details: bytes
    template: bytes


class Seal(Protocol):
    """Binds a template to its id, and search keys to their row. It may also hide them."""

    @property
    def record(self) -> bytes:
        """What a store keeps to tell this seal from others."""

    def tag(self, id: bytes) -> int:
        """What a store's index holds in place of the id, of which it must keep no copy."""

    def close_row(self, number: int, content: Content) -> Row:
        """Turn a row into what is stored."""

    def open_label(self, label: Label) -> tuple[bytes, bytes]:
        """The id and the details, as near as they can be read. A sound id has the tag."""

    def open_template(self, number: int, row: Row) -> bytes | None:
        """Return None unless it is the one that was sealed with that label."""

    def close_keys(self, number: int, version: int, keys: bytes) -> Keys:
        """Turn keys into what is stored."""

    def open_keys(self, number: int, version: int, stored: Keys) -> bytes | None:
        """Return None unless they were sealed for that row, and are of that version."""


def checksum_of(mark: Mark, seal: Seal) -> int:
    """The tag of its other fields. No id starts with the byte that they follow."""
    return seal.tag(_MARK.pack(0xFF, *mark[:-1]))


class Checksums:
    """Shows damage and mix-ups. It is no signature: whoever can write the store can forge it."""

    record = b""

    def tag(self, id: bytes) -> int:
        return zlib.crc32(id)

    def close_row(self, number: int, content: Content) -> Row:
        id, details, template = content
        checksum = blake2b(len(id).to_bytes(8) + id + template + details, digest_size=8).digest()
        return Row(self.tag(id), checksum, id, template, details)

    def open_label(self, label: Label) -> tuple[bytes, bytes]:
        return label.id, label.details

    def open_template(self, number: int, row: Row) -> bytes | None:
        content = Content(row.id, row.details, row.template)
        return row.template if self.close_row(number, content) == row else None

    def close_keys(self, number: int, version: int, keys: bytes) -> Keys:
        return Keys(zlib.crc32(keys, (version + number) % 2**32), keys)

    def open_keys(self, number: int, version: int, stored: Keys) -> bytes | None:
        return stored.keys if self.close_keys(number, version, stored.keys) == stored else None
