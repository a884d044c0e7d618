"""Binary headers as tables of big-endian fields.

A field is a name and a length in bytes. One with a third entry is a count of blocks of that many
bytes, which follow it; the first block is kept as one number, under the name with `first_` before.
"""

Field = tuple[str, int] | tuple[str, int, int]
Fields = tuple[Field, ...]


def pack(fields: Fields, values: dict[str, int]) -> bytes:
    """Fields without a value are zero."""
    packed = b""
    for name, length, *block in fields:
        if _is_present(name, values):
            packed += values.get(name, 0).to_bytes(length)
            if block and values.get(name):
                packed += values[f"first_{name}"].to_bytes(block[0])
    return packed


def unpack(
    data: bytes, at: int, fields: Fields, known: dict[str, int]
) -> tuple[dict[str, int], int]:
    """The values with those already `known`, and where they end, which may be past the data."""
    values = dict(known)
    for name, length, *block in fields:
        if _is_present(name, values):
            values[name] = int.from_bytes(data[at : at + length])
            at += length
            if block and values[name]:
                values[f"first_{name}"] = int.from_bytes(data[at : at + block[0]])
                at += values[name] * block[0]
    return values, at


def stated_quality(values: dict[str, int]) -> int | None:
    """Read a finger's, which the 2011 editions have in blocks. Codes above 100 stand for none."""
    quality = (
        values["first_quality_blocks"] >> 32
        if "first_quality_blocks" in values
        else values.get("quality", 255)
    )
    return quality if quality <= 100 else None


def _is_present(name: str, values: dict[str, int]) -> bool:
    """Only the certificates of the 2011 editions are optional."""
    return name != "certificates" or bool(values.get("has_certificates"))
