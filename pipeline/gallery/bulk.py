"""Enrolling many files: whose each one is, and in which transactions they are stored."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import Fault, RidgematchError, printable, shown_value
from ..extract import Template
from ..input.operating_point import OperatingPoint
from . import decisions, search
from .export import id_of_folder
from .gallery_file import GalleryFile
from .storage.rows import NewRow, new_row

_BATCH = 256  # templates in one transaction
_REMEDIES = {
    None: "use --id-from folder, or --id-from stem if they are one person's",
    "folder": "rename a folder, or add each with --id",
}


def files_by_id(
    paths: Sequence[Path], id: str | None, id_from: str | None
) -> dict[str, list[Path]]:
    """The id is the one given, the folder's name or the stem.

    Files of different folders may be different people's, so they share an id only on request.
    """
    if id is not None:
        if id_from:
            raise RidgematchError("give --id or --id-from, not both")
        return {id: list(paths)}
    grouped = defaultdict(list)
    for path in paths:
        grouped[id_of_folder(path.parent) if id_from == "folder" else path.stem].append(path)
    for name, (first, *others) in grouped.items():
        for other in others:
            if id_from != "stem" and other.parent.resolve() != first.parent.resolve():
                raise RidgematchError(
                    f"{printable(first)} and {printable(other)}: both would get the id "
                    f"{shown_value(name)}, so nothing was stored; {_REMEDIES[id_from]}"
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

    def add(
        self, id: str, templates: list[Template], is_complete: bool
    ) -> Iterator[RidgematchError]:
        """Yields the refusals, which leave the other prints to be stored."""
        if self.replace and not is_complete:
            yield RidgematchError(
                f"the id {shown_value(id)} is left as it was, since not all its files could be read"
            )
            return
        rows = [new_row(id, template) for template in templates]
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

    def other_finger(self, id: str, template: Template) -> str | None:
        """A warning if an id that was only taken from a file's name may be somebody else's."""
        entries, _ = self.file.entries(id)
        hits = search.rank([template], entries, "default")
        if self.replace or not hits or hits[0].score >= OperatingPoint().threshold_for():
            return None
        return (
            f"the id {shown_value(id)} had another finger already, and now has both; if they "
            "are two people's, remove it and use --id or --id-from folder"
        )

    def _store(self, rows: list[NewRow]) -> None:
        if rows:
            stored = decisions.enrol(self.file, rows, self.replace, self.unique)
            self.added += stored
            self.known += len(rows) - len(stored)
