"""Reading the prints that a command line names."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..errors import RidgematchError
from ..input.folders import list_folder, skipped_remark
from .console import say, say_error

if TYPE_CHECKING:
    from ..input.inspection import Inspection


class Input(NamedTuple):
    """A file, and its path within the folder that was named, or just its name."""

    path: Path
    relative: Path


def expand(paths: Iterable[Path]) -> tuple[list[Input], int]:
    """The files named and those in the folders named, once each; and how many folders failed."""
    inputs, failures = [], 0
    for path in paths:
        if not path.is_dir():
            inputs.append(Input(path, Path(path.name)))
            continue
        try:
            files, skipped = list_folder(path)
        except RidgematchError as error:
            say_error(error)
            failures += 1
        else:
            say(*skipped_remark(path, skipped))
            inputs += [Input(file, file.relative_to(path)) for file in files]
    return list(dict.fromkeys(inputs)), failures


def say_documented_resolutions(inspections: Iterable["Inspection | None"]) -> None:
    """Tell the user where a folder's name decided the resolution."""
    lines = (
        f"Using {one.template.dpi[0]:.0f} dpi, as {one.dpi_source}."
        for one in inspections
        if one and one.dpi_source.startswith("documented")
    )
    say(*dict.fromkeys(lines))
