"""`ridgematch gallery`."""

from typing import Annotated

from typer import Argument, Option, Typer

from ....errors import RidgematchError
from ....notices import Code, warning_members, worded
from ....notices.wording import agreement, counted, printable, shown
from ... import options as o
from ...inputs import gallery_at
from ...terminal import (
    ERROR,
    SUCCESS,
    command,
    flags,
    print_json,
    progress_bar,
    say,
    say_error,
    say_warnings,
)
from .add import add
from .copies import backup, export, key, rekey
from .registry import import_table, join, keep_apart, merge, rename, review, unlock

app = Typer(
    help="Keep templates under ids, for verify and identify.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
for one in (add, backup, export, key, rekey, merge, review, join, keep_apart, rename, unlock):
    app.command()(one)
app.command("import")(import_table)


@app.command("list")
@command
def list_ids(path: o.GalleryPath, as_json: o.Json = False) -> int:
    """List the ids, each with its number of templates; --json adds their fingers and dates."""
    from ....operations.as_json import of_person

    with gallery_at(path) as gallery:
        people, notices = gallery.people()
    if as_json:
        entries = [of_person(*person) for person in people.items()]
        print_json({"entries": entries, **warning_members(notices, flags)})
    else:
        for name, own in people.items():
            print(f"{printable(name)}\t{len(own)}")
        for name, own in people.items():
            bare = [
                f"finger {one.finger}" if one.finger else f"template {number}"
                for number, one in enumerate(own, 1)
                if one.minutiae_only
            ]
            if bare:  # a remark, as programs read the lines above
                say(f"Minutiae only, so best captured again: {name}, {', '.join(bare)}")
    say_warnings(notices)
    return SUCCESS


@app.command()
@command
def remove(
    path: o.GalleryPath,
    ids: Annotated[list[str] | None, Argument(metavar="ID...", help="The ids to erase.")] = None,
    id: Annotated[
        str | None, Option("--id", metavar="NAME", help="An id, as add takes it.")
    ] = None,
    finger: Annotated[int | None, o.option("--finger", "N", "Only that position.")] = None,
    as_json: o.Json = False,
) -> int:
    """Erase the templates of the ids."""
    names = (ids or []) + ([] if id is None else [id])
    if not names:
        raise RidgematchError("name the ids to remove", code=Code.BAD_OPTION)
    with gallery_at(path) as gallery:
        (removed, notices), size = gallery.remove(names, finger), gallery.count()
    say_warnings(notices)
    if as_json:
        print_json({"removed": removed, "templates": size})
    else:
        print(f"Removed {counted(removed, 'template')}; {gallery.name} holds {size:,}.")
    return SUCCESS


@app.command()
@command
def duplicates(
    path: o.GalleryPath,
    fmr: o.Fmr = None,
    threshold: o.Threshold = None,
    matcher: o.Matcher = o.MatcherName.DEFAULT,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> int:
    """List ids that have the same finger. --fmr is the chance of a false hit for each template."""
    from ....input.operating_point import OperatingPoint
    from ....operations.identify import duplicates

    point = OperatingPoint(fmr, threshold, matcher.value)
    with gallery_at(path) as gallery, progress_bar() as progress:
        found, least, notices = duplicates(gallery, point, jobs, scheduler, progress)
    say_warnings(notices)
    if as_json:
        pairs = [one.to_dict() for one in found]
        print_json({"duplicates": pairs, "threshold": least, **warning_members(notices, flags)})
    else:
        print(f"{counted(len(found), 'pair')} of ids with one finger (threshold {shown(least)}).")
        for one in found:
            ids = f"{printable(one.first)}\t{printable(one.second)}"
            is_plain = len(one.agreed) < 2 and not any(max(pair.fingers) for pair in one.agreed)
            shared = f"\t{counted(len(one.agreed), 'finger')}. {agreement(one.agreed)}"
            print(f"{shown(one.score):>6}  {ids}{'' if is_plain else shared}")
    return SUCCESS


@app.command()
@command
def check(path: o.GalleryPath, as_json: o.Json = False) -> int:
    """Read the whole gallery, and name every damaged entry; the status is then 2."""
    with gallery_at(path) as gallery:
        damage, size = gallery.check(), gallery.count()
    for notice in damage:
        say_error(notice)
    if as_json:
        lines = worded(damage, flags)
        print_json(
            {"templates": size, "damaged": lines, "damaged_codes": [one.code for one in lines]}
        )
    else:
        state = counted(len(damage), "fault") if damage else "all sound"
        print(f"Checked {counted(size, 'template')}: {state}.")
    return ERROR if damage else SUCCESS
