"""`ridgematch convert`."""

import os
import sys
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ...errors import RidgematchError, about
from ...input.folders import is_folder
from ...notices import Code, Notice
from ...notices.wording import counted, printable
from ...output.files import write_file
from ...parallel.executors import open_executor
from .. import options as o
from ..batch import Batch, Input, check_folder, check_output
from ..inputs import STANDARD_STREAM, given_at
from ..terminal import ERROR, SUCCESS, command, print_json, progress_bar
from .extract import Impression

if TYPE_CHECKING:
    from ...formats.export import ImageFormat, LabelledImage
    from ...input.sources import Given

Written = dict[str, Any]
"""What the JSON says of one file."""


class Format(StrEnum):
    """The choices of `--format`."""

    WSQ = "wsq"
    ISO_IMAGE = "iso-image"
    AN2 = "an2"
    PNG = "png"


@command
def convert(
    inputs: Annotated[
        list[Path], o.argument("INPUT...", "Images, records, folders or zip files; - is stdin.")
    ],
    output: o.Output,
    format: Annotated[Format | None, Option("--format", help="Default: by FILE's suffix.")] = None,
    finger: Annotated[
        list[int] | None,
        o.option("--finger", "N", "ISO position: once for all inputs, or once for each."),
    ] = None,
    impression: Annotated[
        Impression | None, Option("--impression", help="A label for the images.")
    ] = None,
    force: o.Force = False,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    capture: o.Capture = None,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Write images as WSQ, PNG, an ISO record or an ANSI/NIST card."""
    from ...operations.convert import with_fingers

    options, place = o.read_options(dpi, raw, view, False, None, capture, impression), Path(output)
    to_stream, several = output == str(STANDARD_STREAM), len(inputs) > 1 or is_folder(inputs[0])
    to_folder = not to_stream and (
        place.is_dir() or output.endswith(("/", os.sep)) or (several and not place.suffix)
    )
    if to_stream and (as_json or sys.stdout.isatty()):
        raise RidgematchError(
            "standard output takes the file only if it is redirected, and without --json",
            code=Code.BAD_OPTION,
        )
    kind, batch = _format_of(format, None if to_folder else place), Batch(options)
    files = batch.expand(inputs)
    givens = with_fingers([given_at(file.path, options) for file in files], finger or [None])
    if to_folder:
        sources = dict(zip(files, givens, strict=True))
        written = _each_by_itself(sources, place, kind, force, jobs, batch)
    elif batch.failures:  # a card that lacks a finger is not written
        written = []
    else:
        written = _all_in_one(files, givens, None if to_stream else place, kind, force, batch)
    if as_json:
        print_json({"written": written, **batch.members()})
    elif written and not to_stream:
        images = counted(sum(len(one["images"]) for one in written), "image")
        failed = f"; {batch.failures} failed" if batch.failures else ""
        print(f"Wrote {images} as {kind.name} to {printable(output)}{failed}.")
    return ERROR if batch.failures else SUCCESS


def _format_of(name: Format | None, file: Path | None) -> "ImageFormat":
    from ...formats.export import format_for, format_named

    if format := format_named(name.value) if name else file and format_for(file):
        return format
    raise RidgematchError(
        f"give --format with one of {', '.join(Format)}, or an output that ends in .wsq, .fir, "
        ".an2 or .png",
        code=Code.BAD_OPTION,
    )


def _all_in_one(
    files: list[Input],
    givens: "list[Given]",
    path: Path | None,
    format: "ImageFormat",
    force: bool,
    batch: Batch,
) -> list[Written]:
    from ...formats.export import name_notices
    from ...operations.convert import convert

    if path:
        check_output(path, {file.path.resolve() for file in files}, force)
    data, (images, notices) = convert(givens, format)
    batch.warn(notices)
    if path:
        write_file(path, data, force)
        batch.warn(name_notices(path, format))
    else:
        sys.stdout.buffer.write(data)
    return [_written(files, path, data, images)]


def _each_by_itself(
    givens: "dict[Input, Given]",
    folder: Path,
    format: "ImageFormat",
    force: bool,
    jobs: int | None,
    batch: Batch,
) -> list[Written]:
    """An input with more images than a file holds gets several, which are numbered."""
    check_folder(folder)
    targets = {file: folder / file.relative.with_suffix(format.suffixes[0]) for file in givens}
    taken = {path.resolve() for file, target in targets.items() for path in (file.path, target)}
    targets, written = batch.writable(targets, force), []
    with open_executor(jobs) as executor, progress_bar() as progress:
        results = executor.map(partial(_files_of, format), (givens[file] for file in targets))
        for done, ((file, target), result) in enumerate(zip(targets.items(), results, strict=True)):
            progress("Converting", done + 1, len(targets))
            if isinstance(result, Notice):
                batch.fail(result)
                continue
            outputs, notices = result
            batch.warn(notices)
            for number, (data, images) in enumerate(outputs, 1):
                path = target.with_stem(f"{target.stem}-{number}") if outputs[1:] else target
                try:
                    if path != target:
                        check_output(path, taken, force)
                    write_file(path, data, force)
                except RidgematchError as error:
                    batch.fail(error.notice)
                else:
                    written.append(_written([file], path, data, images))
    return written


def _files_of(
    format: "ImageFormat", given: "Given"
) -> "tuple[list[tuple[bytes, list[LabelledImage]]], list[Notice]] | Notice":
    from ...operations.convert import images_of

    try:
        images, notices = images_of(given, format, only_first=False)
        most = format.most_images
        groups = [images[start : start + most] for start in range(0, len(images), most)]
        with about(given.name):
            return [(format.encode(group), group) for group in groups], notices
    except RidgematchError as error:
        return error.notice


def _written(
    files: list[Input], path: Path | None, data: bytes, images: "list[LabelledImage]"
) -> Written:
    return {
        "inputs": [str(file.path) for file in files],
        "output": str(path),
        "bytes": len(data),
        "images": [{"dpi": image.dpi, "finger": image.position} for image in images],
    }
