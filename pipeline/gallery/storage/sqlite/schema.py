"""The tables of a gallery, and the way to them from earlier versions. See docs/storage.md.

SQLite wipes what is deleted, but not the copies that it leaves behind when it moves rows between
pages. So a row with personal data starts with a page of zeros. That pushes the data onto overflow
pages, which are never moved, and are wiped whole.
"""

import sqlite3
from collections.abc import Iterable
from contextlib import suppress

from ....errors import RidgematchError
from ....notices import Code, Notice
from ..seal import Checksums, Content
from .connection import flaws_of, pragma, transaction
from .journal import start_history

APPLICATION_ID = int.from_bytes(b"RMGL")
VERSION = 4
BLANK = 0  # the version of a file with nothing in it
PAGE_SIZE = 1024  # of a new file; small, since each row wastes one page

_DETAILS = "details BLOB NOT NULL DEFAULT x''"
_ROW_TABLES = (
    f"""CREATE TABLE prints (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        has_ridges INTEGER NOT NULL,
        id_hash INTEGER NOT NULL,
        checksum BLOB NOT NULL,
        padding BLOB NOT NULL,
        id BLOB NOT NULL,
        template BLOB NOT NULL,
        {_DETAILS})""",
    "CREATE INDEX prints_by_id_hash ON prints (id_hash)",
    "CREATE INDEX prints_by_number ON prints (number, has_ridges)",
    """CREATE TABLE search_keys (
        number INTEGER NOT NULL REFERENCES prints ON DELETE CASCADE,
        with_ridges INTEGER NOT NULL,
        checksum INTEGER NOT NULL,
        padding BLOB NOT NULL,
        keys BLOB NOT NULL,
        PRIMARY KEY (number, with_ridges))""",
    "CREATE TABLE changes (serial INTEGER PRIMARY KEY, token INTEGER NOT NULL, removed INTEGER)",
    "INSERT INTO changes VALUES (NULL, random(), NULL)",
)
_SINCE_VERSION_3 = (
    "CREATE TABLE seal (record BLOB NOT NULL)",
    """CREATE TABLE failures (
        tag INTEGER PRIMARY KEY, in_a_row INTEGER NOT NULL, last REAL NOT NULL)""",
    """CREATE TABLE key_blocks (
        run INTEGER NOT NULL,
        with_ridges INTEGER NOT NULL,
        checksum INTEGER NOT NULL,
        padding BLOB NOT NULL,
        keys BLOB NOT NULL,
        PRIMARY KEY (run, with_ridges))""",
)
_SINCE_VERSION_4 = (
    """CREATE TABLE marks (
        mark INTEGER PRIMARY KEY,
        person INTEGER NOT NULL,
        number INTEGER NOT NULL,
        hops INTEGER NOT NULL,
        seen INTEGER NOT NULL,
        checksum INTEGER NOT NULL)""",
    "CREATE INDEX marks_by_person ON marks (person)",
    "CREATE INDEX marks_by_number ON marks (number)",
    "CREATE TABLE notes (name INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, note BLOB NOT NULL)",
)
_HEADER = f"PRAGMA application_id = {APPLICATION_ID}", f"PRAGMA user_version = {VERSION}"
_TABLES = _ROW_TABLES + _SINCE_VERSION_3 + _SINCE_VERSION_4 + _HEADER
_LACKING = {2: _SINCE_VERSION_3 + _SINCE_VERSION_4, 3: _SINCE_VERSION_4}
REBUILT = "search_keys", "prints", "marks", "notes"  # in an order in which they can be dropped
OLD = "old_"  # in front of their names meanwhile
# Version 1 has no checksums, but its index holds a second copy of each id.
_OLD_ROWS = """SELECT number, has_ridges,
    CASE WHEN EXISTS (
        SELECT 1 FROM main.{table} INDEXED BY prints_by_id WHERE id = own.id AND number = own.number
    ) THEN id_hash(CAST(id AS BLOB)) ELSE -1 END AS id_hash,
    row_checksum(CAST(id AS BLOB), CAST(template AS BLOB)) AS checksum,
    zeroblob({padding}) AS padding, CAST(id AS BLOB) AS id, template, x'' AS details
    FROM main.{table} AS own NOT INDEXED"""


def initialise(db: sqlite3.Connection) -> None:
    """Make a blank file a gallery, unless another process just has."""
    db.execute(f"PRAGMA page_size = {PAGE_SIZE}")
    with transaction(db, "IMMEDIATE"):
        if version_of(db) == BLANK:
            start_history(db)
            _run(db, _TABLES)


def version_of(db: sqlite3.Connection) -> int:
    """Refuses a file that is no gallery, or a later release's."""
    application, version, changes = db.execute(
        "SELECT * FROM pragma_application_id, pragma_user_version, pragma_schema_version"
    ).fetchone()
    if application == version == changes == 0:
        return BLANK
    if application != APPLICATION_ID or version < 1:
        raise RidgematchError(
            "an SQLite file, but not a ridgematch gallery", code=Code.NOT_A_GALLERY
        )
    if version > VERSION:
        raise RidgematchError(
            f"gallery version {version} needs a newer ridgematch", code=Code.NEWER_GALLERY
        )
    return version


def migrate(db: sqlite3.Connection) -> list[Notice]:
    """Migrate in one transaction, unless the file is read-only or too damaged; return its flaws."""
    flaws: list[Notice] = []
    with suppress(sqlite3.OperationalError), transaction(db, "IMMEDIATE"):
        if (version := version_of(db)) == 2:
            db.execute(f"ALTER TABLE prints ADD COLUMN {_DETAILS}")
        if version in _LACKING:
            _run(db, _LACKING[version] + _HEADER)
        elif version == 1 and not (flaws := flaws_of(db)):
            _copy_version_1(db)
    remedy = "export what is left of it, or restore it from a backup"
    return [flaw._replace(remedy=remedy) for flaw in flaws]


def show_as_current(db: sqlite3.Connection, state: int) -> None:
    """Through temporary views. `state` stands in for the log of changes that version 1 lacks."""
    version = version_of(db)
    lacking = _LACKING[max(version, 2)]
    _run(db, (one.replace("CREATE", "CREATE TEMP") for one in lacking if "TABLE" in one))
    if version == 2:
        db.execute("CREATE TEMP VIEW prints AS SELECT *, x'' AS details FROM main.prints")
    if version > 1:
        return
    _define_functions(db)
    db.execute(f"CREATE TEMP VIEW prints AS {_OLD_ROWS.format(table='prints', padding=0)}")
    db.execute("CREATE TEMP TABLE search_keys (number, with_ridges, checksum, keys)")
    db.execute(f"CREATE TEMP VIEW changes AS SELECT 1 AS serial, {state} AS token, NULL AS removed")


def set_rows_aside(db: sqlite3.Connection, last: int) -> None:
    """Give them the prefix `OLD`, and make empty tables whose numbers go on from `last`."""
    indexes = "prints_by_id_hash", "prints_by_number", "marks_by_person", "marks_by_number"
    _run(db, ("DROP TABLE changes", *(f"DROP INDEX {name}" for name in indexes)))
    _run(db, (f"ALTER TABLE {name} RENAME TO {OLD}{name}" for name in reversed(REBUILT)))
    _run(db, _ROW_TABLES + _SINCE_VERSION_4)
    db.execute("INSERT INTO sqlite_sequence VALUES ('prints', ?)", (last,))


def _run(db: sqlite3.Connection, statements: Iterable[str]) -> None:
    for statement in statements:
        db.execute(statement)


def _copy_version_1(db: sqlite3.Connection) -> None:
    """The search keys are made again when they are needed."""
    _define_functions(db)
    _run(db, ("DROP TABLE search_keys", "ALTER TABLE prints RENAME TO old", *_TABLES))
    old_rows = _OLD_ROWS.format(table="old", padding=pragma(db, "page_size"))
    _run(db, (f"INSERT INTO prints {old_rows}", "DROP TABLE old"))


def _define_functions(db: sqlite3.Connection) -> None:
    seal = Checksums()

    def checksum(id: bytes | None, template: bytes | None) -> bytes:
        return seal.close_row(0, Content(id or b"", b"", template or b"")).checksum

    db.create_function("id_hash", 1, lambda id: seal.tag(id or b""), deterministic=True)
    db.create_function("row_checksum", 2, checksum, deterministic=True)
