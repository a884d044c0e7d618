"""The gallery that users hold."""

import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Self

import numpy as np

from ..errors import RidgematchError, about, warn
from ..extract import Template
from ..input.formats import native
from ..input.operating_point import check_matcher, threshold_for
from ..input.options import Dpi, ReadOptions
from ..input.reading import read_usable
from ..input.sources import Source
from ..match.first_pass import key_version, keys_of
from ..output.files import PathLike
from ..parallel.executors import Executor, open_executor
from ..parallel.scoring import score_grid
from .identification import Candidate, Identification
from .index import Index
from .store import Row, Store

SHORTLIST = 200  # templates of each kind that get the full match


class Gallery:
    """Templates under ids, in one SQLite file that only its owner can read.

    Threads may share a gallery, and processes may share its file. `len()` counts templates.
    """

    def __init__(self, path: PathLike, *, create: bool = True) -> None:
        """Open a gallery, and unless `create` is false make it if it is missing."""
        self._store = Store(Path(path), create)
        self._indexes: dict[tuple[bool, bool], Index] = {}
        self._lock = threading.Lock()

    def add(self, id: str, source: Source, *, dpi: Dpi | None = None) -> None:
        """Store a print. An id may have several; once this returns, the print is on disk."""
        inspection = read_usable(source, ReadOptions(dpi), "print")
        warn(inspection.warnings)
        self.add_all([(id, inspection.template)])

    def add_all(self, entries: Iterable[tuple[str, Source]]) -> None:
        """Store pairs of id and print, all or none. For many, this is far quicker than `add`."""
        rows = [_row(id, source) for id, source in entries]
        with self._lock:
            self._store.add(rows, key_version())

    def remove(self, *ids: str) -> int:
        """Erase every template of these ids from the file; returns how many there were."""
        with self._lock:
            self._indexes.clear()
            return self._store.remove(ids)

    def ids(self) -> dict[str, int]:
        """Each id with its number of templates, in order of enrolment."""
        with self._lock:
            return self._store.ids()

    def templates(self, id: str) -> list[Template]:
        """The templates stored under an id, oldest first; none if it is unknown."""
        with self._lock:
            return [self._decoded(data) for data in self._store.templates(id)]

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
        check_matcher(matcher)
        if not (isinstance(top, int) and top >= 1):
            raise RidgematchError(f"top must be 1 or more, not {top!r}")
        inspection = read_usable(probe, ReadOptions(dpi), "probe")
        warn(inspection.warnings)
        with open_executor(jobs) as executor:
            entries, size = self._shortlist(inspection.template, max(SHORTLIST, 2 * top), executor)
            templates = [self._decoded(data) for _, data in entries]
            wanted = np.ones((1, len(entries)), bool)
            (scores,), _ = score_grid([inspection.template], templates, wanted, matcher, executor)
        least = threshold_for(fmr, threshold, size)
        best: dict[str, float] = {}
        for index in np.argsort(-scores, kind="stable"):
            best.setdefault(entries[index][0], float(scores[index]))
        candidates = [Candidate(id, score, score >= least) for id, score in best.items()]
        return Identification(tuple(candidates[:top]), least, inspection.warnings)

    def close(self) -> None:
        """Release the file and the memory."""
        with self._lock:
            self._indexes.clear()
            self._store.close()

    def __len__(self) -> int:
        with self._lock:
            return self._store.count()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def _shortlist(
        self, probe: Template, length: int, executor: Executor
    ) -> tuple[list[tuple[str, bytes]], int]:
        """The entries worth a full match, and the size of the gallery they came from."""
        entries, remade = [], []
        with self._lock:
            with self._store.transaction():
                for has_ridges in (True, False):
                    kind = has_ridges, has_ridges and probe.cells.size > 0
                    index = self._indexes.setdefault(kind, Index(*kind))
                    remade += index.refresh(self._store)
                    entries += [
                        self._store.entry(n) for n in index.shortlist(probe, length, executor)
                    ]
                size = self._store.count()
            if remade:
                self._store.save_keys(remade)
        return entries, size

    def _decoded(self, data: bytes) -> Template:
        with about(self._store.path):
            return native.decode(data).template


def _row(id: str, source: Source) -> Row:
    template = read_usable(source, ReadOptions(), f"print of {id!r}").template
    kinds = (False, True) if template.cells.size else (False,)
    return Row(
        id, native.encode(template), {kind: keys_of(template, kind).tobytes() for kind in kinds}
    )
