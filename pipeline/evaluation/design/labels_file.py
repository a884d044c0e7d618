"""A list of files and their fingers, as spreadsheets save CSV."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath, PurePosixPath

from ...errors import RidgematchError, about
from ...formats.text import as_text
from ...input.sources import content_of
from ...notices import Code, Notice
from ...notices.wording import counted, printable, shown_value

_COLUMNS = ("file", "finger")


class LabelsFile:
    """A file is named by the end of its path, or if that is unambiguous by its stem."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._fingers: dict[str, str] = {}
        self._used: set[str] = set()
        with about(path):
            for line, (file, finger) in rows_of(path, _COLUMNS):
                if not (file and (finger := " ".join(finger.split()))):
                    continue
                if self._fingers.setdefault(_key(file), finger) != finger:
                    raise RidgematchError(
                        f"line {line} gives {shown_value(file)} a second finger",
                        code=Code.BAD_LABELS,
                    )

    def fingers_of(self, folder: Path, names: Sequence[PurePath]) -> list[str | None]:
        """A file that is not listed gets None."""
        keys = [self._listed_as(folder, name) for name in names]
        for key, count in Counter(filter(None, keys)).items():
            if count > 1:
                raise RidgematchError(
                    f"{printable(self._path)}: {shown_value(key)} could be {count} files; give "
                    "the path below the folder",
                    code=Code.BAD_LABELS,
                )
        self._used |= set(filter(None, keys))
        return [key and self._fingers[key] for key in keys]

    def notices(self) -> list[Notice]:
        """Tell of the files that are listed, and were in no folder so far."""
        missing = [key for key in self._fingers if key not in self._used]
        if not missing:
            return []
        cause = (
            f"lists {counted(len(missing), 'file')} not found, such as {shown_value(missing[0])}"
        )
        return [Notice(Code.DOUBTFUL_LABELS, cause).about(self._path)]

    def _listed_as(self, folder: Path, name: PurePath) -> str | None:
        """The path below the folder comes first, then longer ends of the path, then shorter."""
        parts, depth = (folder.resolve() / name).parts, len(name.parts)
        lengths = [*range(depth, len(parts) + 1), *range(depth - 1, 0, -1)]
        forms = [*(PurePath(*parts[-length:]).as_posix() for length in lengths), name.stem]
        return next((key for key in map(_key, forms) if key in self._fingers), None)


def _text_of(data: bytes) -> str:
    text = as_text(data) if data else ""
    return _western(data.decode("utf-8-sig", "surrogateescape")) if "\ufffd" in text else text


def _western(text: str) -> str:
    """Bytes that were not UTF-8 are taken for code page 1252; a wrong guess finds no file."""
    return re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"),
        text,
    )


def rows_of(
    path: Path, columns: tuple[str, ...], optional: tuple[str, ...] = (), number: str = ""
) -> Iterator[tuple[int, list[str]]]:
    """The line and those cells of each row below the heading, whose columns give the delimiter.

    The column `number` may have commas that were not quoted, and so spill into further cells.
    """
    text = _text_of(content_of(path))
    for delimiter in ",;\t|":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            for row in reader:
                heading = [_cell(cell).casefold() for cell in row]
                if all(name in heading for name in columns):
                    places = [heading.index(n) if n in heading else -1 for n in columns + optional]
                    for cells in reader:
                        if number and delimiter == ",":
                            _rejoin(cells, heading.index(number), len(cells) - len(heading))
                        own = [_cell((cells + [""] * (len(heading) + 1))[at]) for at in places]
                        if any(own) and tuple(map(str.casefold, own[: len(columns)])) != columns:
                            yield reader.line_num, own
                    return
        except csv.Error as error:
            raise RidgematchError(
                f"line {reader.line_num}: {error}", code=Code.BAD_LABELS
            ) from None
    raise RidgematchError(
        f"must be CSV with the columns {' and '.join(columns)}", code=Code.BAD_LABELS
    )


def _rejoin(cells: list[str], at: int, surplus: int) -> None:
    whole = ",".join(cells[at : at + surplus + 1])
    if surplus > 0 and re.fullmatch(r"-?\d{1,3}(,\d{3})+(\.\d*)?", whole):
        cells[at : at + surplus + 1] = [whole]


def _cell(text: str) -> str:
    """Spreadsheets keep a value as text with a leading apostrophe, or as a formula in quotes."""
    text = unicodedata.normalize("NFC", text).strip(" \0\t\xa0\u200b\ufeff")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _key(file: str) -> str:
    # In an ASCII locale, the system hands over the bytes of a name undecoded.
    file = _western(file.encode(errors="surrogateescape").decode(errors="surrogateescape"))
    return str(PurePosixPath(unicodedata.normalize("NFC", file).replace("\\", "/")))
