"""The one way in: any source of a print becomes an `Inspection`, or one for each of its prints."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import RidgematchError, about, printable
from ..extract import Template
from ..output.wording import counted
from .advice.capture import capture_advice
from .advice.refusals import refusal
from .extraction import Found, prints_of
from .formats.common import check_template, to_image
from .inspection import Contents, Inspection
from .options import ReadOptions
from .parts import Part, check_total, choose
from .sources.opening import Source, folder_of, name_of, parts_of


class Sent(NamedTuple):
    """The content of a file that may lie on another machine."""

    content: bytes
    name: str
    folder: Path | None


class _File(NamedTuple):
    name: str
    folder: Path | None
    parts: list[Part]
    chosen: list[int]
    options: ReadOptions


def read(source: Source | Sent, options: ReadOptions, label: str = "input") -> Inspection:
    """One print: the clearest of the first part. `label` names a source that is not a file."""
    return _with_advice(_read_first(_open(source, options, label)))


def read_template(source: Source, options: ReadOptions) -> Inspection:
    """As `read`, passing over images. How good the print is was said when it was captured."""
    return _read_first(_open(source, options, "template", minutiae_only=True))


def read_all(source: Source | Sent, options: ReadOptions, label: str = "input") -> Contents:
    """Every print. A part that cannot be read is a warning, as long as another can."""
    file = _open(source, options, label)
    prints: list[Inspection] = []
    warnings, errors = [], []
    with about(file.name):
        check_total([file.parts[index] for index in file.chosen])
    for index in file.chosen:
        part = f"{file.parts[index].noun} {index + 1}"
        name = f"{file.name}, {part}" if len(file.chosen) > 1 else file.name
        try:
            with about(name):
                found, remarks = _prints_of(file, index)
        except RidgematchError as error:
            errors.append(error)
            continue
        warnings += [f"{name}: {remark}" for remark in remarks]
        for number, one in enumerate(found, 1):
            own_name = f"{name}, print {number}" if len(found) > 1 else name
            prints.append(_with_advice(replace(one, name=own_name, _place=len(prints))))
            warnings += prints[-1].warnings
    if not prints:
        raise errors[0]
    return Contents(tuple(prints), (*warnings, *(f"{error} (passed over)" for error in errors)))


def read_usable(source: Source, options: ReadOptions, label: str) -> Inspection:
    """As `read`, but refuse what no decision can rest on."""
    inspection = read(source, options, label)
    usable_template(inspection.template, inspection.name)
    return inspection


def read_all_usable(source: Source, options: ReadOptions, label: str) -> Contents:
    """The same for `read_all`."""
    contents = read_all(source, options, label)
    usable = tuple(one for one in contents.prints if not refusal(one.template))
    if not usable:
        usable_template(contents.prints[0].template, contents.prints[0].name)
    return replace(contents, prints=usable)


def usable_template(template: Template, name: str) -> Template:
    """Pass a template on, unless matching it could only give a silent zero or a false match."""
    with about(name):
        check_template(template)
        if cause := refusal(template):
            raise RidgematchError(cause)
    return template


def _open(
    source: Source | Sent, options: ReadOptions, label: str, minutiae_only: bool = False
) -> _File:
    content, name, folder = (
        source if isinstance(source, Sent) else (source, name_of(source, label), folder_of(source))
    )
    with about(name):
        parts = [part for part in parts_of(content, options) if not (minutiae_only and part.size)]
        if not parts:
            raise RidgematchError("not a template of a supported format, but an image")
        return _File(printable(name), folder, parts, choose(parts, options), options)


def _read_first(file: _File) -> Inspection:
    with about(file.name):
        prints, remarks = _prints_of(file, file.chosen[0])
    best = max(prints, key=lambda one: one.quality)
    if len(file.chosen) > 1:
        parts = counted(len(file.chosen), file.parts[0].noun)
        by_finger = " or --finger N" if any(part.position for part in file.parts) else ""
        remarks.append(f"has {parts}; the first is used (choose another with --view N{by_finger})")
    if len(prints) > 1:
        found = to_image(best.template)
        where = f"x={found.x.mean():.0f}, y={found.y.mean():.0f}"
        remarks.append(f"holds {len(prints)} prints; the clearest, around {where}, is used")
    warnings = tuple(f"{file.name}: {remark}" for remark in remarks)
    return replace(
        best, name=file.name, warnings=warnings, parts=tuple(map(Part.in_words, file.parts))
    )


def _prints_of(file: _File, index: int) -> Found:
    return prints_of(file.parts[index], file.folder, file.options)


def _with_advice(inspection: Inspection) -> Inspection:
    advice = refusal(inspection.template) or capture_advice(inspection.template)
    lines = [f"{inspection.name}: {advice}"] if advice else []
    return replace(inspection, warnings=(*inspection.warnings, *lines)) if lines else inspection
