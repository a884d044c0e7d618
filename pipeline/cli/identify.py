"""`ridgematch verify` and `ridgematch identify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import printable
from ..output.wording import counted, shown, verdict
from . import options as o
from .console import NO_MATCH, SUCCESS, command, print_json, say_warnings
from .inputs import open_gallery, read_probe

Probe = Annotated[Path, o.argument("PROBE", "An image or a template; - is standard input.")]


@command
def verify(
    path: o.GalleryPath,
    id: Annotated[str, Argument(metavar="ID", help="The id that is claimed.")],
    probe: Probe,
    fmr: o.Fmr = None,
    threshold: o.Threshold = None,
    matcher: o.Matcher = o.MatcherName.DEFAULT,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    finger: o.Finger = None,
    m1: o.M1 = False,
    as_json: o.Json = False,
) -> int:
    """Check a print against one id. --fmr is the chance of a false match in the whole attempt."""
    from ..gallery import decisions
    from ..input.operating_point import OperatingPoint

    point, options = (
        OperatingPoint(fmr, threshold, matcher.value),
        o.read_options(dpi, raw, view, m1, finger),
    )
    with open_gallery(path) as file:
        result = decisions.verify(file, id, read_probe(probe, options), point)
    say_warnings(result.warnings)
    if as_json:
        print_json(result._document())
    else:
        print(verdict(result.score, result.threshold))
    return SUCCESS if result.is_match else NO_MATCH


@command
def identify(
    path: o.GalleryPath,
    probe: Probe,
    top: Annotated[int, Option("--top", metavar="N", help="Candidates to show.")] = 5,
    fmr: o.Fmr = None,
    threshold: o.Threshold = None,
    matcher: o.Matcher = o.MatcherName.DEFAULT,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    finger: o.Finger = None,
    m1: o.M1 = False,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Search a gallery for a print. --fmr is the chance of a false hit in the whole search."""
    from ..gallery import decisions
    from ..input.operating_point import OperatingPoint

    point, options = (
        OperatingPoint(fmr, threshold, matcher.value),
        o.read_options(dpi, raw, view, m1, finger),
    )
    with open_gallery(path) as file:
        contents = read_probe(probe, options)
        hits = decisions.identify(file, contents, point, top, jobs)
    say_warnings(hits.warnings)
    if as_json:
        print_json(hits._document())
    else:
        decision = f"Match: {printable(hits[0].id)}" if hits.is_match else "No match"
        print(
            f"{decision} (threshold {shown(hits.threshold)} for {counted(hits._size, 'template')})."
        )
        titles = {one._place: one._title() for one in contents.prints}
        for rank, (hit, index) in enumerate(zip(hits, hits.prints, strict=True), 1):
            by = f"  by {titles[index]}" if len(titles) > 1 else ""
            print(f"{rank:>3}  {shown(hit.score):>6}  {printable(hit.id)}{by}")
    return SUCCESS if hits.is_match else NO_MATCH
