"""The commands of `ridgematch gallery` for a registry: merge, import, review and its decisions."""

import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ....errors import about
from ....notices import Code, Notice, warning_members
from ....notices.wording import agreement, counted, printable, shown
from ....operations.as_json import of_import, of_merge
from ... import options as o
from ...inputs import gallery_at
from ...terminal import ERROR, SUCCESS, command, flags, print_json, progress_bar, say, say_warnings

_MOST_KEPT = 1000  # warnings of an import, in its JSON


@command
def merge(
    path: Annotated[str, o.argument("INTO", "A file or postgresql://...; made if it is missing.")],
    source: Annotated[str, o.argument("FROM", "It is not changed.")],
    prefix: Annotated[str, o.option("--prefix", "TEXT", "In front of each id that is new.")] = "",
    as_json: o.Json = False,
) -> int:
    """Copy what is new in FROM, and erase what it has erased. Its key is RIDGEMATCH_FROM_KEY.

    The status is 2 if somebody was left out.
    """
    from ....gallery.engine import open_as_it_is
    from ....operations.registry.merge import merge

    key = os.environ.get("RIDGEMATCH_FROM_KEY") or None
    with (
        closing(open_as_it_is(source, key, "from_key")) as other,
        gallery_at(path, create=True) as gallery,
        progress_bar() as progress,
    ):
        added, removed, conflicts, notices = done = merge(gallery, other, prefix, progress)
        size = gallery.count()
    say_warnings(notices)
    if as_json:
        print_json(of_merge(done, size, flags))
    else:
        print(
            f"Added {counted(added, 'template')} and removed {removed:,}; "
            f"{gallery.name} holds {size:,}."
        )
        for id in conflicts:
            print(f"Conflict: {printable(id)}")
    return (
        ERROR
        if any(one.code in (Code.CONFLICT, Code.DAMAGED_ENTRY) for one in notices)
        else SUCCESS
    )


@command
def import_table(
    path: o.GalleryPath,
    table: Annotated[
        Path, o.argument("TABLE", "CSV with id, and file or template; maybe finger and enrolled.")
    ],
    rejects: Annotated[
        Path | None, o.option("--rejects", "CSV", "Write the bad rows here, with their reasons.")
    ] = None,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Store the prints that a table lists. The status is 2 if a row was rejected."""
    from ....operations.registry.importing import Table, import_table

    kept: list[Notice] = []

    def tell(notices: Iterable[Notice]) -> None:
        say_warnings(said := list(notices))
        kept.extend(said[: _MOST_KEPT - len(kept)])

    options, rows = o.read_options(dpi, raw, None, m1, capture=capture), Table(table)
    with gallery_at(path, create=True) as gallery, progress_bar() as progress:
        try:
            done = import_table(gallery, rows, rejects, options, tell, flags, jobs, progress)
        except KeyboardInterrupt as interrupt:
            interrupt.add_note("the same command imports the rest")
            raise
        size = gallery.count()
    say(*(f"error: {table}: line {one.line}: {one.reason}" for one in done.rejects))
    if as_json:
        print_json(of_import(done, size, kept, flags))
    else:
        known = f" ({done.known:,} stored already)" if done.known else ""
        print(
            f"Added {counted(done.added, 'template')}{known} and rejected "
            f"{counted(len(done.rejects), 'row')}; {gallery.name} holds {size:,}."
        )
    return ERROR if done.rejects else SUCCESS


@command
def review(
    path: o.GalleryPath,
    plot: Annotated[
        Path | None, o.option("--plot", "FOLDER", "Draw each case into it, as 1.png and so on.")
    ] = None,
    force: o.Force = False,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> int:
    """Search for those who are new since the last review, and list the cases that are open."""
    from ....operations.registry.review import review

    with gallery_at(path) as gallery:
        with progress_bar() as progress:
            cases, _, notices = review(gallery, jobs, scheduler, progress)
        if plot and cases:
            with about(plot):
                plot.mkdir(0o700, parents=True, exist_ok=True)  # as private as an export
            for number, case in enumerate(cases, 1):
                case.plot(plot / f"{number}.png", force=force)
            notices += gallery.in_the_clear("the picture of a case")
    say_warnings(notices)
    if as_json:
        print_json({"cases": [case.to_dict() for case in cases], **warning_members(notices, flags)})
        return SUCCESS
    print(f"{counted(len(cases), 'open case')}.")
    for number, case in enumerate(cases, 1):
        print(f"{number:>3}  {shown(case.score):>6}  " + "\t".join(map(printable, case.ids)))
        for ids in dict.fromkeys(one.ids for one in case.agreed):
            shared = agreement([one[1:] for one in case.agreed if one.ids == ids])
            print(f"{'':13}{' and '.join(map(printable, ids))}. {shared}")
    return SUCCESS


@command
def join(
    path: o.GalleryPath,
    keep: Annotated[str, Argument(metavar="KEEP", help="The id that stays.")],
    other: Annotated[str, Argument(metavar="OTHER", help="The id whose templates move to it.")],
) -> int:
    """Make one id of two that are one person's."""
    from ....operations.registry.decisions import join

    with gallery_at(path) as gallery:
        moved, notices = join(gallery, keep, other)
    say_warnings(notices)
    print(f"Moved {counted(moved, 'template')} from {printable(other)} to {printable(keep)}.")
    return SUCCESS


@command
def keep_apart(
    path: o.GalleryPath,
    ids: Annotated[list[str], Argument(metavar="ID...", help="Two or more.")],
) -> int:
    """Close a case: these ids are different people."""
    from ....operations.registry.decisions import keep_apart

    with gallery_at(path) as gallery:
        keep_apart(gallery, ids)
    print(f"Keeping {counted(len(set(ids)), 'id')} apart.")
    return SUCCESS


@command
def rename(
    path: o.GalleryPath,
    old: Annotated[str, Argument(metavar="ID", help="As it is.")],
    new: Annotated[str, Argument(metavar="TO", help="A name that no id has.")],
) -> int:
    """Give an id another name."""
    from ....operations.registry.decisions import rename

    with gallery_at(path) as gallery:
        say_warnings(rename(gallery, old, new))
    print(f"Renamed {printable(old)} to {printable(new)}.")
    return SUCCESS


@command
def unlock(
    path: o.GalleryPath,
    id: Annotated[str | None, Argument(metavar="ID", help="One that must wait.")] = None,
    token: Annotated[
        str | None, Option("--token", metavar="NAME", help="Instead, a token's name.")
    ] = None,
) -> int:
    """End the wait that serve --max-failures has put on an id or a token."""
    from ....gallery.attempts import unlock

    with gallery_at(path) as gallery:
        print(f"Forgot {counted(unlock(gallery, id, token), 'failed attempt')}.")
    return SUCCESS
