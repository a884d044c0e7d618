"""A connection to the file, its transactions, and SQLite's errors as ours."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from ....errors import RidgematchError
from ....notices import Code, Notice
from ....notices.wording import shortened

_PATIENCE = 120  # seconds to wait for another writer
_OLDEST = (3, 16, 0)  # the first with pragmas as tables
_SETTINGS = (
    "synchronous = EXTRA",
    "fullfsync = ON",  # on macOS, a plain sync stops at the drive's cache
    "secure_delete = ON",
    "temp_store = MEMORY",  # the system's temporary folder may be off the encrypted volume
    "foreign_keys = ON",
    "cell_size_check = ON",
)


def uri_of(path: PurePath, access: str = "mode=rw") -> str:
    """An absolute path for SQLite, which takes no host: a share is `file:////server/...`."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if text.startswith('/') else '/'}{text}?{access}"


def connect(path: Path) -> sqlite3.Connection:
    """The file must exist."""
    uri = uri_of(path.resolve())
    return configured(sqlite3.connect(uri, timeout=_PATIENCE, isolation_level=None, uri=True))


def configured(db: sqlite3.Connection) -> sqlite3.Connection:
    """Give it our settings, and close it if that fails."""
    db.text_factory = bytes  # one flipped bit turns a blob into text
    try:
        _check_version()
        for setting in _SETTINGS:
            db.execute(f"PRAGMA {setting}")
    except BaseException:
        db.close()
        raise
    return db


@contextmanager
def transaction(db: sqlite3.Connection, kind: str) -> Iterator[None]:
    """`DEFERRED` to read, `IMMEDIATE` to write."""
    db.execute(f"BEGIN {kind}")
    try:
        yield
        if kind != "DEFERRED":
            db.commit()
    finally:
        db.rollback()


def pragma(db: sqlite3.Connection, name: str) -> int:
    """The value of one of SQLite's settings."""
    return db.execute(f"PRAGMA {name}").fetchone()[0]


def flaws_of(db: sqlite3.Connection) -> list[Notice]:
    """What SQLite finds wrong with the file's own structure."""
    try:
        lines = db.execute("PRAGMA main.integrity_check(3)")
        found = [line.decode(errors="replace") for (line,) in lines]
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        found = [str(error)]
    if found == ["ok"]:
        return []
    detail = shortened(found[0].splitlines()[-1])
    return [Notice(Code.DAMAGED_GALLERY, f"the file is damaged ({detail})")]


def is_damage(error: Exception) -> bool:
    """Tell damage from a full disk, a lock and the like."""
    name = getattr(error, "sqlite_errorname", "")
    return isinstance(error, UnicodeDecodeError) or name.startswith(
        ("SQLITE_CORRUPT", "SQLITE_ERROR", "SQLITE_TOOBIG")
    )


def own_error(error: Exception) -> RidgematchError:
    """Put SQLite's error into a user's words."""
    if isinstance(error, OSError):
        cause = (error.strerror or str(error)).lower()
        return RidgematchError(cause, code=Code.GALLERY_UNAVAILABLE)
    if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
        return RidgematchError("not a gallery", code=Code.NOT_A_GALLERY)
    if is_damage(error):
        return RidgematchError(
            f"the gallery is damaged ({shortened(repr(str(error)))})",
            code=Code.DAMAGED_GALLERY,
            remedy="restore it from a backup",
        )
    return RidgematchError(str(error), code=Code.GALLERY_UNAVAILABLE)


def _check_version() -> None:
    if sqlite3.sqlite_version_info < _OLDEST:
        ours, oldest = (".".join(map(str, one)) for one in (sqlite3.sqlite_version_info, _OLDEST))
        raise RidgematchError(
            f"this Python has SQLite {ours}, which is too old: a gallery needs {oldest}",
            code=Code.OLD_SQLITE,
            remedy="install a newer SQLite or Python; the gallery itself is not at fault",
        )
