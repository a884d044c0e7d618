"""What a gallery knows of an entry without reading its template."""

import struct
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, Self

from ..extract import Template
from ..extract.template import finger_of
from ..extract.template.measures import print_quality

_LAYOUT = struct.Struct("<BBq")  # position, quality, microseconds since 1970
_EPOCH, _TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


class Details(NamedTuple):
    """An entry that was stored before dates were has None for one."""

    finger: int
    quality: int
    enrolled: datetime | None
    minutiae_only: bool

    @classmethod
    def of(cls, template: Template, enrolled: datetime | None = None) -> Self:
        return cls(
            finger_of(template.finger), print_quality(template), enrolled, not template.cells.size
        )

    @classmethod
    def decoded(cls, data: bytes, minutiae_only: bool = False) -> Self | None:
        """Return None if an earlier version stored none, or they are damaged."""
        try:
            finger, quality, ticks = _LAYOUT.unpack(data)
            return cls(finger, quality, _EPOCH + ticks * _TICK, minutiae_only)
        except (struct.error, OverflowError):
            return None


def encoded_details(template: Template, enrolled: datetime | None = None) -> bytes:
    """Without a time of enrolment, it is now."""
    finger, quality, *_ = Details.of(template)
    return _LAYOUT.pack(finger, quality, ((enrolled or datetime.now(UTC)) - _EPOCH) // _TICK)
