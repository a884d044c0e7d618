"""The data packets in which R307, AS608 and like modules send an image over a serial line."""

import re
import struct
from collections.abc import Iterator

from ...errors import RidgematchError
from ...notices import Code
from ..parts import Inner

MAGIC = re.compile(rb"\xef\x01.{4}[\x01\x02\x07\x08][\0\x01]", re.DOTALL)
_AT_POWER_ON = re.compile(rb"[\x55\0\xff]{0,16}")  # a module's greeting, and noise on the line
_HEADER = struct.Struct(">6xBH")  # after the start code and the address: the kind and a length
_DATA, _LAST_DATA = 2, 8  # the other kinds are commands and their answers
_SENSORS = {36_864: (256, 288), 18_432: (192, 192)}  # by their bytes, at two pixels to each
_LARGEST_TEMPLATE = 4096  # bytes
_MOST_PACKETS = 20_000


def unwrap(data: bytes) -> list[Inner] | None:
    """The first transfer. Packets may be of any size."""
    if not MAGIC.match(data, _next_packet(data, 0)):
        return None
    content = bytearray()
    for kind, payload in _packets(data):
        if kind in (_DATA, _LAST_DATA):
            content += payload
        if kind == _LAST_DATA:
            break
    else:
        if len(content) not in _SENSORS:
            raise _damaged(f"they end after {len(content):,} bytes of data, before the last packet")
    if len(content) <= _LARGEST_TEMPLATE:
        raise RidgematchError(
            f"data packets with a module's own template of {len(content)} bytes, in a layout that "
            "is not published",
            code=Code.UNKNOWN_FORMAT,
            remedy="ask the module for its image, with the command UpImage (0x0A)",
        )
    return [Inner(bytes(content), raw=_SENSORS.get(len(content)))]


def _packets(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    for number in range(1, _MOST_PACKETS):
        if (at := _next_packet(data, at)) == len(data):
            return
        if not MAGIC.match(data, at):
            raise _damaged(f"packet {number} does not start at byte {at:,}")
        kind, length = _HEADER.unpack(data[at : at + _HEADER.size].ljust(_HEADER.size))
        start, end = at + _HEADER.size, at + _HEADER.size + length
        if length < 2 or end > len(data):
            raise _damaged(f"packet {number} is cut short")
        if sum(data[start - 3 : end - 2]) % 2**16 != int.from_bytes(data[end - 2 : end]):
            raise _damaged(f"the checksum of packet {number} is wrong")
        yield kind, data[start : end - 2]
        at = end


def _next_packet(data: bytes, at: int) -> int:
    return found.end() if (found := _AT_POWER_ON.match(data, at)) else at


def _damaged(cause: str) -> RidgematchError:
    return RidgematchError(
        f"a module's data packets are damaged: {cause}",
        code=Code.DAMAGED_FILE,
        remedy="send the image again, perhaps at a lower baud rate",
    )
