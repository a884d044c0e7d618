"""`ridgematch gallery`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ..errors import RidgematchError, printable
from ..output.wording import counted, shown
from . import options as o
from .console import ERROR, SUCCESS, command, print_json, progress_bar, say_error, say_warnings
from .gallery_add import add
from .inputs import JOBS_IGNORED, open_gallery

app = Typer(
    help="Keep templates under ids, for verify and identify.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
app.command()(add)


@app.command("list")
@command
def list_ids(path: o.GalleryPath, as_json: o.Json = False) -> int:
    """List the ids, each with its number of templates."""
    with open_gallery(path) as file:
        ids, warnings = file.ids()
    say_warnings(warnings)
    if as_json:
        print_json({"entries": [{"id": name, "templates": count} for name, count in ids.items()]})
    else:
        for name, count in ids.items():
            print(f"{printable(name)}\t{count}")
    return SUCCESS


@app.command()
@command
def remove(
    path: o.GalleryPath,
    ids: Annotated[list[str] | None, Argument(metavar="ID...", help="The ids to erase.")] = None,
    id: Annotated[
        str | None, Option("--id", metavar="NAME", help="An id, as add takes it.")
    ] = None,
    as_json: o.Json = False,
) -> int:
    """Erase every template of the ids from the file."""
    names = (ids or []) + ([] if id is None else [id])
    if not names:
        raise RidgematchError("name the ids to remove")
    with open_gallery(path) as file:
        removed, size = file.remove(names), file.count()
    if as_json:
        print_json({"removed": removed, "templates": size})
    else:
        print(f"Removed {counted(removed, 'template')}; {printable(path)} holds {size:,}.")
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
    from ..gallery import decisions
    from ..input.operating_point import OperatingPoint
    from ..parallel.executors import open_executor

    point = OperatingPoint(fmr, threshold, matcher.value)
    with (
        open_gallery(path) as file,
        open_executor(jobs, scheduler) as executor,
        progress_bar() as progress,
    ):
        found, least, warnings = decisions.duplicates(file, point, executor, progress)
    warnings += [JOBS_IGNORED] if jobs and scheduler else []
    say_warnings(warnings)
    if as_json:
        pairs = [{"ids": ids, "score": score} for *ids, score in found]
        print_json({"duplicates": pairs, "threshold": least, "warnings": warnings})
    else:
        print(f"{counted(len(found), 'pair')} of ids with one finger (threshold {shown(least)}).")
        for first, second, score in found:
            print(f"{shown(score):>6}  {printable(first)}\t{printable(second)}")
    return SUCCESS


@app.command()
@command
def check(path: o.GalleryPath, as_json: o.Json = False) -> int:
    """Read the whole gallery, and name every damaged entry; the status is then 2."""
    with open_gallery(path) as file:
        damage, size = file.check(), file.count()
    for line in damage:
        say_error(line)
    if as_json:
        print_json({"templates": size, "damaged": damage})
    else:
        state = counted(len(damage), "fault") if damage else "all sound"
        print(f"Checked {counted(size, 'template')}: {state}.")
    return ERROR if damage else SUCCESS


@app.command()
@command
def backup(
    path: o.GalleryPath,
    target: Annotated[Path, o.argument("FILE", "The copy to make.")],
    force: o.Force = False,
) -> int:
    """Copy the gallery; others may write to it meanwhile."""
    with open_gallery(path) as file:
        file.backup(target, force)
    print(f"Copied {printable(path)} to {printable(target)}.")
    return SUCCESS


@app.command()
@command
def export(
    path: o.GalleryPath,
    folder: Annotated[Path, o.option("--output", "FOLDER", "A new or empty folder.", "-o")],
) -> int:
    """Write the templates into a subfolder for each id, which add --id-from folder reads."""
    from ..gallery.export import export_entries

    damage: list[str] = []
    with open_gallery(path) as file:
        count = export_entries(file.every_entry(damage), folder)
    for line in damage:
        say_error(line)
    print(f"Wrote {counted(count, 'template')} to {printable(folder)}.")
    return ERROR if damage else SUCCESS
