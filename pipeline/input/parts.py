"""A file as a list of parts: its pages, views or records."""

from collections.abc import Callable
from typing import NamedTuple

from ..errors import RidgematchError
from .formats.common import Decoded
from .images.picture import Picture
from .labels import SLAPS, finger_name, finger_of
from .limits import MAX_PARTS, MAX_PIXELS
from .options import ReadOptions


class Part(NamedTuple):
    """One image or one set of minutiae, with what the file says of it. It is decoded on demand."""

    decode: Callable[[], Picture | Decoded]
    size: tuple[int, int] | None = None  # of an image
    kind: str = "page"
    position: int = 0
    impression: int | None = None
    quality: int | None = None
    missing: tuple[int, ...] = ()  # the fingers that a slap lacks

    @property
    def fingers(self) -> tuple[int, ...]:
        """Those that it should show, from left to right."""
        every = SLAPS.get(self.position, (finger_of(self.position),))
        return tuple(finger for finger in every if finger not in self.missing)

    @property
    def noun(self) -> str:
        """`page`, `view` or `record`."""
        return self.kind.split()[-1]

    def in_words(self) -> str:
        """As in `Type-4 record, 804x752 pixels, position 1, right thumb`."""
        content = "{}x{} pixels".format(*self.size) if self.size else "minutiae"
        return ", ".join(
            [self.kind, content, *([finger_name(self.position)] if self.position else [])]
        )


def minutiae_part(decoded: Decoded, kind: str = "view") -> Part:
    """A part that is decoded already."""
    return Part(lambda: decoded, None, kind, decoded.template.finger)


def choose(parts: list[Part], options: ReadOptions) -> list[int]:
    """The indices of the parts that `view` and `finger` leave."""
    noun, wanted = parts[0].noun, options.finger
    if len(parts) > MAX_PARTS:
        raise RidgematchError(f"past the limit of {MAX_PARTS} {noun}s")
    if options.view and options.view > len(parts):
        raise RidgematchError(f"has no {noun} {options.view}, only {len(parts)}")
    chosen = [options.view - 1] if options.view else list(range(len(parts)))
    labels = sorted({parts[index].position for index in chosen} - {0})
    if not wanted or not labels:
        return chosen
    alone = [index for index in chosen if parts[index].position == wanted]
    found = alone or [index for index in chosen if finger_of(wanted) in parts[index].fingers]
    if not found:
        raise RidgematchError(f"has no finger {wanted}, only {', '.join(map(str, labels))}")
    return found


def check_total(parts: list[Part]) -> None:
    """The limit on pixels holds for all that is read of a file together."""
    if sum(part.size[0] * part.size[1] for part in parts if part.size) > MAX_PIXELS:
        raise RidgematchError(
            f"its {len(parts)} images together are past the limit of {MAX_PIXELS // 10**6} "
            "megapixels; choose one with --view or --finger"
        )
