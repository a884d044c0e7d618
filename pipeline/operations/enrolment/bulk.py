"""Enrolling many files: whose each one is, and in which transactions they are stored."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import RidgematchError
from ...extract import Template
from ...gallery.engine import GalleryEngine
from ...gallery.entries import NewEntry, new_entry
from ...gallery.export import id_of_folder
from ...gallery.search.full_match import rank
from ...input.operating_point import OperatingPoint
from ...notices import Code, Notice, phrase
from ...notices.wording import printable, shown_value
from .add import Tell, store

_BATCH = 256  # templates in one transaction
_BY_FOLDER = phrase("use {id_from}", id_from="folder")
_REMEDIES = {
    None: _BY_FOLDER + phrase(", or {id_from} if they are one person's", id_from="stem"),
    "folder": phrase("rename a folder, or add each with {id}"),
}


def files_by_id(
    paths: Sequence[Path], id: str | None, id_from: str | None
) -> dict[str, list[Path]]:
    """The id is the one given, the folder's name or the stem.

    Files of different folders may be different people's, so they share an id only on request.
    """
    if id is not None:
        if id_from:
            raise RidgematchError(phrase("give {id} or {id_from}, not both"), code=Code.BAD_OPTION)
        return {id: list(paths)}
    grouped = defaultdict(list)
    for path in paths:
        grouped[id_of_folder(path.parent) if id_from == "folder" else path.stem].append(path)
    for name, (first, *others) in grouped.items():
        for other in others:
            if id_from != "stem" and other.parent.resolve() != first.parent.resolve():
                raise RidgematchError(
                    f"{printable(first)} and {printable(other)}: both would get the id "
                    f"{shown_value(name)}, so nothing was stored",
                    code=Code.AMBIGUOUS_ID,
                    remedy=_REMEDIES[id_from],
                )
    return grouped


@dataclass
class BulkEnrolment:
    """Stores the prints of one id after another. Those of one id share a transaction."""

    gallery: GalleryEngine
    replace: bool
    unique: bool
    tell: Tell
    added: list[str] = field(default_factory=list)  # the id of each template that is on the disk
    known: int = 0  # templates that their id had already
    _waiting: list[NewEntry] = field(default_factory=list)

    def add(self, id: str, templates: list[Template], is_complete: bool) -> Notice | None:
        """Returns the refusal, if there is one. It leaves the other ids to be stored."""
        if self.replace and not is_complete:
            return Notice(
                Code.NOT_REPLACED,
                f"the id {shown_value(id)} is left as it was, since not all its files could "
                "be read",
            )
        entries = [new_entry(id, template) for template in templates]
        if not self.unique:
            self._waiting += entries
            if len(self._waiting) >= _BATCH:
                self.flush()
            return None
        try:
            self._store(entries)
        except RidgematchError as error:
            if error.code != Code.DUPLICATE:
                raise
            return error.notice
        return None

    def flush(self) -> None:
        """Store what is waiting."""
        entries, self._waiting = self._waiting, []
        self._store(entries)

    def other_finger(self, id: str, template: Template) -> Notice | None:
        """Warn if an id that was only taken from a file's name may be somebody else's."""
        hits = rank([template], self.gallery.entries_of(id)[0], "default")
        if self.replace or not hits or hits[0].score >= OperatingPoint().threshold_for():
            return None
        cause = f"the id {shown_value(id)} had another finger already, and now has both"
        remedy = "if they are two people's, remove it and use {id} or {id_from}"
        return Notice(Code.MIXED_FINGERS, cause, phrase(remedy, id_from="folder"))

    def _store(self, entries: list[NewEntry]) -> None:
        if entries:
            stored = store(self.gallery, entries, self.replace, self.unique, self.tell)
            self.added += stored
            self.known += len(entries) - len(stored)
