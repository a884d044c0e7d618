"""What is read from the tables and written to them, inside one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from psycopg import Connection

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

STATE = """SELECT version, seal, last_number, serial, token FROM ridgematch_gallery,
    (SELECT * FROM ridgematch_changes ORDER BY serial DESC LIMIT 1) AS latest"""


class State(NamedTuple):
    """What every transaction learns as it begins."""

    version: int
    seal: bytes
    last_number: int
    serial: int  # of the last change
    token: int  # which is random, and tells histories apart


class Queries:
    """The `Transaction` of a database. Writers hold one lock, so they commit in their order."""

    def __init__(self, db: Connection, state: State, prefix: str = "ridgematch_") -> None:
        self._db, self._state, self._last_number = db, state, state.last_number
        self._prints, self._keys = f"{prefix}prints", f"{prefix}search_keys"
        self._marks, self._notes = f"{prefix}marks", f"{prefix}notes"
        self._has_inserted = False
        self.is_current = state.version == schema.VERSION

    def count(self) -> int:
        return self._all("SELECT count(*) FROM ridgematch_prints")[0][0]

    def count_tags(self) -> int:
        return self._all("SELECT count(DISTINCT id_hash) FROM ridgematch_prints")[0][0]

    def seal_record(self) -> bytes:
        return self._state.seal

    def failures(self, tag: int) -> Failures:
        found = self._all("SELECT in_a_row, last FROM ridgematch_failures WHERE tag = %s", tag)
        return Failures(*found[0]) if found else Failures()

    def numbers(self, after: int = 0, most: int | None = None) -> list[tuple[int, bool]]:
        query = (
            f"SELECT number, has_ridges FROM {self._prints} WHERE number > %s ORDER BY 1 LIMIT %s"
        )
        return self._all(query, after, most)

    def with_ridges(self, numbers: Sequence[int]) -> set[int]:
        query = (
            "SELECT number FROM ridgematch_prints WHERE number = ANY(%s::bigint[]) AND has_ridges"
        )
        return {number for (number,) in self._all(query, _array(numbers))}

    def labels(self, tag: int | None = None) -> list[Label]:
        return self._labels("") if tag is None else self._labels("WHERE id_hash = %s", tag)

    def labels_at(self, numbers: Sequence[int]) -> list[Label]:
        return self._labels("WHERE number = ANY(%s::bigint[])", _array(numbers))

    def rows(self, numbers: Sequence[int]) -> dict[int, Row]:
        query = f"""SELECT number, id_hash, checksum, id, template, details FROM {self._prints}
            WHERE number = ANY(%s::bigint[])"""
        return {number: Row(*row) for number, *row in self._all(query, _array(numbers))}

    def keys(self, numbers: Sequence[int], with_ridges: bool) -> dict[int, Keys]:
        query = f"""SELECT number, checksum, keys FROM {self._keys}
            WHERE number = ANY(%s::bigint[]) AND with_ridges = %s"""
        return {n: Keys(*keys) for n, *keys in self._all(query, _array(numbers), with_ridges)}

    def block(self, run: int, with_ridges: bool) -> Keys | None:
        query = (
            "SELECT checksum, keys FROM ridgematch_key_blocks WHERE run = %s AND with_ridges = %s"
        )
        found = self._all(query, run, with_ridges)
        return Keys(*found[0]) if found else None

    def marks(self, field: MarkField, values: Sequence[int]) -> list[Mark]:
        return self._marks_where(f"{field} = ANY(%s::bigint[])", _array(values))

    def marks_after(self, mark: int, most: int, only_erased: bool) -> list[Mark]:
        erased = "number = 0 AND" if only_erased else ""
        return self._marks_where(f"{erased} mark > %s ORDER BY mark LIMIT %s", mark, most)

    def notes(self) -> dict[int, Keys]:
        found = self._all(f"SELECT * FROM {self._notes}") if self.is_current else []
        return {name: Keys(*note) for name, *note in found}

    def changes_since(self, stamp: State | None) -> Changes:
        if stamp == self._state:
            return Changes(stamp, lambda _: numbers_in(None), [])
        query = "SELECT token, removed FROM ridgematch_changes WHERE serial >= %s ORDER BY serial"
        lines = self._all(query, stamp.serial) if stamp else []
        if not (stamp and lines and lines[0][0] == stamp.token):
            return Changes(self._state, partial(self._numbers_after, 0), None)
        log = [number for _, number in lines[1:] if number is not None]
        return Changes.logged(self._state, partial(self._numbers_after, stamp.last_number), log)

    def flaws(self) -> list[Notice]:
        """The server looks after its own pages."""
        return []

    def new_number(self) -> int:
        return self._last_number + 1

    def insert(self, entries: Sequence[Stored]) -> None:
        self._has_inserted |= bool(entries)
        self._last_number = max([self._last_number, *(one.number for one in entries)])
        self._db.cursor().executemany(
            "INSERT INTO ridgematch_prints VALUES (%s, %s, %s, %s, %b, %b, %b)",
            [(one.number, one.has_ridges, *one.row) for one in entries],
        )
        self._db.cursor().executemany(
            "INSERT INTO ridgematch_search_keys VALUES (%s, %s, %s, %b)",
            [(one.number, kind, *keys) for one in entries for kind, keys in one.keys.items()],
        )

    def update(self, number: int, row: Row) -> None:
        query = """UPDATE ridgematch_prints
            SET (id_hash, checksum, id, template, details) = (%s, %b, %b, %b, %b)
            WHERE number = %s"""
        self._db.execute(query, (*row, number))
        self._log(-number)

    def save_marks(self, marks: Sequence[Mark]) -> None:
        query = f"""INSERT INTO ridgematch_marks
            SELECT * FROM unnest({", ".join(["%s::bigint[]"] * len(Mark._fields))})
            ON CONFLICT (mark) DO UPDATE SET (person, number, hops, seen, checksum)
            = (excluded.person, excluded.number, excluded.hops, excluded.seen, excluded.checksum)"""
        if latest := {one.mark: one for one in marks}.values():
            self._db.execute(query, [_array(column) for column in zip(*latest, strict=True)])

    def save_note(self, name: int, note: Keys | None) -> None:
        self._db.execute("DELETE FROM ridgematch_notes WHERE name = %s", (name,))
        if note:
            self._db.execute("INSERT INTO ridgematch_notes VALUES (%s, %s, %b)", (name, *note))

    def save_keys(self, number: int, with_ridges: bool, keys: Keys) -> None:
        query = """INSERT INTO ridgematch_search_keys
            SELECT number, %s, %s, %b FROM ridgematch_prints WHERE number = %s
            ON CONFLICT (number, with_ridges)
            DO UPDATE SET checksum = excluded.checksum, keys = excluded.keys"""
        self._db.execute(query, (with_ridges, *keys, number))

    def save_block(self, run: int, with_ridges: bool, keys: Keys) -> None:
        query = """INSERT INTO ridgematch_key_blocks VALUES (%s, %s, %s, %b)
            ON CONFLICT (run, with_ridges)
            DO UPDATE SET checksum = excluded.checksum, keys = excluded.keys"""
        self._db.execute(query, (run, with_ridges, *keys))

    def delete(self, numbers: Sequence[int]) -> None:
        query = "DELETE FROM ridgematch_prints WHERE number = ANY(%s::bigint[])"
        self._db.execute(query, (_array(numbers),))
        query = "DELETE FROM ridgematch_key_blocks WHERE run = ANY(%s::bigint[])"
        self._db.execute(query, (_array(list(map(run_of, numbers))),))
        for number in numbers:
            self._log(number)

    def save_failures(self, tag: int, failures: Failures) -> None:
        self._db.execute("DELETE FROM ridgematch_failures WHERE tag = %s", (tag,))
        if failures.in_a_row:
            self._db.execute(
                "INSERT INTO ridgematch_failures VALUES (%s, %s, %s)", (tag, *failures)
            )

    @contextmanager
    def rebuilding(self, seal_record: bytes, last: int) -> Iterator["Queries"]:
        """The tables themselves stay, and with them their grants and their publications.

        Readers wait, as one that began earlier would find the tables empty.
        """
        self._db.execute("LOCK ridgematch_gallery IN ACCESS EXCLUSIVE MODE")
        for name in schema.REBUILT:
            self._db.execute(f"""
                CREATE TEMP TABLE {schema.OLD}{name} (LIKE ridgematch_{name} INCLUDING INDEXES)
                    ON COMMIT DROP;
                INSERT INTO {schema.OLD}{name} SELECT * FROM ridgematch_{name}""")
        emptied = (*schema.REBUILT, "changes", "failures", "key_blocks")
        self._db.execute(f"""TRUNCATE {", ".join(f"ridgematch_{name}" for name in emptied)};
            {schema.NEW_HISTORY}""")
        self._last_number = max(self._last_number, last)
        query = "UPDATE ridgematch_gallery SET seal = %s, last_number = %s"
        self._db.execute(query, (seal_record, self._last_number))
        yield Queries(self._db, self._state, schema.OLD)

    def finish(self) -> None:
        """Last thing before a commit."""
        if self._has_inserted:
            self._db.execute("UPDATE ridgematch_gallery SET last_number = %s", (self._last_number,))
            self._log(None)

    def _all(self, query: str, *values: object) -> list[Any]:
        return self._db.execute(query, values, binary=True).fetchall()

    def _labels(self, chosen: str, *values: object) -> list[Label]:
        query = f"""SELECT number, id_hash, id, details, has_ridges
            FROM ridgematch_prints {chosen} ORDER BY 1"""
        return list(map(Label._make, self._all(query, *values)))

    def _marks_where(self, condition: str, *values: object) -> list[Mark]:
        query = f"SELECT * FROM {self._marks} WHERE {condition}"
        return list(map(Mark._make, self._all(query, *values))) if self.is_current else []

    def _numbers_after(self, last: int, has_ridges: bool) -> np.ndarray:
        query = """SELECT string_agg(number::text, ',') FROM ridgematch_prints
            WHERE number > %s AND has_ridges = %s"""
        return numbers_in(self._all(query, last, has_ridges)[0][0])

    def _log(self, removed: int | None) -> None:
        query = """INSERT INTO ridgematch_changes
            SELECT max(serial) + 1, (random() * 9e18)::bigint, %s FROM ridgematch_changes"""
        self._db.execute(query, (removed,))


def _array(numbers: Sequence[int]) -> str:
    """Pass it as text, which is far quicker than psycopg's way with a list."""
    return "{" + ",".join(map(str, numbers)) + "}"
