"""What is read from a gallery's tables and written to them, inside one transaction."""

import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

from ...errors import Fault, RidgematchError, shown_value
from .database import flaws_of, is_damage
from .rows import (
    Entry,
    NewRow,
    StoredRow,
    are_sound,
    decoded_id,
    encoded_id,
    entry_of,
    id_hash,
    keys_checksum,
    row_checksum,
)

Item = TypeVar("Item")
Result = TypeVar("Result")

_ID = "CAST(ifnull(id, '') AS BLOB)"


class Stamp(NamedTuple):
    """One line of the log of changes. Its random token tells one history from another."""

    serial: int
    token: int


class Store:
    """A damaged row costs only itself: it is passed over, and noted in `damage`."""

    def __init__(self, db: sqlite3.Connection, page_size: int) -> None:
        self._db, self._page_size = db, page_size
        self.damage: list[str] = []

    def count(self) -> int:
        """How many templates there are."""
        return self._db.execute("SELECT count(*) FROM prints").fetchone()[0]

    def ids(self) -> dict[str, int]:
        """Each id with its number of templates, in order of enrolment."""
        counts: Counter[str] = Counter()
        for number, stored_hash, name in self._db.execute(
            f"SELECT number, id_hash, {_ID} FROM prints ORDER BY number"
        ).fetchall():
            if id_hash(name) == stored_hash:
                counts[decoded_id(name)] += 1
            else:
                self.entries([number])
        return dict(counts)

    def numbers(self, after: int, most: int = -1) -> list[tuple[int, bool]]:
        """The number of each later row, and whether its template has a ridge map."""
        query = """SELECT number, has_ridges IS NOT 0 FROM prints
            WHERE number > ? AND typeof(number) = 'integer' ORDER BY number LIMIT ?"""
        return self._db.execute(query, (after, most)).fetchall()

    def numbers_of(self, id: str) -> list[int]:
        """The rows enrolled under an id, those whose id is damaged included."""
        name = encoded_id(id)
        rows = self._db.execute(
            f"SELECT number, {_ID} FROM prints WHERE id_hash = ? ORDER BY number", (id_hash(name),)
        )
        return [
            number for number, found in rows if found == name or id_hash(found) != id_hash(name)
        ]

    def entries(self, numbers: Iterable[int]) -> list[Entry]:
        """Those of these rows that are sound."""
        return self.decoded(self.rows(numbers))

    def rows(self, numbers: Iterable[int]) -> list[StoredRow]:
        """Those of these rows that can be read, still to be decoded."""
        return self._each(self._row, numbers)

    def decoded(self, rows: Iterable[StoredRow]) -> list[Entry]:
        """The entries of those that are sound. This needs no transaction."""
        return self._each(entry_of, rows)

    def flaws(self) -> list[str]:
        """Of the file as a whole."""
        return flaws_of(self._db)

    def keys(self, with_ridges: bool, first: int, last: int) -> dict[int, bytes]:
        """The search keys of a run of rows, as far as they are sound and of today's descriptors."""
        query = (
            "SELECT number, checksum, keys FROM search_keys WHERE number BETWEEN ? AND ? AND "
            "with_ridges = ?"
        )
        try:
            rows = self._db.execute(query, (first, last, with_ridges)).fetchall()
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            return {}
        return {
            number: keys
            for number, checksum, keys in rows
            if isinstance(number, int)
            and isinstance(keys, bytes)
            and are_sound(number, keys, checksum)
        }

    def changes_since(self, stamp: Stamp | None) -> tuple[Stamp | None, list[int] | None]:
        """The latest stamp, and the rows removed since this one; None if it is of another file."""
        latest = self._db.execute(
            "SELECT serial, token FROM changes ORDER BY serial DESC LIMIT 1"
        ).fetchone()
        query = "SELECT serial, token, removed FROM changes WHERE serial >= ? ORDER BY serial"
        since = self._db.execute(query, stamp[:1]).fetchall() if stamp else []
        removed = [number for *_, number in since[1:] if isinstance(number, int)]
        return latest and Stamp(*latest), removed if since and since[0][:2] == stamp else None

    def insert(self, rows: Iterable[NewRow]) -> Iterator[NewRow]:
        """Yields those that it stores; a template that its id has already is not stored again."""
        known: dict[str, set[object]] = {}
        for row in rows:
            if row.id not in known:
                known[row.id] = {entry.template for entry in self.entries(self.numbers_of(row.id))}
            if row.template not in known[row.id]:
                known[row.id].add(row.template)
                self._insert(row)
                yield row
        self._log([None])

    def remove(self, id: str) -> int:
        """Erase the templates of an id; returns how many."""
        numbers = self.numbers_of(id) or self._damaged_numbers_of(id)
        if not numbers:
            raise RidgematchError(
                f"has no id {shown_value(id)}; nothing was removed", fault=Fault.UNKNOWN_ID
            )
        self.delete(numbers)
        return len(numbers)

    def delete(self, numbers: list[int]) -> None:
        """Erase these rows."""
        self._db.executemany(
            "DELETE FROM prints WHERE number = ?", [(number,) for number in numbers]
        )
        self._log(numbers)

    def save_keys(self, number: int, with_ridges: bool, keys: bytes) -> None:
        """For a row that is still there."""
        self._db.execute(
            "INSERT OR REPLACE INTO search_keys SELECT number, ?, ?, zeroblob(?), ? FROM prints "
            "WHERE number = ?",
            (with_ridges, keys_checksum(number, keys), self._page_size, keys, number),
        )

    def _insert(self, row: NewRow) -> None:
        name = encoded_id(row.id)
        number = self._db.execute(
            "INSERT INTO prints VALUES (NULL, ?, ?, ?, zeroblob(?), ?, ?)",
            (
                True in row.keys,
                id_hash(name),
                row_checksum(name, row.encoded),
                self._page_size,
                name,
                row.encoded,
            ),
        ).lastrowid
        for with_ridges, keys in row.keys.items():
            self.save_keys(number or 0, with_ridges, keys)

    def _each(self, read: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        found = []
        for item in items:
            try:
                found.append(read(item))
            except RidgematchError as error:
                self.damage.append(str(error))
        return found

    def _row(self, number: int) -> StoredRow:
        query = (
            f"SELECT id_hash, checksum, {_ID}, CAST(ifnull(template, '') AS BLOB) FROM prints "
            "WHERE number = ?"
        )
        try:
            row = self._db.execute(query, (number,)).fetchone()
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            row = None
        if row is None:
            raise RidgematchError(
                f"entry {number}{self._of_id(number)} is damaged: it cannot be read"
            )
        return StoredRow(number, *row)

    def _of_id(self, number: int) -> str:
        with suppress(sqlite3.DatabaseError):
            for (name,) in self._db.execute(
                f"SELECT {_ID} FROM prints WHERE number = ?", (number,)
            ):
                return f", of id {shown_value(decoded_id(name))},"
        return ""

    def _damaged_numbers_of(self, id: str) -> list[int]:
        """A row whose id was altered goes by the name that `check` shows, too."""
        rows = self._db.execute(f"SELECT number, {_ID} FROM prints")
        return [number for number, name in rows if decoded_id(name) == id]

    def _log(self, removed: Iterable[int | None]) -> None:
        self._db.executemany(
            "INSERT INTO changes VALUES (NULL, random(), ?)", [(number,) for number in removed]
        )
