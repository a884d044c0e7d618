"""Reading the prints that a command line names."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from ..errors import RidgematchError
from ..input.sources.folders import list_folder, skipped_remark
from ..parallel.executors import open_executor
from .console import progress_bar, say, say_error, say_warnings

if TYPE_CHECKING:
    from ..gallery.gallery_file import GalleryFile
    from ..input.inspection import Contents, Inspection
    from ..input.options import ReadOptions

STANDARD_STREAM = Path("-")
JOBS_IGNORED = "--jobs is ignored: the workers of the scheduler set their own threads"


class Input(NamedTuple):
    """A file, and its path within the folder that was named, or just its name."""

    path: Path
    relative: Path


class Batch:
    """Many files, read ahead in parallel. Their warnings and errors are said as they come."""

    def __init__(self, options: "ReadOptions", failures: int) -> None:
        self.failures, self._options = failures, options
        self._kinds: dict[tuple[str, str], Inspection] = {}

    @contextmanager
    def reading(
        self,
        paths: list[Path],
        jobs: int | None,
        scheduler: str | None = None,
        every_print: bool = False,
    ) -> Iterator[None]:
        """Inside, call `next` once for each path."""
        from ..parallel.reading import read_many

        if jobs and scheduler:
            say_warnings([JOBS_IGNORED])
        with open_executor(jobs, scheduler) as executor, progress_bar() as progress:
            self._outcomes = read_many(
                list(map(source_of, paths)), self._options, executor, progress, every_print
            )
            yield
        say_documented_resolutions(self._kinds.values())
        if self._kinds:
            say_warnings(self._options.unused(format for format, _ in self._kinds))

    def next(self, to_match: bool = False) -> tuple["Inspection", ...]:
        """The prints of the next file; none if it failed."""
        from ..input.reading import usable_template

        try:
            contents = next(self._outcomes).contents()
            for one in contents.prints if to_match else ():
                usable_template(one.template, one.name)
        except RidgematchError as error:
            self.fail(error)
            return ()
        say_warnings(contents.warnings)
        self._kinds |= {(one.format, one.dpi_source): one for one in contents.prints}
        return contents.prints

    def fail(self, error: RidgematchError) -> None:
        """Say it, and count it."""
        say_error(error)
        self.failures += 1


def source_of(path: Path) -> Path | BinaryIO:
    """`-` is standard input, unless there is a file of that name."""
    if path != STANDARD_STREAM or path.exists():
        return path
    if sys.stdin is None:
        raise RidgematchError("standard input is closed")
    return sys.stdin.buffer


def read_probe(path: Path, options: "ReadOptions") -> "Contents":
    """All the prints of a file, with a warning for each option that it had no use for."""
    from ..input.reading import read_all_usable

    probe = read_all_usable(source_of(path), options, "input")
    say_documented_resolutions(one for one in probe.prints if one.template.dpi[0] != 500)
    return replace(
        probe, warnings=(*probe.warnings, *options.unused(one.format for one in probe.prints))
    )


def open_gallery(path: Path, create: bool = False) -> "closing[GalleryFile]":
    """For a `with` block."""
    from ..gallery.gallery_file import GalleryFile

    return closing(GalleryFile(path, create))


def expand(paths: Iterable[Path]) -> tuple[list[Input], int]:
    """The files named and those in the folders named, once each; and how many folders failed."""
    inputs, failures = [], 0
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (which, unlike `Path`, bears any name)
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
