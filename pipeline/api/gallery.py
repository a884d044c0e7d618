"""The gallery that a Python program holds."""

import dataclasses
from collections.abc import Iterable, Iterator
from contextlib import closing, nullcontext
from typing import Self, cast
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import RidgematchError, warn
from ..extract import Template
from ..gallery.engine import GalleryEngine, open_as_it_is, open_gallery
from ..gallery.entry_details import Details
from ..gallery.export import export_entries
from ..gallery.results import (
    Candidate,
    Duplicate,
    Enrolled,
    Enrolment,
    Identification,
    Imported,
    Merged,
    Verification,
)
from ..input.operating_point import OperatingPoint
from ..input.options import Dpi, ReadOptions
from ..input.sources import Source, Sources, each_given
from ..notices import Code, Line, Notice, python_terms, worded
from ..notices.wording import shown_value
from ..operations import as_json
from ..operations.enrolment.add import add
from ..operations.enrolment.enrol import enrol
from ..operations.enrolment.sitting import MIN_QUALITY
from ..operations.identify import duplicates, identify
from ..operations.registry import decisions
from ..operations.registry.cases import Case
from ..operations.registry.merge import merge
from ..operations.registry.review import review
from ..operations.verify import verify
from ..output.files import PathLike, path_of, place_of
from ..output.plain_data import described

_MOST_KEPT = 100  # warnings of an import, in its result
# For one gallery to merge another.
_INSIDE: "WeakKeyDictionary[Gallery, GalleryEngine]" = WeakKeyDictionary()


class Gallery:
    """Keep templates under ids, in an SQLite file, in a PostgreSQL database or in memory.

    Threads may share a gallery, and processes may share its store. `len()` counts templates.

    Parameters
    ----------
    path
        A file, `postgresql://...` or `:memory:`.
    create
        Whether to make the gallery if it is missing.
    key
        That of an encrypted gallery, or for a new one; `ridgematch gallery key` makes one.

    Raises
    ------
    RidgematchError
        If the store is out of reach or is no gallery, or the key is wrong.

    Examples
    --------
    >>> with rm.Gallery("people.db") as gallery:
    ...     gallery.add("ann", "samples/synthetic/101_1.png")
    ...     len(gallery), "ann" in gallery
    (1, True)
    """

    def __init__(
        self, path: PathLike, *, create: bool = True, key: str | bytes | None = None
    ) -> None:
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

        Parameters
        ----------
        id
            Whose print it is: any text that is not empty.
        captures
            Several of one finger; or slaps and cards, whose fingers all go in.
        finger
            The ISO position, of a finger or of a slap.
        min_quality
            From 0 to 100; a capture below it is left out.
        replace
            Whether to erase the id's earlier templates of these fingers, if anything is stored.
        unique
            Whether to store nothing if another id has one of the fingers.
        dpi, raw, view, m1, capture
            How to read the files, as for `extract_template`.

        Returns
        -------
        Enrolment
            What became of each capture. It is true if something was stored, and else its `code`
            says why not.

        Raises
        ------
        RidgematchError
            If a file cannot be read, or the gallery cannot be written.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> sitting = ["samples/synthetic/101_1.png", "samples/synthetic/101_2.png"]
        >>> gallery.enrol("ann", sitting, finger=2).fingers
        (2, 2)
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
        """Store a print unchecked. An id may have several; on return, the print is on disk.

        Parameters
        ----------
        id
            Whose print it is: any text that is not empty.
        source
            An image or a template, as for `extract_template`.
        dpi, raw, view, finger, m1, capture
            How to read the files, as for `extract_template`.
        replace
            Whether to erase all the id's earlier templates, in the same transaction.
        unique
            Whether to refuse a finger that another id has.

        Raises
        ------
        RidgematchError
            If the print is refused, or the gallery cannot be written.

        Warns
        -----
        RidgematchWarning
            If other fingers are erased, or the print contradicts the same labelled finger.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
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
        """Store many prints, all or none. This is far quicker than `add` for each.

        Parameters
        ----------
        entries
            Pairs of an id and a source.
        replace, unique
            As for `add`.
        dpi, raw, view, finger, m1, capture
            How to read the files, as for `extract_template`.

        Raises
        ------
        RidgematchError
            If any print is refused, or the gallery cannot be written.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add_all({"ann": "samples/synthetic/101_1.png"}.items())
        """
        _check_switches(replace=replace, unique=unique)
        prints = ((id, source, f"print of {shown_value(id)}") for id, source in _pairs(entries))
        options = ReadOptions(dpi, raw, view, m1, finger, capture=capture)
        add(self._gallery, prints, options, replace, unique, warn)

    def remove(self, *ids: str, finger: int | None = None) -> int:
        """Erase the templates of some ids.

        Parameters
        ----------
        *ids
            Those to erase.
        finger
            The only position to erase; by default all are.

        Returns
        -------
        int
            How many templates were erased.

        Raises
        ------
        RidgematchError
            If an id or the finger is unknown. Nothing is erased then.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.remove("ann")
        1
        """
        count, notices = self._gallery.remove(ids, finger)
        warn(notices)
        return count

    def ids(self) -> dict[str, int]:
        """Give each id with its number of templates, in the order of their enrolment."""
        ids, notices = self._gallery.ids()
        warn(notices)
        return ids

    def templates(self, id: str) -> list[Template]:
        """Give the templates of an id in the order of their storing; none if it is unknown."""
        entries, notices = self._gallery.entries_of(id)
        warn(notices)
        return [entry.template for entry in entries]

    def entries(self, id: str) -> list[Enrolled]:
        """List the templates of an id, with what is known of each.

        Parameters
        ----------
        id
            An unknown one has none.

        Returns
        -------
        list[Enrolled]
            Each has `template`, `finger`, `quality` and `enrolled`. The last is a time in UTC, or
            None if it was stored before dates were.
        """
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
        """Decide whether a print, or a list of them, is of the id that is claimed.

        Parameters
        ----------
        id
            The one that is claimed.
        probe
            A source as for `extract_template`, or a list of one person's.
        fmr
            The chance to accept of a false match in the whole attempt; 1e-4 by default.
        threshold
            Instead, the score that a match needs, however many templates the id has.
        matcher
            `default`, `paper` or a `PaperMatcher`.
        dpi, raw, view, finger, m1, capture
            How to read the files, as for `extract_template`.

        Returns
        -------
        Verification
            The decision, which is true only on a match.

        Raises
        ------
        RidgematchError
            If the id is unknown, or the probe shows no usable finger.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.verify("ann", "samples/synthetic/101_2.png").is_match
        True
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

        Parameters
        ----------
        probe
            A source as for `extract_template`, or a list of one person's.
        top
            How many ids to return.
        fmr
            The chance to accept of a false hit in the whole search; 1e-4 by default.
        threshold
            Instead, the score that a match needs, whatever the gallery's size.
        matcher
            `default`, `paper` or a `PaperMatcher`.
        dpi, raw, view, finger, m1, capture
            How to read the files, as for `extract_template`.
        jobs
            How many threads to use; by default one for each core.

        Returns
        -------
        Identification
            The best candidates. There are nearly always some, so it is true only if one matches.

        Raises
        ------
        RidgematchError
            If a file cannot be read or shows no usable finger, or an option is wrong.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> hits = gallery.identify("samples/synthetic/101_2.png")
        >>> hits[0].id if hits else None
        'ann'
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
        """Search for every template among all the others, to find ids that share a finger.

        Parameters
        ----------
        fmr
            The chance to accept of a false hit, for each template; 1e-4 by default.
        threshold
            The score that a pair needs, in place of `fmr`.
        matcher
            `default`, `paper` or a `PaperMatcher`.
        jobs
            How many threads to use; by default one for each core.
        scheduler
            The address of a Dask scheduler, whose workers then do the matching.

        Returns
        -------
        list[Duplicate]
            Tuples of two ids and their score, the best first. Each has the shared fingers as
            `agreed`.

        Raises
        ------
        RidgematchError
            If the gallery or the scheduler is out of reach.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.add("twice", "samples/synthetic/101_2.png")
        >>> gallery.duplicates()[0][:2]
        ('ann', 'twice')
        """
        result = duplicates(self._gallery, OperatingPoint(fmr, threshold, matcher), jobs, scheduler)
        warn(result.notices)
        return result.pairs

    def review(self, *, jobs: int | None = None, scheduler: str | None = None) -> list[Case]:
        """Find ids that seem to be one person's, and return the cases that are still undecided.

        Only the templates that are new since the last review are searched for, among all the
        others. A case stays open until `join`, `keep_apart` or `remove` settles it.

        Parameters
        ----------
        jobs
            How many threads to use; by default one for each core.
        scheduler
            The address of a Dask scheduler, whose workers then do the matching.

        Returns
        -------
        list[Case]
            The open cases, best first, each with `ids`, `score`, `agreed` and `plot()`.

        Raises
        ------
        RidgematchError
            If the gallery cannot be written, as it keeps what was found.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.add("twice", "samples/synthetic/101_2.png")
        >>> [case.ids for case in gallery.review()]
        [('ann', 'twice')]
        """
        result = review(self._gallery, jobs, scheduler)
        warn(result.notices)
        return result.cases

    def join(self, keep: str, other: str) -> None:
        """Make one id of two, in one transaction. Every template keeps its position and its date.

        Parameters
        ----------
        keep
            The id that stays.
        other
            The id that goes. Later merges add its new prints to `keep`.

        Raises
        ------
        RidgematchError
            If either id is unknown, or if they are the same.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.add("twice", "samples/synthetic/101_2.png")
        >>> gallery.join("ann", "twice")
        >>> gallery.ids()
        {'ann': 2}
        """
        warn(decisions.join(self._gallery, keep, other)[1])

    def keep_apart(self, *ids: str) -> None:
        """Record that these ids are different people, which closes their case.

        A review shows two of them again only if more of their fingers come to agree.

        Parameters
        ----------
        *ids
            Two or more; each is kept apart from each of the others.

        Raises
        ------
        RidgematchError
            If an id is unknown, or if fewer than two are given.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.add("twice", "samples/synthetic/101_2.png")
        >>> gallery.keep_apart(*gallery.review()[0].ids)
        >>> gallery.review()
        []
        """
        decisions.keep_apart(self._gallery, ids)

    def rename(self, old: str, new: str) -> None:
        """Give an id another name. Its dates and its cases stay, and later merges follow it.

        Parameters
        ----------
        old
            The id as it is.
        new
            A name that no id has.

        Raises
        ------
        RidgematchError
            If `old` is unknown, or with the code `id_taken` if `new` is in use.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> gallery.rename("ann", "0017")
        >>> gallery.ids()
        {'0017': 1}
        """
        warn(decisions.rename(self._gallery, old, new))

    def merge(
        self, other: "Gallery | PathLike", prefix: str = "", *, key: str | bytes | None = None
    ) -> Merged:
        """Copy what is new in another gallery, and erase what that has erased since the last merge.

        What was erased, joined or renamed here stays so. An id that both have is merged only if its
        fingers confirm one person. The other gallery is not changed, and a merge that was
        interrupted can be repeated.

        Parameters
        ----------
        other
            A `Gallery`, a file or `postgresql://...`.
        prefix
            Goes in front of each id that is new here.
        key
            That of `other`, if it is given as a path and is encrypted.

        Returns
        -------
        Merged
            `added` and `removed`, which count templates, and `conflicts`, the ids left out.

        Raises
        ------
        RidgematchError
            If `other` cannot be opened, or is this gallery.

        Examples
        --------
        >>> gallery = rm.Gallery(":memory:")
        >>> gallery.add("ann", "samples/synthetic/101_1.png")
        >>> rm.Gallery(":memory:").merge(gallery, prefix="north-").added
        1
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

        Parameters
        ----------
        path
            A table with the columns `id`, and `file` or `template` (in base64 or hex), and
            optionally `finger` and `enrolled`.
        rejects
            A CSV file to write the bad rows to, each with its reason.
        dpi, raw, m1, capture
            As for `extract_template`.
        jobs
            How many threads to use; by default one for each core.

        Returns
        -------
        Imported
            `added`, which counts templates, and `rejects`, each with `line`, `id` and `reason`.

        Raises
        ------
        RidgematchError
            If the table cannot be read, or lacks those columns.

        Examples
        --------
        >>> with open("old.csv", "w") as table:
        ...     print("id,file", "ann,samples/synthetic/101_1.png", sep="\\n", file=table)
        >>> rm.Gallery(":memory:").import_table("old.csv").added
        1
        """
        from ..operations.registry.importing import Table, import_table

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
        """Read everything, and give a line for each damaged entry or part of the file."""
        return list(worded(self._gallery.check()))

    def backup(self, path: PathLike, *, force: bool = False) -> None:
        """Copy the gallery, whole or not at all. Others may write meanwhile.

        Parameters
        ----------
        path
            A file or `postgresql://...`. The copy has the same key.
        force
            Whether to replace a gallery that is there.

        Raises
        ------
        RidgematchError
            If the place is taken, or cannot be written.
        """
        _check_switches(force=force)
        self._gallery.backup(place_of(path), force)

    def rekey(self, new_key: str | bytes) -> None:
        """Encrypt the gallery, or change its key, whole or not at all.

        Parameters
        ----------
        new_key
            One that `ridgematch gallery key` has made. Earlier backups keep the old one.

        Raises
        ------
        RidgematchError
            If that is no key, or the gallery cannot be written.
        """
        warn(self._gallery.rekey(new_key))

    def export(self, folder: PathLike) -> int:
        """Write every template into a folder, unencrypted, with a subfolder for each id.

        Parameters
        ----------
        folder
            A new or an empty one.

        Returns
        -------
        int
            How many templates were written.

        Raises
        ------
        RidgematchError
            If the folder holds something, or cannot be written.
        """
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
