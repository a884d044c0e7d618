"""The gallery's SQLite file. docs/formats.md gives its schema."""

import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import quote

from ..errors import RidgematchError, about

APPLICATION_ID = int.from_bytes(b"RMGL")
VERSION = 1
_PATIENCE = 120  # seconds to wait for another writer
_SCHEMA = (
    """CREATE TABLE prints (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        id BLOB NOT NULL,
        has_ridges INTEGER NOT NULL,
        template BLOB NOT NULL)""",
    "CREATE INDEX prints_by_id ON prints (id)",
    "CREATE INDEX prints_by_kind ON prints (has_ridges)",
    """CREATE TABLE search_keys (
        number INTEGER NOT NULL REFERENCES prints ON DELETE CASCADE,
        with_ridges INTEGER NOT NULL,
        edition INTEGER NOT NULL,
        keys BLOB NOT NULL,
        PRIMARY KEY (number, with_ridges))""",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
)
_SETTINGS = (
    "synchronous = EXTRA",
    "fullfsync = ON",  # on macOS, a plain sync stops at the drive's cache
    "secure_delete = ON",
    "foreign_keys = ON",
)
_SAVE_KEYS = "INSERT OR REPLACE INTO search_keys VALUES (?, ?, ?, ?)"


class Row(NamedTuple):
    """A template to store."""

    id: str
    template: bytes
    keys: dict[bool, bytes]  # with ridges and without; only without, if the template has none


class Store:
    """Every write is one transaction, on the disk before it returns."""

    def __init__(self, path: Path, create: bool) -> None:
        self.path = path
        with self._guarded():
            if path.is_dir():
                raise RidgematchError("is a folder, not a gallery")
            if create:
                with suppress(FileExistsError):
                    os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
            path.stat()
            self._db = sqlite3.connect(
                uri_of(path.resolve()),
                timeout=_PATIENCE,
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Release the file."""
        self._db.close()

    @contextmanager
    def transaction(self, kind: str = "DEFERRED") -> Iterator[None]:
        """Reads inside see one state of the file; writes happen together or not at all."""
        with self._guarded():
            self._db.execute(f"BEGIN {kind}")
            with self._db:
                yield

    def add(self, rows: Iterable[Row], edition: int) -> None:
        """Store all rows or none."""
        with self.transaction("IMMEDIATE"):
            for row in rows:
                values = _encoded(row.id), True in row.keys, row.template
                number = self._db.execute(
                    "INSERT INTO prints VALUES (NULL, ?, ?, ?)", values
                ).lastrowid
                self._db.executemany(
                    _SAVE_KEYS, [(number, kind, edition, keys) for kind, keys in row.keys.items()]
                )

    def remove(self, ids: Iterable[str]) -> int:
        """Erase the templates of all ids, or of none if one is unknown; returns how many."""
        removed = 0
        with self.transaction("IMMEDIATE"):
            for name in dict.fromkeys(ids):
                count = self._db.execute(
                    "DELETE FROM prints WHERE id = ?", (_encoded(name),)
                ).rowcount
                if not count:
                    raise RidgematchError(f"has no id {name!r}; nothing was removed")
                removed += count
        # `secure_delete` wipes the rows, but not copies that rebalancing left in spare page space.
        with self._guarded("the templates are removed, but rewriting the file failed: "):
            self._db.execute("VACUUM")
        return removed

    def ids(self) -> dict[str, int]:
        """Each id with its number of templates, in order of enrolment."""
        with self._guarded():
            rows = self._db.execute(
                "SELECT id, count(*) FROM prints GROUP BY id ORDER BY min(number)"
            )
            return {_decoded(name): count for name, count in rows}

    def count(self, up_to: int = 2**62) -> int:
        """How many templates there are, of those with a number `up_to`."""
        with self._guarded():
            query = "SELECT count(*) FROM prints INDEXED BY prints_by_kind WHERE number <= ?"
            return self._db.execute(query, (up_to,)).fetchone()[0]

    def entry(self, number: int) -> tuple[str, bytes]:
        """The id and the template of one row."""
        query = "SELECT id, template FROM prints WHERE number = ?"
        name, template = self._db.execute(query, (number,)).fetchone()
        return _decoded(name), template

    def templates(self, name: str) -> list[bytes]:
        """All that are stored under an id."""
        with self._guarded():
            query = "SELECT template FROM prints WHERE id = ? ORDER BY number"
            return [template for (template,) in self._db.execute(query, (_encoded(name),))]

    def keys(self, has_ridges: bool, with_ridges: bool, edition: int, after: int) -> sqlite3.Cursor:
        """Number and keys of the later rows of one kind; the keys are None if stale."""
        return self._db.execute(
            """SELECT p.number, k.keys FROM prints p LEFT JOIN search_keys k
               ON k.number = p.number AND k.with_ridges = ? AND k.edition = ?
               WHERE p.has_ridges = ? AND p.number > ? ORDER BY p.number""",
            (with_ridges, edition, has_ridges, after),
        )

    def save_keys(self, rows: list[tuple[int, bool, int, bytes]]) -> None:
        """Keep recomputed keys if the file can be written; they are only a cache."""
        with suppress(RidgematchError), self.transaction("IMMEDIATE"):
            self._db.executemany(_SAVE_KEYS, rows)

    def _prepare(self) -> None:
        with self._guarded():
            for setting in _SETTINGS:
                self._db.execute(f"PRAGMA {setting}")
            blank = self._is_blank()
        with self.transaction("IMMEDIATE" if blank else "DEFERRED"):
            if self._is_blank():
                self.path.chmod(0o600)
                for statement in _SCHEMA:
                    self._db.execute(statement)
            if self._pragma("application_id") != APPLICATION_ID:
                raise RidgematchError("an SQLite file, but not a ridgematch gallery")
            if self._pragma("user_version") > VERSION:
                raise RidgematchError(
                    f"gallery version {self._pragma('user_version')} needs a newer ridgematch"
                )

    def _is_blank(self) -> bool:
        return self._pragma("schema_version") == 0 and self._pragma("application_id") == 0

    def _pragma(self, name: str) -> int:
        return self._db.execute(f"PRAGMA {name}").fetchone()[0]

    @contextmanager
    def _guarded(self, preface: str = "") -> Iterator[None]:
        with about(self.path):
            try:
                yield
            except sqlite3.Error as error:
                foreign = getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB"
                raise RidgematchError(
                    preface + ("not a gallery" if foreign else str(error))
                ) from None


def uri_of(path: PurePath) -> str:
    """An absolute path for SQLite, which takes no host: a share is `file:////server/...`."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if text.startswith('/') else '/'}{text}?mode=rw"


def _encoded(name: str) -> bytes:
    """Bytes, because SQLite's text holds neither NUL nor the surrogates of odd file names."""
    if not isinstance(name, str) or not name:
        raise RidgematchError(f"an id must be text and not empty, not {name!r}")
    return name.encode(errors="surrogatepass")


def _decoded(name: bytes) -> str:
    return name.decode(errors="surrogatepass")
