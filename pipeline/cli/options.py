"""The options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ..errors import RidgematchError
from ..notices import Code
from .terminal import note_repeated

if TYPE_CHECKING:
    from ..input.options import ReadOptions


class MatcherName(StrEnum):
    """The choices of `--matcher`."""

    DEFAULT = "default"
    PAPER = "paper"


def argument(metavar: str, help: str) -> Any:
    """Typer's own check of a path would answer with a page of usage, so it is turned off."""
    return Argument(metavar=metavar, help=help, readable=False)


def option(flag: str, metavar: str, help: str, *short_flags: str) -> Any:
    """Declare an option that takes a value."""
    return Option(
        flag, *short_flags, metavar=metavar, help=help, show_default=False, readable=False
    )


Inputs = Annotated[
    list[Path],
    argument("INPUT...", "Images, templates, folders or zip files; - is standard input."),
]
Output = Annotated[
    str, option("--output", "FILE|FOLDER", "Where to write; - is standard output.", "-o")
]
Dpi = Annotated[
    str | None,
    option("--dpi", "N", "Resolution, or XxY. Default: the file's, else 500 or a guess."),
]
DpiA = Annotated[str | None, option("--dpi-a", "N", "Resolution of A alone.")]
DpiB = Annotated[str | None, option("--dpi-b", "N", "Resolution of B alone.")]
Raw = Annotated[str | None, option("--raw", "WIDTHxHEIGHT", "Size of headerless sensor dumps.")]
View = Annotated[int | None, option("--view", "N", "Page, view or record of a file, from 1.")]
ViewA = Annotated[int | None, option("--view-a", "N", "View or page of A alone.")]
ViewB = Annotated[int | None, option("--view-b", "N", "View or page of B alone.")]
Finger = Annotated[
    int | None, option("--finger", "N", "ISO position: picks a labelled print, or labels one.")
]
GalleryPath = Annotated[str, argument("GALLERY", "A file, or postgresql://...")]
M1 = Annotated[bool, Option("--m1", help="Read .xyt as written by mindtct -m1.")]
Capture = Annotated[
    str | None, option("--capture", "KIND", "photo or contact. Default: as the image shows.")
]
Fmr = Annotated[float | None, option("--fmr", "RATE", "False match rate to accept. Default: 1e-4.")]
Threshold = Annotated[
    float | None, option("--threshold", "SCORE", "Score that a match needs, instead of --fmr.")
]
Matcher = Annotated[MatcherName, Option("--matcher", help="'paper' is the paper's method alone.")]
Set = Annotated[
    list[str] | None,
    option("--set", "NAME=VALUE", "Of the paper: t_d, t_psi, t_1, step, c_1, c_2, literal."),
]
Jobs = Annotated[int | None, option("--jobs", "N", "Threads. Default: one a core.")]
Scheduler = Annotated[str | None, option("--scheduler", "ADDRESS", "Run on this Dask cluster.")]
Plot = Annotated[Path | None, option("--plot", "FILE", "Draw it, as PNG, SVG, PDF or JPEG.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Force = Annotated[bool, Option("--force", help="Overwrite existing files.")]


def read_options(
    dpi: str | None,
    raw: str | None,
    view: int | None,
    m1: bool,
    finger: int | None = None,
    capture: str | None = None,
    impression: str | None = None,
) -> "ReadOptions":
    """Parse the options that say how inputs are read."""
    from ..input.options import ReadOptions, parse_dpi, parse_size

    return ReadOptions(parse_dpi(dpi), parse_size(raw), view, m1, finger, impression, capture)


def matcher_of(name: MatcherName, settings: list[str] | None) -> str:
    """Give a matcher the parameters of `--set`."""
    if not settings:
        return name.value
    from ..api.paper import PaperMatcher

    if name is not MatcherName.PAPER:
        raise RidgematchError("--set needs --matcher paper", code=Code.BAD_OPTION)
    try:
        pairs = [setting.split("=") for setting in settings]
        values = {key.strip().lower(): _setting(value) for key, value in pairs}
    except ValueError:
        raise RidgematchError(
            "--set takes NAME=VALUE, as in t_d=12 or literal=true", code=Code.BAD_OPTION
        ) from None
    for key in values:
        if sum(given.strip().lower() == key for given, _ in pairs) > 1:
            note_repeated(f"--set {key}")
    return PaperMatcher(**values)


def _setting(text: str) -> Any:
    word = text.strip().lower()
    return word == "true" if word in ("true", "false") else float(word)
