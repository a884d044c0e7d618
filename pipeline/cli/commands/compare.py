"""`ridgematch compare`."""

from pathlib import Path
from typing import Annotated

from ...notices.wording import agreement, meaning, verdict
from .. import options as o
from ..inputs import say_documented_resolutions, source_of
from ..terminal import NO_MATCH, SUCCESS, command, flags, print_json, say_warnings


@command
def compare(
    a: Annotated[Path, o.argument("A", "An image or a template; - is standard input.")],
    b: Annotated[Path, o.argument("B", "Another.")],
    fmr: o.Fmr = None,
    threshold: o.Threshold = None,
    plot: o.Plot = None,
    matcher: o.Matcher = o.MatcherName.DEFAULT,
    settings: o.Set = None,
    dpi: o.Dpi = None,
    dpi_a: o.DpiA = None,
    dpi_b: o.DpiB = None,
    raw: o.Raw = None,
    view: o.View = None,
    view_a: o.ViewA = None,
    view_b: o.ViewB = None,
    finger: o.Finger = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    capture_a: Annotated[
        str | None, o.option("--capture-a", "KIND", "The same for A alone.")
    ] = None,
    capture_b: Annotated[str | None, o.option("--capture-b", "KIND", "And for B alone.")] = None,
    as_json: o.Json = False,
    force: o.Force = False,
) -> int:
    """Say whether two prints are of the same finger."""
    from ...input.operating_point import OperatingPoint
    from ...input.options import parse_dpi
    from ...operations.as_json import of_comparison
    from ...operations.compare import Side, compare

    result = compare(
        Side(source_of(a), "first print", parse_dpi(dpi_a), view_a, capture_a),
        Side(source_of(b), "second print", parse_dpi(dpi_b), view_b, capture_b),
        o.read_options(dpi, raw, view, m1, finger, capture),
        OperatingPoint(fmr, threshold, o.matcher_of(matcher, settings)),
    )
    say_documented_resolutions(result.every_print, even_500=False)
    say_warnings(result.notices)
    if plot:
        from ...plots.saving import save_figure

        save_figure(result.figure(), plot, force)
    if as_json:
        print_json(of_comparison(result, flags))
    else:
        print(verdict(result.match.score, result.threshold))
        print(meaning(result.match.score))
        if len(result.every_print) > 2:
            print("Best pair: {} and {}.".format(*(one.title for one in result.deciding)))
            print(agreement(result.agreed))
    return SUCCESS if result.is_match else NO_MATCH
