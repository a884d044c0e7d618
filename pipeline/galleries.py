"""The gallery that a Python program holds."""

import dataclasses
from collections.abc import Iterable, Iterator
from contextlib import closing, nullcontext
from typing import Self, cast
from weakref import WeakKeyDictionary

import numpy as np

from .errors import RidgematchError, warn
from .extract import Template
from .gallery.details import Details
from .gallery.export import export_entries
from .gallery.open_gallery import OpenGallery, open_as_it_is, open_gallery
from .gallery.results import (
    Candidate,
    Duplicate,
    Enrolled,
    Enrolment,
    Identification,
    Imported,
    Merged,
    Verification,
)
from .input.operating_point import OperatingPoint
from .input.options import Dpi, ReadOptions
from .input.sources import Source, Sources, each_given
from .notices import Code, Line, Notice, python_terms, worded
from .notices.wording import shown_value
from .operations import as_json
from .operations.enrolment.add import add
from .operations.enrolment.enrol import enrol
from .operations.enrolment.sitting import MIN_QUALITY
from .operations.identify import duplicates, identify
from .operations.registry import decisions
from .operations.registry.cases import Case
from .operations.registry.merge import merge
from .operations.registry.review import review
from .operations.verify import verify
from .output.files import PathLike, path_of, place_of
from .output.plain_data import described

_MOST_KEPT = 100  # warnings of an import, in its result
_INSIDE: "WeakKeyDictionary[Gallery, OpenGallery]" = WeakKeyDictionary()  # for one to merge another


class Gallery:
    """Templates under ids, in an SQLite file, in a PostgreSQL database or in memory.

    Threads may share a gallery, and processes may share its store. `len()` counts templates.
    """

    def __init__(
        self, path: PathLike, *, create: bool = True, key: str | bytes | None = None
    ) -> None:
        """Open a gallery, and unless `create` is false make it if it is missing.

        Args:
            path: a file, `postgresql://...` or `:memory:`.
            key: that of an encrypted gallery, or for a new one; `ridgematch gallery key` makes one.
        """
        self._gallery = _INSIDE[self] = open_gallery(place_of(path), create, key)

    def enrol(
        self,
        id: str,
        captures: Sources,
        *,
        finger: int | None = None,
        min_quality: float = MIN_QUALITY,
        replace: bool = False,
        unique: bool = True,
        dpi: Dpi | None = None,
        raw: tuple[int, int] | None = None,
        view: int | None = None,
        m1: bool = False,
        capture: str | None = None,
    ) -> Enrolment:
        """Check the captures of one sitting, and store the good ones if they fit together.

        Args:
            captures: of one finger; or slaps and cards, whose fingers all go in.
            finger: the ISO position, of a finger or of a slap.
            min_quality: from 0 to 100; a capture below it is left out.
            replace: erase the id's earlier templates of these fingers, if anything is stored.
            unique: store nothing if another id has one of the fingers.
        """
        _check_switches(replace=replace, unique=unique)
        givens = each_given(
            captures, ReadOptions(dpi, raw, view, m1, finger, capture=capture), "capture"
        )
        done = enrol(self._gallery, id, givens, min_quality, replace, unique)
        result = dataclasses.replace(done.result, warnings=worded(done.notices))
        return described(result, as_json.of_enrolment(done, python_terms))

    def add(
        self,
        id: str,
        source: Source,
        *,
        dpi: Dpi | None = None,
        replace: bool = False,
        unique: bool = False,
        raw: tuple[int, int] | None = None,
        view: int | None = None,
        finger: int | None = None,
        m1: bool = False,
        capture: str | None = None,
    ) -> None:
        """Store a print. An id may have several; once this returns, the print is on disk.

        Args:
            replace: erase the id's earlier templates, in the same transaction.
            unique: refuse a finger that another id has.
            dpi, raw, view, finger, m1, capture: as for `extract_template`, in every method.
        """
        _check_switches(replace=replace, unique=unique)
        options = ReadOptions(dpi, raw, view, m1, finger, capture=capture)
        add(self._gallery, [(id, source, "print")], options, replace, unique, warn)

    def add_all(
        self,
        entries: Iterable[tuple[str, Source]],
        *,
        replace: bool = False,
        unique: bool = False,
        dpi: Dpi | None = None,
        raw: tuple[int, int] | None = None,
        view: int | None = None,
        finger: int | None = None,
        m1: bool = False,
        capture: str | None = None,
    ) -> None:
        """Store pairs of id and print, all or none. For many, this is far quicker than `add`."""
        _check_switches(replace=replace, unique=unique)
        prints = ((id, source, f"print of {shown_value(id)}") for id, source in _pairs(entries))
        options = ReadOptions(dpi, raw, view, m1, finger, capture=capture)
        add(self._gallery, prints, options, replace, unique, warn)

    def remove(self, *ids: str, finger: int | None = None) -> int:
        """Erase the templates of these ids, or only of one finger; returns how many there were."""
        count, notices = self._gallery.remove(ids, finger)
        warn(notices)
        return count

    def ids(self) -> dict[str, int]:
        """Each id with its number of templates, in order of enrolment."""
        ids, notices = self._gallery.ids()
        warn(notices)
        return ids

    def templates(self, id: str) -> list[Template]:
        """The templates of an id, in the order in which they were stored; none if it is unknown."""
        entries, notices = self._gallery.entries_of(id)
        warn(notices)
        return [entry.template for entry in entries]

    def entries(self, id: str) -> list[Enrolled]:
        """The same, each with `template`, `finger`, `quality` and `enrolled`."""
        entries, notices = self._gallery.entries_of(id)
        warn(notices)
        return [
            Enrolled(one.template, *Details.of(one.template)[:2], one.enrolled) for one in entries
        ]

    def verify(
        self,
        id: str,
        probe: Sources,
        *,
        fmr: float | None = None,
        threshold: float | None = None,
        matcher: str = "default",
        dpi: Dpi | None = None,
        raw: tuple[int, int] | None = None,
        view: int | None = None,
        finger: int | None = None,
        m1: bool = False,
        capture: str | None = None,
    ) -> Verification:
        """Decide whether a print, or a list of them, is of an id. An unknown id is an error.

        Args:
            fmr: the chance to accept of a false match in the whole attempt; 1e-4 by default.
            threshold: instead, the score that a match needs, however many templates the id has.
        """
        givens = each_given(
            probe, ReadOptions(dpi, raw, view, m1, finger, capture=capture), "probe"
        )
        result = verify(self._gallery, id, givens, OperatingPoint(fmr, threshold, matcher))
        warn(result.notices)
        answer = Verification(result.score, result.threshold, worded(result.notices), result.agreed)
        return described(answer, as_json.of_verification(result, python_terms))

    def identify(
        self,
        probe: Sources,
        *,
        top: int = 5,
        fmr: float | None = None,
        threshold: float | None = None,
        matcher: str = "default",
        dpi: Dpi | None = None,
        jobs: int | None = None,
        raw: tuple[int, int] | None = None,
        view: int | None = None,
        finger: int | None = None,
        m1: bool = False,
        capture: str | None = None,
    ) -> Identification:
        """Search for a print, or for a list of one person's prints.

        Args:
            top: how many ids to return.
            fmr: the chance to accept of a false hit in the whole search; 1e-4 by default.
            threshold: instead, the score that a match needs, whatever the gallery's size.
        """
        givens = each_given(
            probe, ReadOptions(dpi, raw, view, m1, finger, capture=capture), "probe"
        )
        result = identify(self._gallery, givens, OperatingPoint(fmr, threshold, matcher), top, jobs)
        warn(result.notices)
        hits, least = result.hits, result.threshold
        answer = Identification(
            tuple(Candidate(hit.id, hit.score, hit.score >= least).by(hit.agreed) for hit in hits),
            least,
            worded(result.notices),
            tuple(result.probe.prints[hit.probe].place for hit in hits),
        )
        return described(answer, as_json.of_identification(result, python_terms))

    def duplicates(
        self,
        *,
        fmr: float | None = None,
        threshold: float | None = None,
        matcher: str = "default",
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> list[Duplicate]:
        """Ids that have the same finger, as `(id, id, score)` with `agreed`, best first.

        Args:
            fmr: the chance to accept of a false hit, for each template; 1e-4 by default.
            scheduler: the address of a Dask scheduler, whose workers then do the matching.
        """
        result = duplicates(self._gallery, OperatingPoint(fmr, threshold, matcher), jobs, scheduler)
        warn(result.notices)
        return result.pairs

    def review(self, *, jobs: int | None = None, scheduler: str | None = None) -> list[Case]:
        """Find ids that seem to be one person's, and return the cases that are still undecided.

        Only the templates that are new since the last review are searched for, among all the
        others. A case stays open until `join`, `keep_apart` or `remove` settles it.

        Args:
            jobs: how many threads to use; by default one for each core.
            scheduler: the address of a Dask scheduler, whose workers then do the matching.

        Returns:
            The open cases, best first, each with `ids`, `score`, `agreed` and `plot()`.

        Raises:
            RidgematchError: if the gallery cannot be written, as it keeps what was found.

        Example:
            >>> [case.ids for case in gallery.review()]
            [('north-0001', 'south-0007')]
        """
        result = review(self._gallery, jobs, scheduler)
        warn(result.notices)
        return result.cases

    def join(self, keep: str, other: str) -> None:
        """Make one id of two, in one transaction. Every template keeps its position and its date.

        Args:
            keep: the id that stays.
            other: the id that goes. Later merges add its new prints to `keep`.

        Raises:
            RidgematchError: if either id is unknown, or if they are the same.

        Example:
            >>> gallery.join("north-0001", "south-0007")
        """
        warn(decisions.join(self._gallery, keep, other)[1])

    def keep_apart(self, *ids: str) -> None:
        """Record that these ids are different people, which closes their case.

        A review shows two of them again only if more of their fingers come to agree.

        Args:
            ids: two or more; each is kept apart from each of the others.

        Raises:
            RidgematchError: if an id is unknown, or if fewer than two are given.

        Example:
            >>> gallery.keep_apart(*case.ids)
        """
        decisions.keep_apart(self._gallery, ids)

    def rename(self, old: str, new: str) -> None:
        """Give an id another name. Its dates and its cases stay, and later merges follow it.

        Args:
            old: the id as it is.
            new: a name that no id has.

        Raises:
            RidgematchError: if `old` is unknown, or with the code `id_taken` if `new` is in use.

        Example:
            >>> gallery.rename("north-0001", "ann")
        """
        warn(decisions.rename(self._gallery, old, new))

    def merge(
        self, other: "Gallery | PathLike", prefix: str = "", *, key: str | bytes | None = None
    ) -> Merged:
        """Copy what is new in another gallery, and erase what that has erased since the last merge.

        What was erased, joined or renamed here stays so. An id that both have is merged only if
        its fingers confirm one person. The other gallery is not changed, and a merge that was
        interrupted can be repeated.

        Args:
            other: a `Gallery`, a file or `postgresql://...`.
            prefix: goes in front of each id that is new here.
            key: that of `other`, if it is given as a path and is encrypted.

        Returns:
            `added` and `removed`, which count templates, and `conflicts`, the ids left out.

        Raises:
            RidgematchError: if `other` cannot be opened, or is this gallery.

        Example:
            >>> gallery.merge("north.db", prefix="north-").added
            120
        """
        with (
            nullcontext(_INSIDE[other])
            if isinstance(other, Gallery)
            else closing(open_as_it_is(place_of(other), key, "key"))
        ) as source:
            done = merge(self._gallery, source, prefix)
        warn(done.notices)
        answer = Merged(done.added, done.removed, done.conflicts, worded(done.notices))
        return described(answer, as_json.of_merge(done, len(self), python_terms))

    def import_table(
        self,
        path: PathLike,
        *,
        rejects: PathLike | None = None,
        dpi: Dpi | None = None,
        raw: tuple[int, int] | None = None,
        m1: bool = False,
        capture: str | None = None,
        jobs: int | None = None,
    ) -> Imported:
        """Store the prints that a CSV table lists. A bad row is left out, and the rest go in.

        A template that its id has already is not stored again, so an import can be repeated.

        Args:
            path: a table with the columns `id`, and `file` or `template` (in base64 or hex), and
                optionally `finger` and `enrolled`.
            rejects: a CSV file to write the bad rows to, each with its reason.
            dpi, raw, m1, capture: as for `extract_template`.
            jobs: how many threads to use; by default one for each core.

        Returns:
            `added`, which counts templates, and `rejects`, each with `line`, `id` and `reason`.

        Raises:
            RidgematchError: if the table cannot be read, or lacks those columns.

        Example:
            >>> gallery.import_table("old-system.csv", rejects="rejects.csv").added
            1998
        """
        from .operations.registry.importing import Table, import_table

        kept: list[Notice] = []

        def tell(notices: Iterable[Notice]) -> None:
            warn(said := list(notices))
            kept.extend(said[: _MOST_KEPT - len(kept)])

        options = ReadOptions(dpi, raw, m1=m1, capture=capture)
        file = None if rejects is None else path_of(rejects, "rejects")
        done = import_table(
            self._gallery, Table(path_of(path, "a table")), file, options, tell, jobs=jobs
        )
        answer = Imported(done.added, done.rejects, worded(kept))
        return described(answer, as_json.of_import(done, len(self), kept, python_terms))

    def check(self) -> list[Line]:
        """A line for each damaged entry, and for damage to the file itself; none if all is well."""
        return list(worded(self._gallery.check()))

    def backup(self, path: PathLike, *, force: bool = False) -> None:
        """Copy the gallery, whole or not at all. Others may write meanwhile.

        `path` is a file or `postgresql://...`. The copy has the same key.
        """
        _check_switches(force=force)
        self._gallery.backup(place_of(path), force)

    def rekey(self, new_key: str | bytes) -> None:
        """Encrypt the gallery, or change its key, whole or not at all."""
        warn(self._gallery.rekey(new_key))

    def export(self, folder: PathLike) -> int:
        """Write every template into a new or empty folder, a subfolder an id; returns how many."""
        damage: list[Notice] = []
        count = export_entries(self._gallery.every_entry(damage), path_of(folder, "folder"))
        warn(damage + self._gallery.in_the_clear("the export"))
        return count

    def close(self) -> None:
        """Release the file and the memory."""
        self._gallery.close()

    def __len__(self) -> int:
        return self._gallery.count()

    def __contains__(self, id: object) -> bool:
        return isinstance(id, str) and bool(id) and self._gallery.count(id) > 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()


def _check_switches(**switches: object) -> None:
    """Any text is true, so `replace="no"` would erase."""
    for name, value in switches.items():
        if not (value is None or isinstance(value, int | np.bool_ | np.integer)):
            cause = f"{name} must be True or False, not {shown_value(value)}"
            raise RidgematchError(cause, code=Code.BAD_OPTION)


def _pairs(entries: Iterable[tuple[str, Source]]) -> Iterator[tuple[str, Source]]:
    """Refuse whatever else is given, such as the keys of a dict."""
    error = RidgematchError("entries must be pairs of an id and a print", code=Code.BAD_OPTION)
    if not isinstance(entries, Iterable):
        raise error
    for pair in entries:
        if isinstance(pair, str | bytes) or not isinstance(pair, Iterable):
            raise error
        if len(both := tuple(pair)) != 2:
            raise error
        yield cast("tuple[str, Source]", both)
