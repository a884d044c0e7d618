"""The gallery that users hold: it reads their sources, and gives them the warnings."""

from collections.abc import Iterable
from pathlib import Path
from typing import Self

from ..errors import shown_value, warn
from ..extract import Template
from ..input.operating_point import OperatingPoint
from ..input.options import Dpi, ReadOptions
from ..input.reading import read_all_usable, read_usable
from ..input.sources.opening import Source
from ..output.files import PathLike
from ..parallel.executors import open_executor
from . import decisions
from .export import export_entries
from .gallery_file import GalleryFile
from .results import Duplicate, Identification, Verification
from .storage.rows import new_row


class Gallery:
    """Templates under ids, in one SQLite file.

    Threads may share a gallery, and processes may share its file. `len()` counts templates.
    """

    def __init__(self, path: PathLike, *, create: bool = True) -> None:
        """Open a gallery, and unless `create` is false make it if it is missing."""
        self._file = GalleryFile(Path(path), create)

    def add(
        self,
        id: str,
        source: Source,
        *,
        dpi: Dpi | None = None,
        replace: bool = False,
        unique: bool = False,
    ) -> None:
        """Store a print. An id may have several; once this returns, the print is on disk.

        Args:
            replace: erase the id's earlier templates, in the same transaction.
            unique: refuse a finger that another id has.
        """
        inspection = read_usable(source, ReadOptions(dpi), "print")
        warn(inspection.warnings)
        decisions.enrol(self._file, [new_row(id, inspection.template)], replace, unique)

    def add_all(
        self, entries: Iterable[tuple[str, Source]], *, replace: bool = False, unique: bool = False
    ) -> None:
        """Store pairs of id and print, all or none. For many, this is far quicker than `add`."""
        rows = []
        for id, source in entries:
            inspection = read_usable(source, ReadOptions(), f"print of {shown_value(id)}")
            warn(inspection.warnings)
            rows.append(new_row(id, inspection.template))
        decisions.enrol(self._file, rows, replace, unique)

    def remove(self, *ids: str) -> int:
        """Erase every template of these ids from the file; returns how many there were."""
        return self._file.remove(ids)

    def ids(self) -> dict[str, int]:
        """Each id with its number of templates, in order of enrolment."""
        ids, warnings = self._file.ids()
        warn(warnings)
        return ids

    def templates(self, id: str) -> list[Template]:
        """The templates stored under an id, oldest first; none if it is unknown."""
        entries, warnings = self._file.entries(id)
        warn(warnings)
        return [entry.template for entry in entries]

    def verify(
        self,
        id: str,
        probe: Source,
        *,
        fmr: float | None = None,
        threshold: float | None = None,
        matcher: str = "default",
        dpi: Dpi | None = None,
    ) -> Verification:
        """Decide whether a print is of the id that it claims to be. An unknown id is an error.

        Args:
            fmr: the chance to accept of a false match in the whole attempt; 1e-4 by default.
            threshold: instead, the score that a match needs, however many templates the id has.
        """
        point = OperatingPoint(fmr, threshold, matcher)
        result = decisions.verify(
            self._file, id, read_all_usable(probe, ReadOptions(dpi), "probe"), point
        )
        warn(result.warnings)
        return result

    def identify(
        self,
        probe: Source,
        *,
        top: int = 5,
        fmr: float | None = None,
        threshold: float | None = None,
        matcher: str = "default",
        dpi: Dpi | None = None,
        jobs: int | None = None,
    ) -> Identification:
        """Search for a print.

        Args:
            top: how many ids to return.
            fmr: the chance to accept of a false hit in the whole search; 1e-4 by default.
            threshold: instead, the score that a match needs, whatever the gallery's size.
        """
        point = OperatingPoint(fmr, threshold, matcher)
        result = decisions.identify(
            self._file, read_all_usable(probe, ReadOptions(dpi), "probe"), point, top, jobs
        )
        warn(result.warnings)
        return result

    def duplicates(
        self,
        *,
        fmr: float | None = None,
        threshold: float | None = None,
        matcher: str = "default",
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> list[Duplicate]:
        """Ids that have the same finger, as `(id, id, score)`, best first.

        Args:
            fmr: the chance to accept of a false hit, for each template; 1e-4 by default.
            scheduler: the address of a Dask scheduler, whose workers then do the matching.
        """
        point = OperatingPoint(fmr, threshold, matcher)
        with open_executor(jobs, scheduler) as executor:
            found, _, warnings = decisions.duplicates(self._file, point, executor)
        warn(warnings)
        return found

    def check(self) -> list[str]:
        """A line for each damaged entry, and for damage to the file itself; none if all is well."""
        return self._file.check()

    def backup(self, path: PathLike, *, force: bool = False) -> None:
        """Copy the gallery, whole or not at all. Others may write meanwhile."""
        self._file.backup(Path(path), force)

    def export(self, folder: PathLike) -> int:
        """Write every template into a new or empty folder, a subfolder an id; returns how many."""
        damage: list[str] = []
        count = export_entries(self._file.every_entry(damage), Path(folder))
        warn(damage)
        return count

    def close(self) -> None:
        """Release the file and the memory."""
        self._file.close()

    def __len__(self) -> int:
        return self._file.count()

    def __contains__(self, id: object) -> bool:
        return isinstance(id, str) and bool(id) and self._file.count(id) > 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()
