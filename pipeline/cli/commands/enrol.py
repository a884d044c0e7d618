"""`ridgematch enrol`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...notices.wording import counted, printable
from .. import options as o
from ..inputs import gallery_at, givens_at
from ..terminal import NO_MATCH, SUCCESS, command, flags, print_json, say_warnings


@command
def enrol(
    path: o.GalleryPath,
    id: Annotated[str, Argument(metavar="ID", help="Whose finger it is.")],
    captures: Annotated[
        list[Path],
        o.argument("CAPTURE...", "Of one finger, or slaps and cards; - is standard input."),
    ],
    finger: o.Finger = None,
    min_quality: Annotated[
        float, Option("--min-quality", metavar="Q", help="Leave out captures below it.")
    ] = 20,
    replace: Annotated[
        bool, Option("--replace", help="Erase the id's earlier templates of that finger.")
    ] = False,
    unique: Annotated[
        bool, Option("--unique/--no-unique", help="Refuse a finger that another id has.")
    ] = True,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    as_json: o.Json = False,
) -> int:
    """Check the captures of one sitting, and store them. The status is 1 if nothing is stored."""
    from ...operations.as_json import of_enrolment
    from ...operations.enrolment.enrol import enrol

    givens = givens_at(captures, o.read_options(dpi, raw, view, m1, finger, capture))
    with gallery_at(path, create=True) as gallery:
        outcome = enrol(gallery, id, givens, min_quality, replace, unique)
    say_warnings(outcome.notices)
    if as_json:
        print_json(of_enrolment(outcome, flags))
    elif outcome.result:
        print(f"Enrolled {counted(len(outcome.result.fingers), 'template')} as {printable(id)}.")
    else:
        print("Nothing was stored.")
    return SUCCESS if outcome.result else NO_MATCH
