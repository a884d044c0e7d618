"""What a write that did not finish leaves behind: a journal, and rows in free pages.

SQLite plays a dead writer's journal back onto whichever file has the name, so after a restore it
would destroy the restored file. To tell the two apart, each file starts its schema cookie at a
random number, and each write raises it. A journal holds the cookie from before its write.
"""

import secrets
import sqlite3
import struct
from contextlib import closing, suppress
from pathlib import Path

from ....errors import RidgematchError
from ....notices import Code
from ....notices.wording import printable
from .connection import connect, pragma, transaction, uri_of

_COMPANIONS = ("-journal", "-wal", "-shm")
_HEADER = struct.Struct(">8sI8xII")  # magic, records that follow, sector size, page size
_MAGIC = bytes.fromhex("d9d505f920a163d7")
_COOKIE = 40  # its place in the first page
_COOKIES = 2**31 - 1
_MOST_RAISE = 64  # in one write; a migration raises it with every statement
_MOST_CHANGES = 2048  # of the schema, in defensive mode; so many take a tenth of a second
_WIPED_AT_ONCE = 4096  # pages


def start_history(db: sqlite3.Connection) -> None:
    """Inside a transaction, for a new file or a copy, which no earlier journal fits."""
    if not _set_cookie(db, 1 + secrets.randbelow(_COOKIES // 2)):
        for _ in range(secrets.randbelow(_MOST_CHANGES)):
            _change_schema(db)


def mark_write(db: sqlite3.Connection) -> None:
    """First thing in a transaction, so that the cookie is the first thing in its journal."""
    if not _set_cookie(db, pragma(db, "schema_version") % _COOKIES + 1):
        _change_schema(db)


def recover(path: Path) -> None:
    """Undo a dead writer's work, if there is any; but never on another file than its own."""
    journal = _beside(path, "-journal")
    if not (journal.exists() and _would_be_played_back(path)):
        return
    if _is_of_another_file(journal, path):
        raise RidgematchError(
            f"{printable(journal)} was left by a crash of the file that lay here before, and would "
            "damage this one",
            code=Code.STALE_JOURNAL,
            remedy="if this file was restored from a backup, delete that journal",
        )
    with closing(connect(path)) as db:
        wipe_free_pages(db)


def has_companions(path: Path) -> bool:
    """Whether a journal or a log lies beside that name."""
    return any(_beside(path, suffix).exists() for suffix in _COMPANIONS)


def make_way(path: Path) -> None:
    """Prepare for another file to take this name. The one that has it stays sound until then."""
    if path.exists():
        with suppress(RidgematchError, sqlite3.Error):  # it may be anything
            recover(path)
            with closing(connect(path)) as db, transaction(db, "EXCLUSIVE"):
                pass  # a live writer has finished
    for suffix in _COMPANIONS:
        _beside(path, suffix).unlink(missing_ok=True)


def wipe_free_pages(db: sqlite3.Connection) -> None:
    """SQLite does not undo what a write put into those. So fill them all, and free them again."""
    with suppress(sqlite3.Error):  # there may be no room even for this
        if not pragma(db, "freelist_count"):
            return
        with transaction(db, "IMMEDIATE"):
            mark_write(db)
            fill_and_free(db)


def fill_and_free(db: sqlite3.Connection) -> None:
    """This runs inside a transaction."""
    db.execute("CREATE TABLE filler (zeros)")
    while free := min(pragma(db, "freelist_count"), _WIPED_AT_ONCE):
        length = free * (pragma(db, "page_size") - 4)  # four bytes lead to the next page
        db.execute("INSERT INTO filler VALUES (zeroblob(?))", (length,))
    db.execute("DROP TABLE filler")


def empty_log(db: sqlite3.Connection) -> bool:
    """Another tool may have switched the file to WAL, where old pages stay. False if they must."""
    db.execute("PRAGMA busy_timeout = 5000")
    return not pragma(db, "wal_checkpoint(TRUNCATE)")


def _set_cookie(db: sqlite3.Connection, cookie: int) -> bool:
    """False in SQLite's defensive mode, as on macOS, which ignores this without a word."""
    db.execute(f"PRAGMA schema_version = {cookie}")
    return pragma(db, "schema_version") == cookie


def _change_schema(db: sqlite3.Connection) -> None:
    """This raises the cookie by two in any mode."""
    db.execute("CREATE VIEW cookie AS SELECT 0")
    db.execute("DROP VIEW cookie")


def _beside(path: Path, suffix: str) -> Path:
    return Path(f"{path}{suffix}")


def _would_be_played_back(path: Path) -> bool:
    """Only SQLite knows whether the writer is dead, and tells a reader that may not write."""
    try:
        _cookie_of(path, "mode=ro")
    except sqlite3.Error as error:
        return error.sqlite_errorname == "SQLITE_READONLY_ROLLBACK"
    return False


def _is_of_another_file(journal: Path, path: Path) -> bool:
    """False where there is no telling."""
    with suppress(FileNotFoundError, sqlite3.Error):
        if (before := _cookie_in(journal)) is not None:
            return (_cookie_of(path, "immutable=1") - before) % _COOKIES > _MOST_RAISE
    return False


def _cookie_of(path: Path, access: str) -> int:
    """Through SQLite, since closing the file ourselves would release this process's locks."""
    with closing(sqlite3.connect(uri_of(path, access), timeout=0, uri=True)) as db:
        db.execute("PRAGMA writable_schema = ON")  # a half-written file may be too short
        return pragma(db, "schema_version")


def _cookie_in(journal: Path) -> int | None:
    """A journal has runs of records, each of a page's number, its old bytes and a checksum."""
    with journal.open("rb") as stream, suppress(struct.error):
        start = 0
        while True:
            stream.seek(start)
            magic, count, sector, page_size = _HEADER.unpack(stream.read(_HEADER.size))
            if magic != _MAGIC or not sector:
                break
            end = start + sector + count * (page_size + 8)
            for record in range(start + sector, end, page_size + 8):
                stream.seek(record)
                number, cookie = struct.unpack(f">I{_COOKIE}xI", stream.read(_COOKIE + 8))
                if number == 1:
                    return cookie
            start = -(-end // sector) * sector
    return None
