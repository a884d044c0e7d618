"""The one way in: any source of a print becomes an `Inspection`, or one for each of its prints."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..errors import RidgematchError, about, printable
from ..extract import Template
from ..extract.template import GUESSED, MAX_PRINTS
from ..output.wording import counted, in_words
from .advice.capture import capture_advice
from .advice.refusals import refusal
from .extraction import GUESS, extract_prints
from .formats.common import Decoded, check_template, to_image
from .inspection import Contents, Inspection
from .labels import IMPRESSIONS, SLAPS, finger_of
from .options import ReadOptions
from .parts import Part, check_total, choose
from .sources import Source, folder_of, name_of, parts_of

PLAIN = ReadOptions()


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


def read(source: Source | Sent, options: ReadOptions = PLAIN, label: str = "input") -> Inspection:
    """One print: the clearest of the first part. `label` names a source that is not a file."""
    return _with_advice(_read_first(_open(source, options, label)))


def read_template(source: Source, options: ReadOptions) -> Inspection:
    """As `read`, passing over images. How good the print is was said when it was captured."""
    return _read_first(_open(source, options, "template", minutiae_only=True))


def read_all(source: Source | Sent, options: ReadOptions = PLAIN, label: str = "input") -> Contents:
    """Every print. A part that cannot be read is a warning, as long as another can."""
    file = _open(source, options, label)
    prints, warnings, errors = [], [], []
    with about(file.name):
        check_total([file.parts[index] for index in file.chosen])
    for index in file.chosen:
        part = f"{file.parts[index].kind.split()[-1]} {index + 1}"
        name = f"{file.name}, {part}" if len(file.chosen) > 1 else file.name
        try:
            with about(name):
                found, remarks = _read_part(file, index)
        except RidgematchError as error:
            errors.append(error)
            continue
        warnings += [f"{name}: {remark}" for remark in remarks]
        for number, one in enumerate(found, 1):
            own_name = f"{name}, print {number}" if len(found) > 1 else name
            prints.append(_with_advice(replace(one, name=own_name)))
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
        prints, remarks = _read_part(file, file.chosen[0])
    best = max(prints, key=lambda one: one.quality)
    if len(file.chosen) > 1:
        parts = counted(len(file.chosen), file.parts[0].kind.split()[-1])
        by_finger = " or --finger N" if any(part.position for part in file.parts) else ""
        remarks.append(f"has {parts}; the first is used (choose another with --view N{by_finger})")
    if len(prints) > 1:
        found = to_image(best.template)
        where = f"x={found.x.mean():.0f}, y={found.y.mean():.0f}"
        remarks.append(f"holds {len(prints)} prints; the clearest, around {where}, is used")
    return replace(best, warnings=tuple(f"{file.name}: {remark}" for remark in remarks))


def _read_part(file: _File, index: int) -> tuple[list[Inspection], list[str]]:
    """The labelled prints of one part, and remarks on the part as a whole."""
    part, options = file.parts[index], file.options
    if options.finger and not part.position:
        part = part._replace(position=options.finger)
    prints, remarks = _inspect(part, file)
    fingers = part.fingers
    if len(prints) != len(fingers):
        if part.position in SLAPS:
            remarks.append(
                f"{len(prints)} of its {len(fingers)} fingers were found, so their "
                "positions are unknown"
            )
        fingers = (0,) * len(prints)
    listing = tuple(one.in_words() for one in file.parts)
    labelled = [
        replace(one, template=_labelled(one.template, finger, part, options), parts=listing)
        for one, finger in zip(prints, fingers, strict=True)
    ]
    if options.finger and options.finger not in SLAPS:
        labelled = [one for one in labelled if one.template.finger == finger_of(options.finger)]
        if not labelled:
            raise RidgematchError(f"finger {options.finger} could not be told from the others")
    return labelled, remarks


def _inspect(part: Part, file: _File) -> tuple[list[Inspection], list[str]]:
    content, given = part.decode(), file.options.resolution
    if isinstance(content, Decoded):
        check_template(content.template)
        remarks = list(content.remarks)
        dpi_source = GUESS if content.template.dpi_basis == GUESSED else content.dpi_source
        if (
            given
            and max(abs(a / b - 1) for a, b in zip(given, content.template.dpi, strict=True)) > 0.02
        ):
            remarks.append(
                f"--dpi is ignored: the template records {in_words(content.template.dpi)}"
            )
        return [Inspection(file.name, content.format, content.template, dpi_source)], remarks
    most = len(part.fingers) if part.position in SLAPS or 1 <= part.position <= 12 else MAX_PRINTS
    prints, dpi_source, remark = extract_prints(content, file.folder, file.options, most)
    inspections = [
        Inspection(file.name, content.format, one.template, dpi_source, (), one) for one in prints
    ]
    return inspections, [remark] if remark else []


def _labelled(template: Template, finger: int, part: Part, options: ReadOptions) -> Template:
    impression = IMPRESSIONS[options.impression] if options.impression else part.impression
    known = {"finger": finger or None, "impression": impression, "stated_quality": part.quality}
    labels = {
        name: value for name, value in known.items() if value not in (None, getattr(template, name))
    }
    return replace(template, **labels) if labels else template  # type: ignore[arg-type]


def _with_advice(inspection: Inspection) -> Inspection:
    advice = refusal(inspection.template) or capture_advice(inspection.template)
    return (
        replace(inspection, warnings=(*inspection.warnings, f"{inspection.name}: {advice}"))
        if advice
        else inspection
    )
