"""`ridgematch inspect`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from ...formats.labels import finger_name, impression_name
from .. import options as o
from ..inputs import given_at
from ..terminal import SUCCESS, command, flags, print_json


@command
def inspect(
    source: Annotated[Path, o.argument("INPUT", "An image or a template.")],
    plot: o.Plot = None,
    save: Annotated[Path | None, o.option("--save", "FOLDER", "Write each stage as PNG.")] = None,
    dpi: o.Dpi = None,
    raw: o.Raw = None,
    view: o.View = None,
    finger: o.Finger = None,
    m1: o.M1 = False,
    capture: o.Capture = None,
    as_json: o.Json = False,
    force: o.Force = False,
) -> int:
    """Show the resolution, minutiae and quality of a print, and what else its file holds."""
    from ...notices.wording import in_words
    from ...operations.extract import extract
    from ...operations.reading.files import Wanted
    from ...operations.reading.inspection import members_of

    contents = extract(
        given_at(source, o.read_options(dpi, raw, view, m1, finger, capture)), Wanted.BEST
    )
    (found,), notices = contents.prints, contents.notices
    if save:
        found.save_stages(save, force=force)
    if plot:
        found.plot(plot, force=force)
    members = members_of(replace(found, notices=notices), flags)
    if as_json:
        print_json(members)
        return SUCCESS
    template, kinds, pattern = found.template, members["types"], members["pattern"]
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
        *([("Pattern", pattern.replace("_", " "))] if pattern else []),
        *([("Finger", finger_name(template.finger))] if template.finger else []),
        *([("Impression", name)] if (name := impression_name(template.impression)) else []),
        *((f"View {n}", part) for n, part in enumerate(found.parts, 1) if len(found.parts) > 1),
        *(("Advice", notice._replace(subject="").worded(flags)) for notice in notices),
    ]
    print("\n".join(f"{label:<11} {value}" for label, value in lines))
    return SUCCESS
