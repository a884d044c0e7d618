"""`ridgematch compare`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from ..output.wording import meaning, verdict
from . import options as o
from .console import NO_MATCH, SUCCESS, command, print_json, say_warnings
from .inputs import say_documented_resolutions, source_of


@command
def compare(
    a: Annotated[Path, o.argument("A", "An image or a template; - is standard input.")],
    b: Annotated[Path, o.argument("B", "Another.")],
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
    finger: o.Finger = None,
    m1: o.M1 = False,
    as_json: o.Json = False,
    force: o.Force = False,
) -> int:
    """Say whether two prints are of the same finger."""
    from ..comparison import compare_contents
    from ..input.operating_point import OperatingPoint
    from ..input.reading import read_all_usable

    point = OperatingPoint(fmr, threshold, matcher.value)
    first, second = (
        read_all_usable(
            source_of(path),
            o.read_options(own_dpi or dpi, raw, view if own_view is None else own_view, m1, finger),
            label,
        )
        for path, own_dpi, own_view, label in (
            (a, dpi_a, view_a, "first print"),
            (b, dpi_b, view_b, "second print"),
        )
    )
    result, every = compare_contents(first, second, point), first.prints + second.prints
    unused = o.read_options(None, raw, None, m1).unused(one.format for one in every)
    if dpi and dpi_a and dpi_b:
        unused.append("--dpi is ignored: --dpi-a and --dpi-b come first")
    result = replace(result, warnings=(*result.warnings, *unused))
    say_documented_resolutions(one for one in every if one.template.dpi[0] != 500)
    say_warnings(result.warnings)
    if plot:
        result.plot(plot, force=force)
    if as_json:
        print_json(result._document())
    else:
        print(verdict(result.score, result.threshold))
        print(meaning(result.score))
        if len(every) > 2:
            print("Best pair: {} and {}.".format(*(one._title() for one in result._inspections)))
    return SUCCESS if result.is_match else NO_MATCH
