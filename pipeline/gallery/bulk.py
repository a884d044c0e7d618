"""Enrolling many files: whose each one is, and in which transactions they are stored."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import Fault, RidgematchError, printable, shown_value
from ..input.operating_point import OperatingPoint
from ..parallel.executors import INLINE
from . import decisions, search
from .export import id_of_folder
from .gallery_file import GalleryFile
from .rows import NewRow

_BATCH = 256  # templates in one transaction


def files_by_id(
    paths: Sequence[Path], id: str | None, id_from: str | None
) -> dict[str, list[Path]]:
    """By default the id is the stem, unless that would merge files of different folders."""
    if id is not None and id_from:
        raise RidgematchError("give --id or --id-from, not both")
    grouped = defaultdict(list)
    for path in paths:
        grouped[
            id
            if id is not None
            else id_of_folder(path.parent)
            if id_from == "folder"
            else path.stem
        ].append(path)
    if id is None and not id_from:
        for stem, (first, *others) in grouped.items():
            for other in others:
                if other.parent.resolve() != first.parent.resolve():
                    raise RidgematchError(
                        f"{printable(first)} and {printable(other)}: both would get the id "
                        f"{shown_value(stem)}, so nothing was "
                        "stored; use --id-from folder, or --id-from stem if they are one person's"
                    )
    return grouped


@dataclass
class BulkEnrolment:
    """Stores the prints of one id after another. Those of one id share a transaction."""

    file: GalleryFile
    replace: bool
    unique: bool
    added: list[str] = field(default_factory=list)  # the id of each template that is on the disk
    known: int = 0  # templates that their id had already
    _waiting: list[NewRow] = field(default_factory=list)

    def add(self, rows: list[NewRow]) -> Iterator[RidgematchError]:
        """Yields the refusals, which leave the other prints to be stored."""
        if not self.unique:
            self._waiting += rows
            if len(self._waiting) >= _BATCH:
                self.flush()
            return
        for group in [rows] if self.replace else [[row] for row in rows]:
            try:
                self._store(group)
            except RidgematchError as error:
                if error._fault is not Fault.DUPLICATE:
                    raise
                yield error

    def flush(self) -> None:
        """Store what is waiting."""
        rows, self._waiting = self._waiting, []
        self._store(rows)

    def other_finger(self, row: NewRow) -> str | None:
        """A warning if an id that was only taken from a file's name may be somebody else's."""
        entries, _ = self.file.entries(row.id)
        hits = search.rank([row.template], entries, "default", INLINE)
        if self.replace or not hits or hits[0].score >= OperatingPoint().threshold_for():
            return None
        return (
            f"the id {shown_value(row.id)} had another finger already, and now has both; if they "
            "are two people's, remove it and use --id or --id-from folder"
        )

    def _store(self, rows: list[NewRow]) -> None:
        if rows:
            stored = decisions.enrol(self.file, rows, self.replace, self.unique)
            self.added += stored
            self.known += len(rows) - len(stored)
