"""Extract: the templates of a source, and a template as the bytes of a file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import RidgematchError, about
from ..extract import Template
from ..formats import templates
from ..input.options import ReadOptions
from ..input.sources import Given
from ..notices import Notice
from ..output.files import write_file
from .reading.files import OF_THE_FINGER, Reader, Wanted, passed_over, read
from .reading.inspection import Contents, Inspection


def extract(given: Given, wanted: Wanted, reader: Reader = read) -> Contents:
    """The prints of one source, with a notice for each option that it had no use for."""
    return _with_unused(reader(given, wanted), given.options)


def extract_probe(givens: Sequence[Given], reader: Reader) -> Contents:
    """Extract all that is presented at once."""
    return _with_unused(read_each(givens, reader), givens[0].options)


def read_each(givens: Sequence[Given], reader: Reader = read) -> Contents:
    """The usable prints of several sources. If one shows no finger, the others still serve."""
    if len(givens) == 1:
        return reader(givens[0], Wanted.EVERY_USABLE)
    prints: list[Inspection] = []
    notices: list[Notice] = []
    errors, place = [], 0
    for given in givens:
        try:
            contents = reader(given, Wanted.EVERY_USABLE)
        except RidgematchError as error:
            if error.code not in OF_THE_FINGER:
                raise
            errors.append(error)
            place += 1
            continue
        prints += [replace(one, place=place + one.place) for one in contents.prints]
        notices += contents.file_notices
        place = prints[-1].place + 1
    if not prints:
        raise errors[0]
    return Contents(tuple(prints), (*notices, *(passed_over(error.notice) for error in errors)))


def _with_unused(contents: Contents, options: ReadOptions) -> Contents:
    unused = options.unused(contents.formats)
    return contents._replace(file_notices=(*contents.file_notices, *unused))


def encode(template: Template, format: str, name: object) -> tuple[bytes, list[Notice]]:
    """The bytes of a file in that format, and what it loses."""
    with about(name):
        data = templates.encode(template, format)
    return data, [notice.about(name) for notice in templates.export_notices(template, format)]


def save(template: Template, format: str, name: object, path: Path, force: bool) -> list[Notice]:
    """Write those bytes. Returns what is lost, and whether the file's name misleads."""
    data, losses = encode(template, format, name)
    write_file(path, data, force)
    return losses + templates.name_notices(path, format)
