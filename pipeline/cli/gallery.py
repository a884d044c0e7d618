"""`ridgematch gallery` and `ridgematch identify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ..errors import RidgematchError, printable
from ..output.wording import counted
from ..parallel.executors import open_executor
from . import options as o
from .console import (
    ERROR,
    NO_MATCH,
    SUCCESS,
    command,
    print_json,
    progress_bar,
    say_error,
    say_warnings,
)
from .inputs import expand, say_documented_resolutions

app = Typer(
    help="Keep templates under ids, for identify to search.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

GalleryPath = Annotated[Path, Argument(metavar="GALLERY", help="The gallery's file.")]
_BATCH = 256  # templates in one transaction


@app.command()
@command
def add(
    path: GalleryPath,
    inputs: o.Inputs,
    id: Annotated[
        str | None, Option("--id", metavar="NAME", help="Default: each file's stem.")
    ] = None,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    m1: o.M1 = False,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Add prints, making the gallery if it is missing."""
    from ..gallery import Gallery
    from ..input.reading import usable
    from ..parallel.reading import read_many

    options = o.read_options(dpi, raw, view, m1)
    files, failures = expand(inputs)
    added, sources = [], {}
    with Gallery(path) as gallery, open_executor(jobs) as executor, progress_bar() as progress:
        outcomes = read_many([file.path for file in files], options, executor, progress)
        for start in range(0, len(files), _BATCH):
            batch = []
            for file in files[start : start + _BATCH]:
                try:
                    inspection = usable(next(outcomes).inspection())
                except RidgematchError as error:
                    say_error(error)
                    failures += 1
                else:
                    say_warnings(inspection.warnings)
                    sources[inspection.dpi_source] = inspection
                    batch.append((file.path.stem if id is None else id, inspection.template))
            gallery.add_all(batch)
            added += [name for name, _ in batch]
        size = len(gallery)
    say_documented_resolutions(sources.values())
    if as_json:
        print_json({"added": added, "failures": failures, "templates": size})
    else:
        print(f"Added {counted(len(added), 'template')}; {printable(path)} holds {size:,}.")
    return ERROR if failures else SUCCESS


@app.command("list")
@command
def list_ids(path: GalleryPath, as_json: o.Json = False) -> int:
    """List the ids, each with its number of templates."""
    from ..gallery import Gallery

    with Gallery(path, create=False) as gallery:
        ids = gallery.ids()
    if as_json:
        print_json({"entries": [{"id": name, "templates": count} for name, count in ids.items()]})
    else:
        for name, count in ids.items():
            print(f"{printable(name)}\t{count}")
    return SUCCESS


@app.command()
@command
def remove(
    path: GalleryPath,
    ids: Annotated[list[str] | None, Argument(metavar="ID...", help="The ids to erase.")] = None,
    id: Annotated[
        str | None, Option("--id", metavar="NAME", help="An id, as add takes it.")
    ] = None,
    as_json: o.Json = False,
) -> int:
    """Erase every template of the ids from the file."""
    from ..gallery import Gallery

    names = (ids or []) + ([] if id is None else [id])
    if not names:
        raise RidgematchError("name the ids to remove")
    with Gallery(path, create=False) as gallery:
        removed, size = gallery.remove(*names), len(gallery)
    if as_json:
        print_json({"removed": removed, "templates": size})
    else:
        print(f"Removed {counted(removed, 'template')}; {printable(path)} holds {size:,}.")
    return SUCCESS


@command
def identify(
    path: GalleryPath,
    probe: Annotated[Path, Argument(metavar="PROBE", help="An image or a template.")],
    top: Annotated[int, Option("--top", metavar="N", help="Candidates to show.")] = 5,
    fmr: o.Fmr = None,
    threshold: o.Threshold = None,
    matcher: o.Matcher = o.MatcherName.DEFAULT,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    m1: o.M1 = False,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Search a gallery for a print. --fmr is the chance of a false hit in the whole search."""
    from ..gallery import Gallery
    from ..input.reading import read_usable
    from ..output.wording import shown

    with Gallery(path, create=False) as gallery:
        found = read_usable(probe, o.read_options(dpi, raw, view, m1))
        say_documented_resolutions([found] if found.template.dpi[0] != 500 else [])
        say_warnings(found.warnings)
        hits = gallery.identify(
            found.template, top=top, fmr=fmr, threshold=threshold, matcher=matcher.value, jobs=jobs
        )
        size = len(gallery)
    if as_json:
        candidates = [{"id": hit.id, "score": hit.score, "match": hit.is_match} for hit in hits]
        decision = {"match": hits.is_match, "threshold": hits.threshold, "templates": size}
        print_json({**decision, "candidates": candidates, "warnings": found.warnings})
    else:
        verdict = f"Match: {printable(hits[0].id)}" if hits.is_match else "No match"
        print(f"{verdict} (threshold {shown(hits.threshold)} for {counted(size, 'template')}).")
        for rank, hit in enumerate(hits, 1):
            print(f"{rank:>3}  {shown(hit.score):>6}  {printable(hit.id)}")
    return SUCCESS if hits.is_match else NO_MATCH
