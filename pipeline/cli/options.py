"""The options that commands share."""

import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ..errors import RidgematchError

if TYPE_CHECKING:
    from ..input.options import ReadOptions


class MatcherName(StrEnum):
    """The choices of `--matcher`."""

    DEFAULT = "default"
    PAPER = "paper"


def _text(flag: str, metavar: str, help: str) -> Any:
    return Option(flag, metavar=metavar, help=help, show_default=False)


Inputs = Annotated[list[Path], Argument(metavar="INPUT...", help="Images, templates or folders.")]
Dpi = Annotated[
    str | None, _text("--dpi", "N", "Resolution, or XxY. Default: the file's, else 500.")
]
DpiA = Annotated[str | None, _text("--dpi-a", "N", "Resolution of A alone.")]
DpiB = Annotated[str | None, _text("--dpi-b", "N", "Resolution of B alone.")]
Raw = Annotated[str | None, _text("--raw", "WIDTHxHEIGHT", "Size of headerless sensor dumps.")]
View = Annotated[int | None, _text("--view", "N", "View of a record or page of an image, from 1.")]
ViewA = Annotated[int | None, _text("--view-a", "N", "View or page of A alone.")]
ViewB = Annotated[int | None, _text("--view-b", "N", "View or page of B alone.")]
M1 = Annotated[bool, Option("--m1", help="Read .xyt as written by mindtct -m1.")]
Fmr = Annotated[float | None, _text("--fmr", "RATE", "False match rate to accept. Default: 1e-4.")]
Threshold = Annotated[
    float | None, _text("--threshold", "SCORE", "Score that a match needs, instead of --fmr.")
]
Matcher = Annotated[MatcherName, Option("--matcher", help="'paper' is the paper as written.")]
Jobs = Annotated[int | None, _text("--jobs", "N", "Threads. Default: one a core.")]
Scheduler = Annotated[str | None, _text("--scheduler", "ADDRESS", "Run on this Dask cluster.")]
Plot = Annotated[Path | None, _text("--plot", "FILE", "Draw it, as PNG, SVG, PDF or JPEG.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Force = Annotated[bool, Option("--force", help="Overwrite existing files.")]


def read_options(dpi: str | None, raw: str | None, view: int | None, m1: bool) -> "ReadOptions":
    """Parse the options that say how inputs are read."""
    from ..input.options import ReadOptions

    number = r"([0-9]{1,9}(?:\.[0-9]*)?)"
    resolution = size = None
    if dpi is not None:
        if not (found := re.fullmatch(rf"{number}(?:[xX]{number})?", dpi)):
            raise RidgematchError(f"--dpi takes a number such as 500, or 500x400, not {dpi!r}")
        resolution = (float(found[1]), float(found[2])) if found[2] else float(found[1])
    if raw is not None:
        if not (found := re.fullmatch(r"([0-9]{1,9})[xX]([0-9]{1,9})", raw)):
            raise RidgematchError(f"--raw takes WIDTHxHEIGHT, such as 256x360, not {raw!r}")
        size = int(found[1]), int(found[2])
    return ReadOptions(resolution, size, view, m1)
