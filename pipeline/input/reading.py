"""The one way in: any source of a print becomes an `Inspection`."""

import os
from dataclasses import replace
from pathlib import Path

from ..errors import RidgematchError, about, printable
from ..extract import Template, extract
from .advice import capture_advice, image_refusal, refusal, resolution_advice
from .formats.common import Decoded, check_template, to_image
from .images.decoding import Picture
from .images.resolution import resolution_of
from .inspection import Inspection
from .limits import check_image_size
from .options import ReadOptions
from .sources import Source, decode, read_file


def read(source: Source, options: ReadOptions, label: str = "input") -> Inspection:
    """Read a path, the bytes of a file, a Pillow image, an array or a template.

    `label` stands for the name in messages when the source is not a file.
    """
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    with about(path or label):
        content = decode(read_file(path) if path else source, options)
        return _inspect(content, printable(path or label), path and path.parent, options)


def read_usable(source: Source, options: ReadOptions, label: str = "input") -> Inspection:
    """As `read`, but refuse a template with too little in it to decide on."""
    return usable(read(source, options, label))


def read_sent(data: bytes, name: str, folder: Path, options: ReadOptions) -> Inspection:
    """Read the bytes of a file that may lie on another machine. The stages are left behind."""
    with about(name):
        return replace(
            _inspect(decode(data, options), printable(name), folder, options), stages=None
        )


def usable(inspection: Inspection) -> Inspection:
    """Pass an inspection on, unless matching it could only give a silent zero."""
    usable_template(inspection.template, inspection.name)
    return inspection


def usable_template(template: Template, name: str) -> Template:
    """The same for a bare template."""
    with about(name):
        check_template(template)
        if cause := refusal(template):
            raise RidgematchError(cause)
    return template


def _inspect(
    content: Picture | Decoded, name: str, folder: Path | None, options: ReadOptions
) -> Inspection:
    if isinstance(content, Decoded):
        warnings = _named(name, *content.remarks, capture_advice(content.template))
        return Inspection(name, content.format, content.template, content.dpi_source, warnings)
    dpi, dpi_source = resolution_of(content, folder, options)
    check_image_size(content.grey.shape[1], content.grey.shape[0], dpi)
    stages = extract(content.grey, dpi)
    wrong_scale = resolution_advice(content.grey, stages.template)
    if cause := image_refusal(content.grey, stages.template):
        raise RidgematchError(wrong_scale or cause)
    several = None
    if stages.prints > 1:
        found = to_image(stages.template)
        where = f"x={found.x.mean():.0f}, y={found.y.mean():.0f}"
        several = f"holds {stages.prints} prints; the clearest, around {where}, is used"
    warnings = _named(
        name, *content.remarks, several, wrong_scale or capture_advice(stages.template)
    )
    return Inspection(name, content.format, stages.template, dpi_source, warnings, stages)


def _named(name: str, *remarks: str | None) -> tuple[str, ...]:
    return tuple(f"{name}: {remark}" for remark in remarks if remark)
