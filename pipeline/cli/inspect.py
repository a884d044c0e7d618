"""`ridgematch inspect`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from . import options as o
from .console import SUCCESS, command, print_json


@command
def inspect(
    source: Annotated[Path, Argument(metavar="INPUT", help="An image or a template.")],
    plot: o.Plot = None,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    m1: o.M1 = False,
    as_json: o.Json = False,
    force: o.Force = False,
) -> int:
    """Show the resolution, minutiae and quality of a print."""
    from ..extract.template import KIND_NAMES
    from ..input.reading import read
    from ..output.wording import in_words

    found = read(source, o.read_options(dpi, raw, view, m1))
    if plot:
        found.plot(plot, force=force)
    template = found.template
    kinds = {
        name: int((template.minutiae["kind"] == kind).sum()) for kind, name in enumerate(KIND_NAMES)
    }
    if as_json:
        print_json(
            {
                "name": found.name,
                "format": found.format,
                "size": template.size,
                "dpi": template.dpi,
                "dpi_source": found.dpi_source,
                "area_mm2": found.area,
                "minutiae": len(template),
                "types": kinds,
                "quality": found.quality,
                "warnings": found.warnings,
            }
        )
        return SUCCESS
    by_kind = ", ".join(f"{name}: {count}" for name, count in kinds.items() if count)
    lines = [
        ("File", f"{found.name} ({found.format})"),
        ("Size", "{}x{} pixels".format(*template.size)),
        ("Resolution", f"{in_words(template.dpi)} ({found.dpi_source})"),
        (
            "Area",
            "unknown (minutiae only)"
            if found.area is None
            else f"{found.area:.0f} mm2 of readable ridges",
        ),
        ("Minutiae", f"{len(template)} ({by_kind})" if by_kind else "0"),
        ("Quality", f"{found.quality} of 100"),
        *(("Advice", warning.removeprefix(f"{found.name}: ")) for warning in found.warnings),
    ]
    print("\n".join(f"{label:<11} {value}" for label, value in lines))
    return SUCCESS
