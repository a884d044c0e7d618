"""The connection to whichever gallery is at a path, and its transactions."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from ...errors import Fault, RidgematchError, about, shortened
from ...output.files import PRIVATE, TakenError, drafting
from . import schema

_PATIENCE = 120  # seconds to wait for another writer
_SETTINGS = (
    "synchronous = EXTRA",
    "fullfsync = ON",  # on macOS, a plain sync stops at the drive's cache
    "secure_delete = ON",
    "temp_store = MEMORY",  # the system's temporary folder may be off the encrypted volume
    "foreign_keys = ON",
    "cell_size_check = ON",
)
_BLANK = 0  # the version of a file with nothing in it


class Database:
    """Every write is one transaction, on the disk before it returns. One thread at a time."""

    def __init__(self, path: Path, create: bool) -> None:
        self.path, self.place = path, path.absolute()  # the working folder may change
        self._db: sqlite3.Connection | None = None
        self._is_closed = False
        self.flaws: list[str] = []  # that kept the file from being migrated
        with self.guarded():
            if create and not path.exists():
                _create_file(path.resolve())
            self._connect()
            if self.version == _BLANK and not create:
                self.close()
                raise _blank()

    @property
    def is_blank(self) -> bool:
        """An empty file becomes a gallery with the first write; it may be one that was cut."""
        with self.guarded():
            self._follow_path()
        return self.version == _BLANK

    def close(self) -> None:
        """Release the file."""
        self._is_closed = True
        self._disconnect()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """Reads inside see one state of the file."""
        with self.guarded():
            db = self._follow_path()
            if self.version == _BLANK:
                raise _blank()
            with _transaction(db, "DEFERRED"):
                yield db

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Writes inside happen together or not at all, and other writers wait."""
        with self.guarded():
            db = self._follow_path()
            if self.version == _BLANK:
                self.place.chmod(PRIVATE)
                _initialise(db)
                db = self._connect()
            if self.version < schema.VERSION:
                raise _storage_error(
                    [
                        *self.flaws,
                        "version 1 must be migrated to be written, and the file is read-only, "
                        "locked or on a full disk",
                    ][0]
                )
            with _transaction(db, "IMMEDIATE"):
                yield db

    def copy_to(self, path: Path) -> None:
        """One state of the file, whatever others are writing."""
        with self.reading() as db, closing(_open(path)) as copy:
            _pragma(db, "main.schema_version")  # takes the lock
            db.backup(copy)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Name the file in any error, and make SQLite's ours."""
        with about(self.path):
            try:
                yield
            except OSError as error:
                raise _storage_error((error.strerror or str(error)).lower()) from None
            except (sqlite3.Error, UnicodeDecodeError) as error:
                raise _storage_error(_cause_of(error)) from None

    def _follow_path(self) -> sqlite3.Connection:
        """A file that was replaced, cut or migrated since the last call is opened again."""
        if self._is_closed:
            raise RidgematchError("the gallery is closed")
        if (
            self._db is None
            or _identity(self.place) != self._identity
            or _pragma(self._db, "user_version") != self.version
        ):
            return self._connect()
        return self._db

    def _connect(self) -> sqlite3.Connection:
        self._disconnect()
        self._identity = _identity(self.place)
        if self.place.is_dir():
            raise RidgematchError("is a folder, not a gallery")
        if not os.access(self.place, os.R_OK):
            raise _storage_error("permission denied")
        db = _open(self.place)
        try:
            self.version, self.flaws = _version_of(db), []
            if self.version == 1:
                self.flaws = _migrate(db)
                self.version = _version_of(db)
            if self.version == 1:
                schema.show_as_current(db)
            self.page_size = _pragma(db, "page_size")
        except BaseException:
            db.close()
            raise
        self._db = db
        return db

    def _disconnect(self) -> None:
        if self._db:
            self._db.close()
        self._db = None


def flaws_of(db: sqlite3.Connection) -> list[str]:
    """What SQLite finds wrong with the file's own structure."""
    try:
        found = [
            line.decode(errors="replace")
            for (line,) in db.execute("PRAGMA main.integrity_check(3)")
        ]
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        found = [str(error)]
    return (
        [] if found == ["ok"] else [f"the file is damaged ({shortened(found[0].splitlines()[-1])})"]
    )


def is_damage(error: Exception) -> bool:
    """As opposed to a full disk, a lock and the like."""
    name = getattr(error, "sqlite_errorname", "")
    return isinstance(error, UnicodeDecodeError) or name.startswith(
        ("SQLITE_CORRUPT", "SQLITE_ERROR", "SQLITE_TOOBIG")
    )


def _cause_of(error: Exception) -> str:
    """In a user's words."""
    if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
        return "not a gallery"
    if is_damage(error):
        return f"the gallery is damaged ({shortened(repr(str(error)))}); restore it from a backup"
    return str(error)


def uri_of(path: PurePath) -> str:
    """An absolute path for SQLite, which takes no host: a share is `file:////server/...`."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if text.startswith('/') else '/'}{text}?mode=rw"


def _open(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(
        uri_of(path.resolve()),
        timeout=_PATIENCE,
        isolation_level=None,
        check_same_thread=False,
        uri=True,
    )
    db.text_factory = bytes  # one flipped bit turns a blob into text
    try:
        for setting in _SETTINGS:
            db.execute(f"PRAGMA {setting}")
    except BaseException:
        db.close()
        raise
    return db


def _create_file(path: Path) -> None:
    """It appears whole, so that an empty file is never one that is just being made."""
    with suppress(TakenError), drafting(path, False, PRIVATE) as draft, closing(_open(draft)) as db:
        _initialise(db)


def _initialise(db: sqlite3.Connection) -> None:
    db.execute(f"PRAGMA page_size = {schema.PAGE_SIZE}")
    with _transaction(db, "IMMEDIATE"):
        if _version_of(db) == _BLANK:
            schema.create(db)


def _migrate(db: sqlite3.Connection) -> list[str]:
    """Migrate version 1 if it can be written. A damaged file is left, and its flaws returned."""
    with suppress(sqlite3.OperationalError), _transaction(db, "IMMEDIATE"):
        if _version_of(db) == 1:
            if flaws := flaws_of(db):
                return [f"{flaws[0]}; export what is left of it, or restore it from a backup"]
            schema.migrate(db, _pragma(db, "page_size"))
    return []


def _version_of(db: sqlite3.Connection) -> int:
    application, version, changes = db.execute(
        "SELECT * FROM pragma_application_id, pragma_user_version, pragma_schema_version"
    ).fetchone()
    if application == version == changes == 0:
        return _BLANK
    if application != schema.APPLICATION_ID or version < 1:
        raise _storage_error("an SQLite file, but not a ridgematch gallery")
    if version > schema.VERSION:
        raise _storage_error(f"gallery version {version} needs a newer ridgematch")
    return version


@contextmanager
def _transaction(db: sqlite3.Connection, kind: str) -> Iterator[None]:
    db.execute(f"BEGIN {kind}")
    try:
        yield
        if kind != "DEFERRED":
            db.commit()
    finally:
        db.rollback()


def _pragma(db: sqlite3.Connection, name: str) -> int:
    return db.execute(f"PRAGMA {name}").fetchone()[0]


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def _storage_error(cause: str) -> RidgematchError:
    return RidgematchError(cause, fault=Fault.STORAGE)


def _blank() -> RidgematchError:
    return _storage_error(
        "the file is empty, so no gallery; if it was one, restore it from a backup"
    )
