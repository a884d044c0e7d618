"""An id and its template as a row of the file, bound together by a checksum."""

import zlib
from hashlib import blake2b
from typing import Any, NamedTuple

from ...errors import RidgematchError, shown_value
from ...extract import Template
from ...input.advice.refusals import refusal
from ...input.formats import native
from ...match.first_pass import KEYS, key_version, keys_of


class Entry(NamedTuple):
    """A stored template that is sound."""

    number: int
    id: str
    template: Template


class StoredRow(NamedTuple):
    """The columns of a row, which may be damaged."""

    number: int
    stored_hash: Any
    checksum: Any
    name: bytes
    data: bytes


class NewRow(NamedTuple):
    """A template to store, with the work done that needs no lock."""

    id: str
    template: Template
    encoded: bytes
    keys: dict[bool, bytes]  # with ridges and without; only without, if the template has none


def new_row(id: str, template: Template) -> NewRow:
    """Check the id, and encode the template and its search keys."""
    encoded_id(id)
    kinds = (False, True) if template.cells.size else (False,)
    return NewRow(
        id,
        template,
        native.encode(template),
        {kind: keys_of(template, kind) for kind in kinds},
    )


def entry_of(row: StoredRow) -> Entry:
    """The entry in a row; an error that names its id if it is damaged."""
    number, stored_hash, checksum, name, data = row
    try:
        if id_hash(name) != stored_hash:
            raise RidgematchError("its id is damaged")
        template = native.decode(data).template
        if row_checksum(name, data) != checksum:
            raise RidgematchError("its template is not the one that was enrolled under that id")
        return Entry(number, name.decode(errors="surrogatepass"), template)
    except (RidgematchError, UnicodeDecodeError) as error:
        raise RidgematchError(
            f"entry {number}, of id {shown_value(decoded_id(name))}, cannot be used: {error}"
        ) from None


def unusable(entry: Entry) -> str | None:
    """An earlier release may have enrolled what is now refused; it opens, but never matches."""
    cause = refusal(entry.template)
    return cause and f"entry {entry.number}, of id {shown_value(entry.id)}, is {cause}"


def encoded_id(id: str) -> bytes:
    """Bytes, because SQLite's text holds neither NUL nor the surrogates of odd file names."""
    if not isinstance(id, str) or not id:
        raise RidgematchError(f"an id must be text and not empty, not {shown_value(id)}")
    return id.encode(errors="surrogatepass")


def decoded_id(name: bytes) -> str:
    """The inverse; a damaged id comes out as near as it can."""
    try:
        return name.decode(errors="surrogatepass")
    except UnicodeDecodeError:
        return name.decode(errors="replace")


def id_hash(name: bytes) -> int:
    """What the index holds in place of the id, of which it must keep no copy."""
    return zlib.crc32(name)


def row_checksum(name: bytes, data: bytes) -> bytes:
    """It shows damage and mix-ups. It is no signature: whoever can write the file can forge it."""
    return blake2b(len(name).to_bytes(8) + name + data, digest_size=8).digest()


def keys_checksum(number: int, keys: bytes) -> int:
    """It also changes with the descriptors, so keys that are stale count as damaged ones."""
    return zlib.crc32(keys, (key_version() + number) % 2**32)


def are_sound(number: int, keys: bytes, checksum: Any) -> bool:
    """Whether stored keys may go to the first pass."""
    return len(keys) == KEYS.itemsize and checksum == keys_checksum(number, keys)
