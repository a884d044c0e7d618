"""Images as files for other systems: WSQ, PNG, ISO 19794-4 records and ANSI/NIST-ITL cards."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import RidgematchError
from ...notices import Code, Notice
from ...notices.wording import counted, shown_value
from ..sizes import MAX_PARTS
from .card import as_card
from .images import LabelledImage, as_png, as_wsq
from .iso_record import as_iso_record

__all__ = ["FORMATS", "ImageFormat", "LabelledImage", "format_for", "format_named", "name_notices"]


class ImageFormat(NamedTuple):
    """A format that images are written in."""

    name: str
    suffixes: tuple[str, ...]  # the first is the usual one
    encode: Callable[[Sequence[LabelledImage]], bytes]
    most_images: int = 1
    holds_minutiae: bool = False

    def check_count(self, count: int) -> None:
        """Refuse more images than a file holds."""
        if count > self.most_images:
            raise RidgematchError(
                f"the format {self.name} holds {counted(self.most_images, 'image')}, not {count}",
                code=Code.CANNOT_EXPORT,
                remedy="write several files",
            )


FORMATS = (
    ImageFormat("wsq", (".wsq",), lambda images: as_wsq(*images)),
    ImageFormat("iso-image", (".fir", ".iso"), as_iso_record, MAX_PARTS),
    ImageFormat("an2", (".an2", ".an2k", ".eft", ".nist", ".ebts"), as_card, 99, True),
    ImageFormat("png", (".png",), lambda images: as_png(*images)),
)


def format_named(name: object) -> ImageFormat:
    """The format of that name, or an error that lists them."""
    for format in FORMATS:
        if isinstance(name, str) and name == format.name:
            return format
    names = ", ".join(format.name for format in FORMATS)
    raise RidgematchError(
        f"unknown image format {shown_value(name)}; choose from {names}", code=Code.BAD_OPTION
    )


def format_for(path: Path) -> ImageFormat | None:
    """The format that a file's name suggests."""
    return next((one for one in FORMATS if path.suffix.lower() in one.suffixes), None)


def name_notices(path: Path, format: ImageFormat) -> list[Notice]:
    """Warn if a file's name suggests another of the formats than the one that it is in."""
    if (claimed := format_for(path)) in (None, format):
        return []
    cause = f"is in the format {format.name}, though its name says {claimed and claimed.name}"
    return [Notice(Code.MISLEADING_NAME, cause, f"name it {format.suffixes[0]}").about(path)]
