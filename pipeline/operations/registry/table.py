"""A table of ids and prints, as spreadsheets and databases save it; and the file of its rejects.

It is read a row at a time, as it may be larger than the memory.
"""

import codecs
import csv
import os
import re
import unicodedata
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TextIO

from ...errors import RidgematchError, about
from ...notices import Code, Notice
from ...output.files import PRIVATE, drafting

COLUMNS = "id", "file", "template", "finger", "enrolled"
_OTHER_NAMES = {"path": "file", "position": "finger", "date": "enrolled"}
_DELIMITERS = ",;\t|"
_MOST_TITLE_LINES = 100
_LONGEST_ROW = 2**25  # characters
_NOTHING = "NULL", "null", "\\N"  # as databases write it
# A cell also starts after another separator, for a spreadsheet that expects that one.
_CELL_START, _SIGN = r"(^|(?<=[,;\t\r\n|]))", r"[\s\"\0]{0,64}+[-=+@\uff0b\uff0d\uff1d\uff20]"
_FORMULA = re.compile(rf"{_CELL_START}(?={_SIGN})")
_AS_TEXT = re.compile(rf"{_CELL_START}'(?={_SIGN})|^'(?=\d)")
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Row(NamedTuple):
    """A row that is not empty."""

    line: int  # on which it starts
    cells: list[str]  # as they stand in the file
    values: dict[str, str]  # of each of `COLUMNS`, tidied; empty where the table has none
    fault: str = ""  # why its cells cannot be told apart


class Table:
    """Its heading gives the separator. Whatever stands above the heading is a title."""

    def __init__(self, path: Path) -> None:
        self.path, self.is_guessed = path, False
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_ROW))
        with about(path):
            self._encoding = _encoding_of(path)
            self._start, self.delimiter, self.heading = self._find_heading()
        names = _names_of(self.heading)
        self._places = {name: names.index(name) for name in COLUMNS if name in names}

    def rows(self) -> Iterator[Row]:
        """A heading that is repeated, as where two tables were pasted together, is none."""
        with about(self.path), self._opened() as stream:
            lines = islice(enumerate(self._lines(stream), 1), self._start, None)
            for line, cells, fault in _records(lines, self.delimiter):
                if any(map(_tidied, cells)) and _names_of(cells) != _names_of(self.heading):
                    yield self._row(line, cells, fault)

    def _row(self, line: int, cells: list[str], fault: str) -> Row:
        if any(map(_tidied, cells[len(self.heading) :])):
            fault = fault or "it has more cells than the heading; quote a cell with a separator"
        own = {name: _tidied(cells[at]) for name, at in self._places.items() if at < len(cells)}
        return Row(line, cells, dict.fromkeys(COLUMNS, "") | own, fault)

    def _find_heading(self) -> tuple[int, str, list[str]]:
        with self._opened() as stream:
            for number, line in enumerate(islice(self._lines(stream), _MOST_TITLE_LINES), 1):
                for delimiter in _DELIMITERS:
                    cells = next(_reader([line], delimiter, strict=False), [])
                    names = _names_of(cells)
                    if "id" in names and {"file", "template"} & set(names):
                        return number, delimiter, cells
        raise RidgematchError(
            "has no heading with the column id, and the column file or template",
            code=Code.BAD_TABLE,
        )

    def _opened(self) -> TextIO:
        errors = "surrogateescape" if self._encoding == "utf-8" else "replace"
        return self.path.open(encoding=self._encoding, errors=errors, newline="")

    def _lines(self, stream: TextIO) -> Iterator[str]:
        """A line that is not UTF-8 is taken for code page 1252, which Western Windows writes."""
        while line := stream.readline(_LONGEST_ROW):
            if not line.isascii() and re.search("[\udc80-\udcff]", line):
                self.is_guessed = True
                line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
            yield line.lstrip("\ufeff")


@contextmanager
def writing_rejects(path: Path, table: Table) -> Iterator[Callable[[Row, str], None]]:
    """Gives the function that adds a row and its reason. The file appears when all are in.

    It has the table's columns after `line` and `reason`, so it can be mended and imported in turn.
    """
    if os.path.lexists(path) and (not _holds_rejects(path) or path.samefile(table.path)):
        with about(path):
            raise RidgematchError("already exists", code=Code.FILE_EXISTS, remedy="name a new file")
    with ExitStack() as stack:
        with about(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = stack.enter_context(drafting(path, True, PRIVATE))
            stream = stack.enter_context(draft.open("w", -1, "utf-8-sig", "replace", newline=""))
        writer = csv.writer(stream, delimiter=table.delimiter, quoting=csv.QUOTE_ALL)

        def write(cells: list[str]) -> None:
            with about(path):
                writer.writerow(_FORMULA.sub("'", cell) for cell in cells)

        write(["line", "reason", *table.heading])
        yield lambda row, reason: write([str(row.line), reason, *row.cells])
        with about(path):
            stack.close()


def guessed_encoding(table: Table) -> list[Notice]:
    """A notice, once all its rows are read, if some were in no encoding that can be recognised."""
    cause = "is not UTF-8, and was read as Western European text"
    notice = Notice(Code.BAD_TABLE, cause, "check the ids, or save it as CSV UTF-8")
    return [notice.about(table.path)] if table.is_guessed else []


def _holds_rejects(path: Path) -> bool:
    """An earlier run's, which a repeated import may replace."""
    if not path.is_file():
        return False
    with about(path), path.open("rb") as stream:
        return bool(re.match(rb'\xef\xbb\xbf"line"."reason"', stream.read(32)))


def _encoding_of(path: Path) -> str:
    if path.exists() and not path.is_file():
        raise RidgematchError("is not an ordinary file", code=Code.FILE_ERROR)
    with path.open("rb") as stream:
        start = stream.read(4)
    if start in _WORKBOOKS:
        raise RidgematchError("is a workbook", code=Code.BAD_TABLE, remedy="save it as CSV")
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32-le" if start[0] else "utf-32-be"
    if start.startswith(codecs.BOM_UTF16_BE) or start[:1] == b"\0":
        return "utf-16-be"
    return "utf-16-le" if start.startswith(codecs.BOM_UTF16_LE) or 0 in start[:2] else "utf-8"


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _records(
    lines: Iterator[tuple[int, str]], delimiter: str
) -> Iterator[tuple[int, list[str], str]]:
    """The line, the cells and the fault of each. A stray quote costs only its own line."""
    again: deque[tuple[int, str]] = deque()
    taken: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:
        while following := (again.popleft() if again else next(lines, None)):
            taken.append(following)
            yield following[1]

    while True:
        taken.clear()
        try:
            if (cells := next(_reader(feed(), delimiter, strict=True), None)) is None:
                return
            yield taken[0][0], cells, ""
        except csv.Error:
            (number, line), *rest = taken
            again.extendleft(reversed(rest))
            cells = next(_reader([line[: _LONGEST_ROW - 1]], delimiter, strict=False))
            yield number, cells, "a quote in it is never closed" if line.count('"') % 2 else ""


def _names_of(cells: list[str]) -> list[str]:
    """Another name stands for a column only if the table lacks that column's own."""
    names = [_tidied(cell[:64]).casefold() for cell in cells]
    return [name if _OTHER_NAMES.get(name, name) in names else _OTHER_NAMES[name] for name in names]


def _tidied(cell: str) -> str:
    """Spreadsheets keep a value as text with a leading apostrophe, or as a formula in quotes."""
    text = unicodedata.normalize("NFC", cell).strip(" \0\t\r\n\x1a\xa0\u200b\ufeff")
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    if "'" in text:
        return _AS_TEXT.sub("", text)
    return "" if text in _NOTHING else text
