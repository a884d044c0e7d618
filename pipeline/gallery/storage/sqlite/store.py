"""The store that is whichever gallery lies at a path."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ....errors import RidgematchError, about
from ....notices import Code, Notice
from ....notices.wording import printable
from ....output.files import PRIVATE, drafting
from ....parallel.forks import uncut_by_forks
from . import journal, schema
from .connection import connect, own_error, pragma, transaction
from .queries import Queries

_COPIED_AT_ONCE = 4096  # pages, between which a signal is heard


class SqliteStore:
    """Every write is one transaction, on the disk before it returns. Threads take turns.

    Each transaction opens the file anew, since a connection would trust its cached pages even
    after a backup was copied over them.
    """

    def __init__(self, path: Path, create: bool, migrate: bool = True) -> None:
        self.name, self.is_current, self._may_migrate = printable(path), True, migrate
        self.flaws: list[Notice] = []
        self._place = path.absolute()  # the working folder may change
        self._unmigrated = 0  # when the file was last changed, if it then could not be migrated
        self._is_closed = False
        self._lock = threading.RLock()
        with self._guarded():
            if create and not path.exists():
                _create_file(path.resolve())
        with self._opened() as (_, version):
            if version == schema.BLANK and not create:
                raise _blank()

    @property
    def place(self) -> Path:
        return self._place.resolve()

    def is_blank(self) -> bool:
        """An empty file may also be a gallery that was cut, so reading it is an error."""
        with self._opened() as (_, version):
            return version == schema.BLANK

    @contextmanager
    def reading(self) -> Iterator[Queries]:
        with self._reading() as db:
            # Most pages are read only once, which is quickest through the same few buffers.
            db.execute("PRAGMA cache_size = 64")
            yield Queries(db, padding=0)

    @contextmanager
    def writing(self) -> Iterator[Queries]:
        with self._opened() as (db, version):
            if version == schema.BLANK:
                self._place.chmod(PRIVATE)
                schema.initialise(db)
            elif version < schema.VERSION:
                raise RidgematchError.of(self.flaws[0]) if self.flaws else _not_migrated(version)
            queries = Queries(db, padding=pragma(db, "page_size"))
            try:
                with transaction(db, "IMMEDIATE"):
                    journal.mark_write(db)
                    yield queries
            except BaseException:
                if queries.has_inserted:
                    journal.wipe_free_pages(db)
                raise
            if queries.has_deleted and not journal.empty_log(db):
                self.flaws = [_not_wiped()]

    def close(self) -> None:
        with uncut_by_forks(), self._lock:
            self._is_closed = True

    def copy_pages(self, draft: Path) -> None:
        """The draft is an empty file that nobody else knows of."""
        with self._reading() as db, closing(connect(draft)) as copy:
            pragma(db, "main.schema_version")  # takes the lock
            copy.execute("PRAGMA journal_mode = OFF")  # a draft that fails is thrown away
            db.backup(copy, pages=_COPIED_AT_ONCE, progress=lambda *_: None)
        with self._guarded(), closing(connect(draft)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")  # again, if the source was in WAL mode
            journal.wipe_free_pages(copy)
            with transaction(copy, "IMMEDIATE"):
                journal.start_history(copy)

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with self._opened() as (db, version):
            if version == schema.BLANK:
                raise _blank()
            with transaction(db, "DEFERRED"):
                yield db

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Take this thread's turn, name the file in any error, and make SQLite's ours."""
        with uncut_by_forks(), self._lock, about(self.name):
            try:
                yield
            except (OSError, sqlite3.Error, UnicodeDecodeError) as error:
                raise own_error(error) from None

    @contextmanager
    def _opened(self) -> Iterator[tuple[sqlite3.Connection, int]]:
        """A connection that shows today's tables, and the version that the file has."""
        with self._guarded():
            if self._is_closed:
                raise RidgematchError("the gallery is closed", code=Code.GALLERY_CLOSED)
            path = self._place.resolve(strict=True)
            if path.is_dir():
                raise RidgematchError("is a folder, not a gallery", code=Code.NOT_A_GALLERY)
            if not os.access(path, os.R_OK):
                raise RidgematchError("permission denied", code=Code.GALLERY_UNAVAILABLE)
            journal.recover(path)
            with closing(connect(path)) as db:
                version = self._bring_up_to_date(db)
                self.is_current = version == schema.VERSION
                yield db, version

    def _bring_up_to_date(self, db: sqlite3.Connection) -> int:
        if (version := schema.version_of(db)) in (schema.BLANK, schema.VERSION):
            self.flaws = []
            return version
        if self._may_migrate and self._place.stat().st_ctime_ns != self._unmigrated:
            self.flaws = schema.migrate(db)
        if (version := schema.version_of(db)) < schema.VERSION:
            self._unmigrated = self._place.stat().st_ctime_ns
            schema.show_as_current(db, state=self._unmigrated)
        return version


def _create_file(path: Path) -> None:
    """It appears whole, so that an empty file is never one that is just being made."""
    try:
        with drafting(path, False, PRIVATE) as draft:
            with closing(connect(draft)) as db:
                schema.initialise(db)
            if journal.has_companions(path) and not path.exists():
                journal.make_way(path)
    except RidgematchError as error:
        if error.code != Code.FILE_EXISTS:  # another process was quicker
            raise


def _blank() -> RidgematchError:
    return RidgematchError(
        "the file is empty, so no gallery",
        code=Code.NOT_A_GALLERY,
        remedy="if it was one, restore it from a backup",
    )


def _not_migrated(version: int) -> RidgematchError:
    return RidgematchError(
        f"version {version} must be migrated to be written, and the file is read-only, locked or "
        "on a full disk",
        code=Code.GALLERY_UNAVAILABLE,
    )


def _not_wiped() -> Notice:
    return Notice(
        Code.NOT_WIPED,
        "it is in WAL mode and another program is reading it, so the removed templates are still "
        "in its files",
        "close that program, and they are wiped",
    )
