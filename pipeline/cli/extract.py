"""`ridgematch extract`."""

import os
from collections import defaultdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from ..errors import RidgematchError, printable
from ..output.files import check_target
from ..output.wording import counted
from ..parallel.executors import open_executor
from . import options as o
from .console import ERROR, SUCCESS, command, print_json, progress_bar, say_error, say_warnings
from .inputs import Input, expand, say_documented_resolutions


class Format(StrEnum):
    """The choices of `--format`."""

    NATIVE = "native"
    JSON = "json"
    ISO2005 = "iso2005"
    ISO2011 = "iso2011"
    ANSI2004 = "ansi2004"
    ANSI2009 = "ansi2009"
    XYT = "xyt"


@command
def extract(
    inputs: o.Inputs,
    output: Annotated[str, Option("--output", "-o", metavar="FILE|FOLDER", help="Where to write.")],
    format: Annotated[
        Format | None, Option("--format", help="Default: by FILE's suffix, else native.")
    ] = None,
    force: o.Force = False,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    m1: o.M1 = False,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> int:
    """Save the templates of images, or convert templates."""
    from ..input.formats import SUFFIXES, format_for
    from ..parallel.reading import read_many
    from ..templates import save_template

    options, place = o.read_options(dpi, raw, view, m1), Path(output)
    files, failures = expand(inputs)
    to_folder = (
        len(inputs) > 1 or inputs[0].is_dir() or place.is_dir() or output.endswith(("/", os.sep))
    )
    if to_folder and place.exists() and not place.is_dir():
        raise RidgematchError(f"{printable(place)}: is a file, but a folder is needed here")
    name = format.value if format else "native" if to_folder else format_for(place)
    targets = _writable(
        {
            file: place / file.relative.with_suffix(SUFFIXES[name]) if to_folder else place
            for file in files
        },
        force,
    )
    failures += len(files) - len(targets)
    written, sources = [], {}
    with open_executor(jobs, scheduler) as executor, progress_bar() as progress:
        outcomes = read_many([file.path for file in targets], options, executor, progress)
        for (file, target), outcome in zip(targets.items(), outcomes, strict=True):
            try:
                inspection = outcome.inspection()
                say_warnings(inspection.warnings)
                save_template(inspection.template, target, name, force=force)
            except RidgematchError as error:
                say_error(error)
                failures += 1
            else:
                sources[inspection.dpi_source] = inspection
                counts = {"minutiae": len(inspection.template), "quality": inspection.quality}
                written.append({"input": str(file.path), "output": str(target), **counts})
    say_documented_resolutions(sources.values())
    if as_json:
        print_json({"written": written, "failures": failures})
    elif written:
        failed = f"; {failures} failed" if failures else ""
        print(f"Wrote {counted(len(written), f'{name} template')} to {printable(output)}{failed}.")
    return ERROR if failures else SUCCESS


def _writable(targets: dict[Input, Path], force: bool) -> dict[Input, Path]:
    """Report and drop inputs whose output is taken, by a file or by another input."""
    claims = defaultdict(list)
    for file, target in targets.items():
        claims[str(target).casefold()].append(file)  # some disks ignore case
    writable = {}
    for first, *rivals in claims.values():
        try:
            if rivals:
                names = " and ".join(str(file.path) for file in (first, *rivals))
                raise RidgematchError(
                    f"{names}: each would be written to {targets[first]}; rename one"
                )
            if targets[first].resolve() == first.path.resolve():
                raise RidgematchError(f"{first.path}: would be overwritten by its own template")
            check_target(targets[first], force)
            writable[first] = targets[first]
        except RidgematchError as error:
            say_error(error)
    return writable
