"""One print and all that was learned while reading it; and all the prints of one source."""

import io
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import RidgematchError
from ...extract import Stages, Template
from ...extract.template import KIND_NAMES
from ...extract.template.measures import print_quality, readable_area
from ...formats.labels import CONTACTLESS, finger_name, impression_name
from ...formats.parts import DpiOrigin
from ...input.options import CONTACT, PHOTO
from ...notices import Code, Line, Notice, Terms, python_terms, warning_members, worded
from ...output.files import PathLike, Target
from ...output.plain_data import Json, plain
from ...plots.shown_print import ShownPrint


@dataclass(frozen=True)
class Inspection:
    """One print and all that was learned while reading it, as `inspect` returns it.

    Attributes
    ----------
    name
        The file, or a word for an input that is not one.
    format
        Such as `PNG` or `iso2005`.
    template
        The print's features; `template.dpi` is the resolution that was used.
    stages
        The arrays of every step of extraction; None if the input was a template.
    parts
        A line on each page, view or record of the file.
    """

    name: str
    format: str
    template: Template
    dpi_origin: DpiOrigin = field(repr=False)
    database: str = field(default="", repr=False)  # for which the resolution is documented
    stages: Stages | None = field(default=None, repr=False)
    notices: tuple[Notice, ...] = field(default=(), repr=False)
    parts: tuple[str, ...] = field(default=(), repr=False)
    place: int = field(default=0, repr=False)  # among the prints of its file
    is_photo: bool = field(default=False, repr=False)  # itself, and not a template made of one

    @property
    def dpi_source(self) -> str:
        """Where the resolution came from, in words."""
        return self.dpi_origin.value + (f" for {self.database}" if self.database else "")

    @property
    def capture(self) -> str:
        """`photo` for a finger that touched nothing, and else `contact`."""
        return PHOTO if self.is_photo or self.template.impression == CONTACTLESS else CONTACT

    @property
    def warnings(self) -> tuple[Line, ...]:
        """What a user should know, each as one line."""
        return worded(self.notices)

    @property
    def quality(self) -> int:
        """The print's quality, from 0 to 100."""
        return print_quality(self.template)

    @property
    def area(self) -> float | None:
        """Square millimetres of readable ridges; None for a template of minutiae only."""
        return readable_area(self.template) if self.template.cells.size else None

    @property
    def title(self) -> str:
        """The name, and the finger if that is known."""
        finger = self.template.finger
        return f"{self.name} ({finger_name(finger)})" if finger else self.name

    @property
    def subject(self) -> ShownPrint:
        """The print as plots take it."""
        return ShownPrint(self.name, self.template, self.stages)

    def plot(self, path: Target = None, *, force: bool = False) -> Any:
        """Draw every stage on one sheet.

        Parameters
        ----------
        path
            A path, whose suffix chooses PNG, SVG, PDF or JPEG; or an open binary file.
        force
            Whether to overwrite an existing file.

        Returns
        -------
        matplotlib.figure.Figure or None
            The figure, if no path is given.

        Raises
        ------
        RidgematchError
            If the file exists already, or cannot be written.
        """
        from ...plots.saving import delivered
        from ...plots.stage_sheet import stage_sheet

        return delivered(stage_sheet(self.subject), path, force)

    def save_stages(self, folder: PathLike, *, force: bool = False) -> None:
        """Write `mask`, `enhanced`, `binary`, `skeleton` and `minutiae` as PNG files.

        Parameters
        ----------
        folder
            Where to write them. It is made if it is missing.
        force
            Whether to overwrite existing files.

        Raises
        ------
        RidgematchError
            If the input was a template, or a file cannot be written.
        """
        from ...plots.stage_files import save_stages

        if self.stages is None:
            raise RidgematchError(f"{self.name}: a template has no stages", code=Code.BAD_OPTION)
        save_stages(self.stages, Path(folder), force)

    def to_dict(self) -> Json:
        """Give the members that the command `inspect` prints as JSON, as plain data."""
        return plain(members_of(self, python_terms))

    def _repr_png_(self) -> bytes:
        self.plot(stream := io.BytesIO())
        return stream.getvalue()


def members_of(found: Inspection, terms: Terms) -> Json:
    """Describe a print as JSON."""
    from ...extract.study.pattern import pattern_class, pattern_of

    template, stages, kinds = found.template, found.stages, found.template.minutiae["kind"]
    return {
        "name": found.name,
        "format": found.format,
        "size": template.size,
        "dpi": template.dpi,
        "dpi_source": found.dpi_source,
        "area_mm2": found.area,
        "minutiae": len(template),
        "types": {name: int((kinds == kind).sum()) for kind, name in enumerate(KIND_NAMES)},
        "quality": found.quality,
        "pattern": pattern_class(stages.orientation, stages.mask)
        if stages
        else pattern_of(template),
        "finger": template.finger,
        "impression": impression_name(template.impression),
        "capture": found.capture,
        "parts": found.parts,
        **warning_members(found.notices, terms),
    }


class Contents(NamedTuple):
    """The prints of one source."""

    prints: tuple[Inspection, ...]
    file_notices: tuple[Notice, ...]  # beside those of each print

    @property
    def templates(self) -> list[Template]:
        return [one.template for one in self.prints]

    @property
    def formats(self) -> list[str]:
        return [one.format for one in self.prints]

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The notices of the file, and then those of each print."""
        return *self.file_notices, *(notice for one in self.prints for notice in one.notices)

    def without_stages(self) -> "Contents":
        """The stages are large, and only plots need them."""
        return self._replace(prints=tuple(replace(one, stages=None) for one in self.prints))
