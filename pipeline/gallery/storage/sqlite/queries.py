"""What is read from the tables and written to them, inside one transaction."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ....notices import Notice
from ..protocol import (
    Changes,
    Failures,
    Keys,
    Label,
    Mark,
    MarkField,
    Row,
    Stored,
    numbers_in,
    run_of,
)
from . import schema
from .connection import flaws_of, is_damage
from .journal import fill_and_free

_IS_NUMBERED = "typeof(number) = 'integer'"


class _Stamp(NamedTuple):
    logged: tuple[int, int] | None  # the last change; its random token tells histories apart
    highest: int  # of the rows so far; with one writer at a time, later rows have higher numbers


class Queries:
    """The `Transaction` of an SQLite file. A damaged page costs only the rows on it."""

    def __init__(self, db: sqlite3.Connection, padding: int, prefix: str = "") -> None:
        self._db, self._padding = db, padding
        self._prints, self._keys = f"{prefix}prints", f"{prefix}search_keys"
        self._marks, self._notes = f"{prefix}marks", f"{prefix}notes"
        self.has_inserted = self.has_deleted = False

    def count(self) -> int:
        return self._db.execute("SELECT count(*) FROM prints").fetchone()[0]

    def count_tags(self) -> int:
        return self._db.execute("SELECT count(DISTINCT id_hash) FROM prints").fetchone()[0]

    def seal_record(self) -> bytes:
        return b"".join(one for (one,) in self._db.execute(f"SELECT {_bytes('record')} FROM seal"))

    def failures(self, tag: int) -> Failures:
        query = "SELECT CAST(in_a_row AS INTEGER), CAST(last AS REAL) FROM failures WHERE tag = ?"
        return Failures(*self._db.execute(query, (tag,)).fetchone() or ())

    def numbers(self, after: int = 0, most: int | None = None) -> list[tuple[int, bool]]:
        query = f"""SELECT number, has_ridges IS NOT 0 FROM {self._prints}
            WHERE number > ? AND {_IS_NUMBERED} ORDER BY number LIMIT ?"""
        return self._db.execute(query, (after, most or -1)).fetchall()

    def with_ridges(self, numbers: Sequence[int]) -> set[int]:
        query = f"SELECT number FROM prints WHERE number IN ({_listed(numbers)}) AND has_ridges"
        return {number for (number,) in self._unless_damaged(query) or ()}

    def labels(self, tag: int | None = None) -> list[Label]:
        return self._labels("") if tag is None else self._labels("WHERE id_hash = ?", tag)

    def labels_at(self, numbers: Sequence[int]) -> list[Label]:
        return self._labels(f"WHERE number IN ({_listed(numbers)})")

    def rows(self, numbers: Sequence[int]) -> dict[int, Row]:
        """Where a template cannot be read, its id may still be."""
        whole = f"{_bytes('template')}, {_bytes('details')}"
        if (found := self._rows_at(numbers, whole)) is None:
            found = [
                row
                for one in numbers
                for row in self._rows_at([one], whole) or self._rows_at([one], "x'', x''") or ()
            ]
        return {row[0]: Row._make(row[1:]) for row in found}

    def keys(self, numbers: Sequence[int], with_ridges: bool) -> dict[int, Keys]:
        query = f"""SELECT number, checksum, keys FROM {self._keys}
            WHERE number IN ({_listed(numbers)}) AND with_ridges = ?"""
        found = self._unless_damaged(query, with_ridges) or ()
        return {n: Keys(checksum, keys) for n, checksum, keys in found if isinstance(keys, bytes)}

    def block(self, run: int, with_ridges: bool) -> Keys | None:
        query = "SELECT checksum, keys FROM key_blocks WHERE run = ? AND with_ridges = ?"
        found = self._unless_damaged(query, run, with_ridges)
        return Keys(*found[0]) if found and isinstance(found[0][1], bytes) else None

    def marks(self, field: MarkField, values: Sequence[int]) -> list[Mark]:
        return self._marks_where(f"{field} IN ({_listed(values)})")

    def marks_after(self, mark: int, most: int, only_erased: bool) -> list[Mark]:
        erased = "number = 0 AND" if only_erased else ""
        return self._marks_where(f"{erased} mark > ? ORDER BY mark LIMIT ?", mark, most)

    def notes(self) -> dict[int, Keys]:
        query = f"SELECT name, checksum, {_bytes('note')} FROM {self._notes}"
        return {name: Keys(*note) for name, *note in self._db.execute(query)}

    def changes_since(self, stamp: _Stamp | None) -> Changes:
        logged = self._db.execute("SELECT serial, token FROM changes ORDER BY serial DESC LIMIT 1")
        latest = logged.fetchone()  # None if damage has emptied the log, until the next change
        if stamp and stamp.logged == latest:
            return Changes(stamp, lambda _: numbers_in(None), [])
        log = self._logged_since(stamp.logged) if stamp and stamp.logged else None
        seen = stamp.highest if stamp and log is not None else 0
        highest = self._db.execute(
            f"SELECT number FROM prints WHERE {_IS_NUMBERED} ORDER BY number DESC LIMIT 1"
        )
        now = _Stamp(latest, max([seen, *(number for (number,) in highest)]))
        added = partial(self._numbers_after, seen)
        return Changes(now, added, None) if log is None else Changes.logged(now, added, log)

    def flaws(self) -> list[Notice]:
        return flaws_of(self._db)

    def new_number(self) -> int:
        query = """SELECT max(CAST(seq AS INTEGER)) FROM (SELECT seq FROM sqlite_sequence
            WHERE name = 'prints' UNION ALL SELECT max(number) FROM prints)"""
        return (self._db.execute(query).fetchone()[0] or 0) + 1

    def insert(self, entries: Sequence[Stored]) -> None:
        if entries and not self.has_inserted:
            self.has_inserted = True
            self._log([None])
        self._db.executemany(
            f"INSERT INTO prints VALUES (?, ?, ?, ?, zeroblob({self._padding}), ?, ?, ?)",
            [(one.number, one.has_ridges, *one.row) for one in entries],
        )
        self._db.executemany(
            f"INSERT OR REPLACE INTO search_keys VALUES (?, ?, ?, zeroblob({self._padding}), ?)",
            [(one.number, kind, *keys) for one in entries for kind, keys in one.keys.items()],
        )

    def update(self, number: int, row: Row) -> None:
        self.has_deleted = True  # the earlier id
        query = """UPDATE prints SET id_hash = ?, checksum = ?, id = ?, template = ?, details = ?
            WHERE number = ?"""
        self._db.execute(query, (*row, number))
        self._log([-number])

    def save_marks(self, marks: Sequence[Mark]) -> None:
        """They are random, and in their order each page of the table is visited only once."""
        query = "INSERT OR REPLACE INTO marks VALUES (?, ?, ?, ?, ?, ?)"
        self._db.executemany(query, sorted(marks, key=attrgetter("mark")))

    def save_note(self, name: int, note: Keys | None) -> None:
        self._db.execute("DELETE FROM notes WHERE name = ?", (name,))
        if note:
            self._db.execute("INSERT INTO notes VALUES (?, ?, ?)", (name, *note))

    def save_keys(self, number: int, with_ridges: bool, keys: Keys) -> None:
        self._db.execute(
            "INSERT OR REPLACE INTO search_keys SELECT number, ?, ?, zeroblob(?), ? FROM prints "
            "WHERE number = ?",
            (with_ridges, keys.checksum, self._padding, keys.keys, number),
        )

    def save_block(self, run: int, with_ridges: bool, keys: Keys) -> None:
        query = "INSERT OR REPLACE INTO key_blocks VALUES (?, ?, ?, zeroblob(?), ?)"
        self._db.execute(query, (run, with_ridges, keys.checksum, self._padding, keys.keys))

    def delete(self, numbers: Sequence[int]) -> None:
        self.has_deleted = True
        self._db.executemany("DELETE FROM prints WHERE number = ?", [(one,) for one in numbers])
        runs = {(run_of(number),) for number in numbers}
        self._db.executemany("DELETE FROM key_blocks WHERE run = ?", runs)
        self._log(numbers)

    def save_failures(self, tag: int, failures: Failures) -> None:
        self._db.execute("DELETE FROM failures WHERE tag = ?", (tag,))
        if failures.in_a_row:
            self._db.execute("INSERT INTO failures VALUES (?, ?, ?)", (tag, *failures))

    @contextmanager
    def rebuilding(self, seal_record: bytes, last: int) -> Iterator["Queries"]:
        self.has_inserted = self.has_deleted = True
        schema.set_rows_aside(self._db, last)
        for table in ("failures", "seal", "key_blocks"):
            self._db.execute(f"DELETE FROM {table}")
        self._db.execute("INSERT INTO seal VALUES (?)", (seal_record,))
        yield Queries(self._db, 0, schema.OLD)
        for table in schema.REBUILT:
            self._db.execute(f"DROP TABLE {schema.OLD}{table}")
        fill_and_free(self._db)

    def _rows_at(self, numbers: Sequence[int], contents: str) -> list[Any] | None:
        return self._unless_damaged(f"""SELECT number, id_hash, checksum, {_bytes("id")}, {contents}
            FROM {self._prints} WHERE number IN ({_listed(numbers)})""")

    def _labels(self, chosen: str, *values: int) -> list[Label]:
        """Where the details cannot be read, which lie behind the template, the id may still be."""
        query = f"""SELECT number, id_hash, {_bytes("id")}, {{}}, has_ridges IS NOT 0
            FROM prints {chosen} ORDER BY number"""
        if (found := self._unless_damaged(query.format(_bytes("details")), *values)) is None:
            found = self._db.execute(query.format("x''"), values).fetchall()
        return list(map(Label._make, found))

    def _marks_where(self, condition: str, *values: int) -> list[Mark]:
        columns = ", ".join(f"CAST(ifnull({name}, 0) AS INTEGER)" for name in Mark._fields)
        query = f"SELECT {columns} FROM {self._marks} WHERE {condition}"
        return list(map(Mark._make, self._db.execute(query, values)))

    def _logged_since(self, logged: tuple[int, int]) -> list[int] | None:
        query = "SELECT serial, token, removed FROM changes WHERE serial >= ? ORDER BY serial"
        lines = self._db.execute(query, logged[:1]).fetchall()
        if not lines or lines[0][:2] != logged:
            return None
        return [number for *_, number in lines[1:] if isinstance(number, int)]

    def _numbers_after(self, last: int, has_ridges: bool) -> np.ndarray:
        query = f"""SELECT group_concat(number) FROM prints
            WHERE number > ? AND (has_ridges IS NOT 0) = ? AND {_IS_NUMBERED}"""
        return numbers_in(self._db.execute(query, (last, has_ridges)).fetchone()[0])

    def _unless_damaged(self, query: str, *values: object) -> list[Any] | None:
        try:
            return self._db.execute(query, values).fetchall()
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            return None

    def _log(self, removed: Sequence[int | None]) -> None:
        self._db.executemany(
            "INSERT INTO changes VALUES (NULL, random(), ?)", [(number,) for number in removed]
        )


def _listed(numbers: Sequence[int]) -> str:
    """Pass them as text, since an older SQLite takes only 999 parameters."""
    return ",".join(map(str, numbers))


def _bytes(column: str) -> str:
    """Whatever damage has made of it."""
    return f"CAST(ifnull({column}, '') AS BLOB)"
