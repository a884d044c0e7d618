"""What each route does. These run on worker threads."""

import threading
from base64 import b64encode
from typing import Any

from ..comparison import compare_contents
from ..gallery import decisions
from ..gallery.gallery_file import GalleryFile
from ..gallery.storage.rows import new_row
from ..input import formats
from ..input.inspection import Inspection
from ..input.reading import read, read_all_usable, read_usable
from . import bodies
from .readers import Readers

Answer = dict[str, Any]
_DRAWING = threading.Lock()  # matplotlib draws one figure at a time


def compare(_file: GalleryFile, readers: Readers, body: bodies.Compare) -> Answer:
    """Say whether two prints are of the same finger."""
    first, second = (
        readers.run(read_all_usable, data, body.options(), name, with_stages=body.plot)
        for data, name in ((body.a, "a"), (body.b, "b"))
    )
    result = compare_contents(first, second, body.point())
    answer = _with_unused(result._document(), body, *first.prints, *second.prints)
    if body.plot:
        from ..plots.saving import rendered

        with _DRAWING:
            answer["plot"] = (
                "data:image/png;base64," + b64encode(rendered(result._figure(), "png")).decode()
            )
    return answer


def extract(_file: GalleryFile, readers: Readers, body: bodies.Extract) -> Answer:
    """Make the template of a print."""
    found = readers.run(read, body.print, body.options(), "print")
    template = b64encode(formats.encode(found.template, body.format)).decode()
    remarks = [f"print: {remark}" for remark in formats.export_remarks(found.template, body.format)]
    answer = {
        "template": template,
        "quality": found.quality,
        "warnings": [*found.warnings, *remarks],
    }
    return _with_unused(answer, body, found)


def enrol(file: GalleryFile, readers: Readers, body: bodies.Enrol) -> Answer:
    """Store a print under an id; `templates` counts those of that id."""
    found = readers.run(read_usable, body.print, body.options(), "print")
    decisions.enrol(file, [new_row(body.id, found.template)], body.replace, body.unique)
    answer = {"templates": file.count(body.id), "warnings": found.warnings}
    return _with_unused(answer, body, found)


def verify(file: GalleryFile, readers: Readers, body: bodies.Verify) -> Answer:
    """Check a print against one id."""
    probe = readers.run(read_all_usable, body.print, body.options(), "print")
    return _with_unused(
        decisions.verify(file, body.id, probe, body.point())._document(), body, *probe.prints
    )


def identify(file: GalleryFile, readers: Readers, body: bodies.Identify) -> Answer:
    """Search the gallery for a print."""
    probe = readers.run(read_all_usable, body.print, body.options(), "print")
    return _with_unused(
        decisions.identify(file, probe, body.point(), body.top, None)._document(),
        body,
        *probe.prints,
    )


def remove(file: GalleryFile, _readers: Readers, body: bodies.Remove) -> Answer:
    """Erase every template of an id."""
    return {"removed": file.remove([body.id])}


def _with_unused(answer: Answer, body: bodies.Reading, *prints: Inspection) -> Answer:
    unused = body.options().unused(one.format for one in prints)
    return answer | {"warnings": [*answer["warnings"], *unused]}
