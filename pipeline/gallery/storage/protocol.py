"""What a gallery needs of a store. A store moves bytes, and never looks inside them.

A row's number is not used again within one history. A restore or a new seal starts another.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from ...notices import Notice

RUN = 256  # rows whose keys are also kept as one block; the first run is of numbers 1 to 256

_Numbers = TypeVar("_Numbers", int, np.ndarray)


class Row(NamedTuple):
    """An id and its template, sealed. What is read back may be damaged in any way."""

    tag: int  # stands for the id, where the store looks rows up
    checksum: bytes
    id: bytes
    template: bytes
    details: bytes = b""


class Label(NamedTuple):
    """All that it takes to tell whose a row is."""

    number: int
    tag: int
    id: bytes
    details: bytes
    has_ridges: bool = True


class Keys(NamedTuple):
    """The search keys of a row, sealed. They are a cache, and can be made again."""

    checksum: int
    keys: bytes


class Stored(NamedTuple):
    """All that a store keeps of an entry."""

    number: int
    has_ridges: bool
    row: Row
    keys: dict[bool, Keys]  # with ridges and without, as far as there are any


class Mark(NamedTuple):
    """What a gallery remembers of an entry, even an erased one. It names nobody."""

    mark: int  # is the entry's own in every gallery that it is merged into
    person: int  # is shared by the entries of one id, and is the mark of one that the id had
    number: int  # of its row; 0 if it has none
    hops: int = 0  # merges by which it came here
    seen: int = -1  # the most hops with which the source of a merge has had it
    checksum: int = 0


MarkField = Literal["mark", "person", "number"]
BELOW_ALL_MARKS = -(2**63)


class Failures(NamedTuple):
    """Attempts that failed in a row."""

    in_a_row: int = 0
    last: float = 0.0  # seconds since 1970


class Changes(NamedTuple):
    """What has been committed since a stamp."""

    stamp: Any  # of this state; only the store can read it
    added: Callable[[bool], np.ndarray]  # rising numbers, of the rows with a ridge map or without
    removed: list[int] | None  # None if the stamp was unknown; then all rows count as added
    relabelled: Sequence[int] = ()  # rows that were put under another id

    @classmethod
    def logged(cls, stamp: Any, added: Callable[[bool], np.ndarray], log: list[int]) -> "Changes":
        """A log has the number of a row that was removed, and the negative of one relabelled."""
        return cls(stamp, added, [n for n in log if n > 0], [-n for n in log if n < 0])


def run_of(number: _Numbers) -> _Numbers:
    """Give the run that a row belongs to, or that of each row of an array."""
    return (number - 1) // RUN


def numbers_in(listed: bytes | str | None) -> np.ndarray:
    """Parse text with commas, in which a database hands over many numbers soonest."""
    return np.sort(np.fromstring(listed or "", np.int64, sep=","), kind="stable")


class Transaction(Protocol):
    """One state of a store."""

    def count(self) -> int:
        """How many rows there are."""

    def count_tags(self) -> int:
        """How many different ones the rows have."""

    def seal_record(self) -> bytes:
        """What tells how the rows are sealed; empty if they are in the clear."""

    def failures(self, tag: int) -> Failures:
        """Read the failed attempts of whoever has that tag."""

    def numbers(self, after: int = 0, most: int | None = None) -> list[tuple[int, bool]]:
        """List in rising order each row's number, and whether its template has a ridge map."""

    def with_ridges(self, numbers: Sequence[int]) -> set[int]:
        """Give those of these rows whose templates have a ridge map."""

    def labels(self, tag: int | None = None) -> list[Label]:
        """List in rising order those of the rows with that tag, or of all."""

    def labels_at(self, numbers: Sequence[int]) -> list[Label]:
        """List the labels of those of these rows that are there."""

    def rows(self, numbers: Sequence[int]) -> dict[int, Row]:
        """Give those of the rows that can be read."""

    def keys(self, numbers: Sequence[int], with_ridges: bool) -> dict[int, Keys]:
        """Give those of the keys that are there and can be read."""

    def block(self, run: int, with_ridges: bool) -> Keys | None:
        """Give that run's block, if it is there and can be read."""

    def marks(self, field: MarkField, values: Sequence[int]) -> list[Mark]:
        """Give those that have one of these values in that field."""

    def marks_after(self, mark: int, most: int, only_erased: bool) -> list[Mark]:
        """The next so many, in rising order."""

    def notes(self) -> dict[int, Keys]:
        """What reviews have found, by name. Each is sealed as search keys are."""

    def changes_since(self, stamp: Any) -> Changes:
        """The stamp may be None, or one of another store's history."""

    def flaws(self) -> list[Notice]:
        """What a thorough look finds wrong with the store's own structure."""

    def new_number(self) -> int:
        """Give the number for the next row."""

    def insert(self, entries: Sequence[Stored]) -> None:
        """Their numbers are new ones, or while rebuilding those that they had."""

    def update(self, number: int, row: Row) -> None:
        """Put the same template under another id. Its number and its keys stay."""

    def save_marks(self, marks: Sequence[Mark]) -> None:
        """Each takes the place of any with the same `mark`."""

    def save_note(self, name: int, note: Keys | None) -> None:
        """A note of None deletes it."""

    def save_keys(self, number: int, with_ridges: bool, keys: Keys) -> None:
        """Save them, unless the row has gone."""

    def save_block(self, run: int, with_ridges: bool, keys: Keys) -> None:
        """It replaces any block that the run had."""

    def delete(self, numbers: Sequence[int]) -> None:
        """Erase these rows, their keys and the blocks of their runs."""

    def save_failures(self, tag: int, failures: Failures) -> None:
        """A count of zero leaves no record."""

    def rebuilding(self, seal_record: bytes, last: int) -> AbstractContextManager["Transaction"]:
        """Start again with no rows. Inside, the old ones can be read; then they are wiped.

        The numbers up to `last` stay used.
        """


class Store(Protocol):
    """Threads may share one. Each error that it raises, or lets through, starts with its name."""

    @property
    def name(self) -> str:
        """What messages call the store."""

    @property
    def place(self) -> object:
        """It is equal for two stores that are known to be one."""

    @property
    def is_current(self) -> bool:
        """Whether the latest transaction found it to be of today's version."""

    @property
    def flaws(self) -> list[Notice]:
        """What the latest transaction found wrong, or could not do."""

    def is_blank(self) -> bool:
        """Whether it has yet to become a gallery, which the first write makes it."""

    def reading(self) -> AbstractContextManager[Transaction]:
        """Reads inside see one state."""

    def writing(self) -> AbstractContextManager[Transaction]:
        """Writes inside last together or not at all, and other writers wait."""

    def close(self) -> None:
        """Any later call is an error."""
