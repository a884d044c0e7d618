"""`ridgematch compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from . import options as o
from .console import NO_MATCH, SUCCESS, command, print_json, say_warnings
from .inputs import say_documented_resolutions


@command
def compare(
    a: Annotated[Path, Argument(metavar="A", help="An image or a template.")],
    b: Annotated[Path, Argument(metavar="B", help="Another.")],
    fmr: o.Fmr = None,
    threshold: o.Threshold = None,
    plot: o.Plot = None,
    matcher: o.Matcher = o.MatcherName.DEFAULT,
    dpi: o.Dpi = None,
    dpi_a: o.DpiA = None,
    dpi_b: o.DpiB = None,
    raw: o.Raw = None,
    view: o.View = None,
    view_a: o.ViewA = None,
    view_b: o.ViewB = None,
    m1: o.M1 = False,
    as_json: o.Json = False,
    force: o.Force = False,
) -> int:
    """Say whether two prints are of the same finger."""
    from ..comparison import compare_inspected
    from ..input.operating_point import threshold_for
    from ..input.reading import read_usable
    from ..output.wording import meaning, shown

    least = threshold_for(fmr, threshold)
    first = read_usable(
        a, o.read_options(dpi_a or dpi, raw, view if view_a is None else view_a, m1)
    )
    second = read_usable(
        b, o.read_options(dpi_b or dpi, raw, view if view_b is None else view_b, m1)
    )
    result = compare_inspected(first, second, least, matcher.value)
    say_documented_resolutions(one for one in (first, second) if one.template.dpi[0] != 500)
    say_warnings(result.warnings)
    if plot:
        result.plot(plot, force=force)
    if as_json:
        print_json(
            {
                "match": result.is_match,
                "score": result.score,
                "threshold": result.threshold,
                "pairs": len(result.pairs),
                "transform": result.transform and result.transform._asdict(),
                "quality": [first.quality, second.quality],
                "warnings": result.warnings,
            }
        )
    else:
        verdict = "Match" if result.is_match else "No match"
        print(f"{verdict}: score {shown(result.score)}, threshold {shown(least)}.")
        print(meaning(result.score))
    return SUCCESS if result.is_match else NO_MATCH
