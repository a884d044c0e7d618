"""`ridgematch verify` and `ridgematch identify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...notices.wording import agreement, counted, printable, shown, verdict
from .. import options as o
from ..inputs import gallery_at, givens_at, say_documented_resolutions
from ..terminal import NO_MATCH, SUCCESS, command, flags, print_json, say_warnings

Probe = Annotated[
    list[Path], o.argument("PROBE...", "One person's images or templates; - is standard input.")
]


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
    capture: o.Capture = None,
    as_json: o.Json = False,
) -> int:
    """Check a print against one id. --fmr is the chance of a false match in the whole attempt."""
    from ...input.operating_point import OperatingPoint
    from ...operations.as_json import of_verification
    from ...operations.verify import verify

    point = OperatingPoint(fmr, threshold, matcher.value)
    givens = givens_at(probe, o.read_options(dpi, raw, view, m1, finger, capture))
    with gallery_at(path) as gallery:
        result = verify(gallery, id, givens, point)
    say_documented_resolutions(result.probe.prints, even_500=False)
    say_warnings(result.notices)
    if as_json:
        print_json(of_verification(result, flags))
    else:
        print(verdict(result.score, result.threshold))
        if len(result.probe.prints) > 1:
            print(agreement(result.agreed))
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
    capture: o.Capture = None,
    jobs: o.Jobs = None,
    as_json: o.Json = False,
) -> int:
    """Search a gallery for a print. --fmr is the chance of a false hit in the whole search."""
    from ...input.operating_point import OperatingPoint
    from ...operations.as_json import of_identification
    from ...operations.identify import identify

    point = OperatingPoint(fmr, threshold, matcher.value)
    givens = givens_at(probe, o.read_options(dpi, raw, view, m1, finger, capture))
    with gallery_at(path) as gallery:
        result = identify(gallery, givens, point, top, jobs)
    say_documented_resolutions(result.probe.prints, even_500=False)
    say_warnings(result.notices)
    if as_json:
        print_json(of_identification(result, flags))
    else:
        decision = f"Match: {printable(result.hits[0].id)}" if result.is_match else "No match"
        size, prints = counted(result.size, "template"), result.probe.prints
        print(f"{decision} (threshold {shown(result.threshold)} for {size}).")
        for rank, hit in enumerate(result.hits, 1):
            by = f"  by {prints[hit.probe].title}" if len(prints) > 1 else ""
            print(f"{rank:>3}  {shown(hit.score):>6}  {printable(hit.id)}{by}")
    return SUCCESS if result.is_match else NO_MATCH
