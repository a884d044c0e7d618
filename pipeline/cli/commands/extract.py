"""`ridgematch extract`."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ...errors import RidgematchError
from ...input.folders import is_folder
from ...notices import Code, Notice
from ...notices.wording import counted, printable
from .. import options as o
from ..batch import Batch, check_folder
from ..inputs import STANDARD_STREAM
from ..terminal import ERROR, SUCCESS, command, print_json

if TYPE_CHECKING:
    from ...operations.reading.inspection import Inspection


class Format(StrEnum):
    """The choices of `--format`."""

    NATIVE = "native"
    JSON = "json"
    ISO2005 = "iso2005"
    ISO2011 = "iso2011"
    ANSI2004 = "ansi2004"
    ANSI2009 = "ansi2009"
    XYT = "xyt"


class Impression(StrEnum):
    """The choices of `--impression`."""

    PLAIN = "plain"
    ROLLED = "rolled"
    SWIPE = "swipe"
    LATENT = "latent"


@command
def extract(
    inputs: o.Inputs,
    output: o.Output,
    format: Annotated[
        Format | None, Option("--format", help="Default: by FILE's suffix, else native.")
    ] = None,
    every_print: Annotated[
        bool, Option("--all", help="Every print of each file, into a folder.")
    ] = False,
    finger: o.Finger = None,
    impression: Annotated[
        Impression | None, Option("--impression", help="A label for the record.")
    ] = None,
    force: o.Force = False,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> int:
    """Save the templates of images, or convert templates."""
    from ...formats.templates import SUFFIXES, format_for
    from ...operations.reading.files import Wanted

    options, place = o.read_options(dpi, raw, view, m1, finger, capture, impression), Path(output)
    several = every_print or len(inputs) > 1 or is_folder(inputs[0])
    to_stream = output == str(STANDARD_STREAM)
    to_folder = not to_stream and (several or place.is_dir() or output.endswith(("/", os.sep)))
    if to_stream and (several or as_json):
        raise RidgematchError(
            "standard output takes one template: not several, nor --all or --json",
            code=Code.BAD_OPTION,
        )
    if to_folder:
        check_folder(place)
    name = format.value if format else "native" if to_folder else format_for(place)
    batch, written = Batch(options), []
    files = batch.expand(inputs)
    targets = {
        file: place / file.relative.with_suffix(SUFFIXES[name]) if to_folder else place
        for file in files
    }
    targets = targets if to_stream else batch.writable(targets, force, every_print)
    wanted = Wanted.EVERY if every_print else Wanted.BEST
    with batch.reading([file.path for file in targets], wanted, jobs, scheduler):
        for file, target in targets.items():
            for number, one in enumerate(batch.next(), 1):
                path = target.with_stem(f"{target.stem}-{number}") if every_print else target
                try:
                    batch.warn(_write(one, name, None if to_stream else path, force))
                except RidgematchError as error:
                    batch.fail(error.notice)
                else:
                    facts = {
                        "minutiae": len(one.template),
                        "quality": one.quality,
                        "finger": one.template.finger,
                    }
                    written.append({"input": str(file.path), "output": str(path), **facts})
    if as_json:
        print_json({"written": written, **batch.members()})
    elif written and not to_stream:
        failed = f"; {batch.failures} failed" if batch.failures else ""
        print(f"Wrote {counted(len(written), f'{name} template')} to {printable(output)}{failed}.")
    return ERROR if batch.failures else SUCCESS


def _write(one: "Inspection", format: str, path: Path | None, force: bool) -> list[Notice]:
    """Returns what the format has lost."""
    from ...operations.extract import encode, save

    if path:
        return save(one.template, format, one.name, path, force)
    if sys.stdout.isatty() and format not in ("json", "xyt"):
        raise RidgematchError(
            f"standard output is a terminal, and {format} is not text; redirect it",
            code=Code.BAD_OPTION,
        )
    data, losses = encode(one.template, format, one.name)
    sys.stdout.buffer.write(data)
    return losses
