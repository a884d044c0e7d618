"""Import: the rows of a table from another system. A bad row costs only itself."""

import os
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...errors import RidgematchError
from ...extract import Template
from ...extract.template import finger_of
from ...formats.labels import SLAPS
from ...gallery.engine import GalleryEngine
from ...gallery.entries import NewEntry, new_entry
from ...gallery.results import Reject
from ...input.options import ReadOptions
from ...input.sources import Given, Source
from ...notices import Code, Notice, Terms, python_terms
from ...notices.wording import counted
from ...parallel.executors import Progress, no_progress, open_executor
from ..enrolment.add import Tell, store
from ..reading.files import Wanted, read
from . import cells
from .table import Row, Table, guessed_encoding, writing_rejects

_READ_AT_ONCE = 8  # rows
_BATCH = 256  # templates in one transaction


class Outcome(NamedTuple):
    """What became of a table."""

    added: int  # templates
    known: int  # those that their id had already
    rejects: tuple[Reject, ...]


class _Read(NamedTuple):
    row: Row
    entries: list[NewEntry]
    notices: list[Notice]  # without entries, the reason why


def import_table(
    gallery: GalleryEngine,
    table: Table,
    rejects: Path | None,
    options: ReadOptions,
    tell: Tell,
    terms: Terms = python_terms,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Outcome:
    """A template that its id has already is not stored again, so an import can be repeated."""
    day_first, size = _survey(table, tell)
    read = partial(_read_rows, table.path.parent, options, day_first)
    added, offered, rejected = 0, 0, []
    waiting: list[NewEntry] = []
    with (
        writing_rejects(rejects, table) if rejects else nullcontext() as write_reject,
        open_executor(jobs) as executor,
    ):
        results = (one for block in executor.map(read, _blocks(table)) for one in block)
        for done, (row, entries, notices) in enumerate(results, 1):
            progress("Importing", done, size)
            if not entries:
                rejected.append(Reject(row.line, row.values["id"], notices[0].worded(terms)))
                if write_reject:
                    write_reject(row, rejected[-1].reason)
                continue
            tell(notice.about(f"line {row.line}").about(table.path) for notice in notices)
            offered += len(entries)
            if len(waiting := waiting + entries) >= _BATCH:
                added, waiting = added + len(store(gallery, waiting, False, False, tell)), []
        added += len(store(gallery, waiting, False, False, tell))
    return Outcome(added, offered - added, tuple(rejected))


def _survey(table: Table, tell: Tell) -> tuple[bool, int]:
    """Whether the day comes first in its dates, and how many rows it has."""
    size = 0

    def dates() -> Iterator[str]:
        nonlocal size
        for row in table.rows():
            size += 1
            yield row.values["enrolled"]

    if (day_first := cells.day_comes_first(dates())) is None:
        cause = "its dates do not show whether the day or the month comes first; the day is taken"
        tell([Notice(Code.BAD_TABLE, cause, "write them as 2024-03-31").about(table.path)])
    tell(guessed_encoding(table))
    return day_first is not False, size


def _blocks(table: Table) -> Iterator[list[Row]]:
    rows = table.rows()
    while block := list(islice(rows, _READ_AT_ONCE)):
        yield block


def _read_rows(folder: Path, options: ReadOptions, day_first: bool, rows: list[Row]) -> list[_Read]:
    results = []
    for row in rows:
        try:
            results.append(_read_row(row, folder, options, day_first))
        except RidgematchError as error:
            results.append(_Read(row, [], [error.notice]))
    return results


def _read_row(row: Row, folder: Path, options: ReadOptions, day_first: bool) -> _Read:
    if row.fault:
        raise RidgematchError(row.fault, code=Code.BAD_TABLE)
    id, finger = cells.id_in(row.values["id"]), cells.finger_in(row.values["finger"])
    enrolled = cells.date_in(row.values["enrolled"], day_first)
    options = replace(options, finger=finger if finger in SLAPS else None)
    contents = read(Given(_source_of(row, folder), options, "template"), Wanted.EVERY_USABLE)
    templates, doubts = _at_position(contents.templates, finger_of(finger))
    entries = [new_entry(id, template, enrolled) for template in templates]
    return _Read(row, entries, [*contents.notices, *doubts])


def _source_of(row: Row, folder: Path) -> Source:
    """A path starts from the table's folder, and may have been written on Windows."""
    file, template = row.values["file"], row.values["template"]
    if template:
        return template.encode()
    if not file:
        raise RidgematchError("it has no file and no template", code=Code.BAD_TABLE)
    return folder / (file if os.path.lexists(folder / file) else file.replace("\\", "/"))


def _at_position(templates: list[Template], finger: int) -> tuple[list[Template], list[Notice]]:
    """The table labels one print that has no position. A record's own positions stand."""
    positions = sorted({finger_of(one.finger) for one in templates})
    if not finger or finger in positions:
        return templates, []
    if positions == [0] and len(templates) == 1:
        return [replace(templates[0], finger=finger)], []
    held = (
        f"finger {' and '.join(map(str, filter(None, positions)))}"
        if any(positions)
        else f"{counted(len(templates), 'print')} without a position"
    )
    cause = f"the table says finger {finger}, but the record holds {held}, and is stored as that"
    return templates, [Notice(Code.WRONG_POSITION, cause)]
