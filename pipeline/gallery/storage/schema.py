"""The tables of a gallery, and the way from version 1 to them. docs/storage.md describes both.

SQLite wipes what is deleted, but not the copies that it leaves behind when it moves rows between
pages. So a row with personal data starts with a page of zeros. That pushes the data onto overflow
pages, which are never moved, and are wiped whole.
"""

import sqlite3

from .rows import id_hash, row_checksum

APPLICATION_ID = int.from_bytes(b"RMGL")
VERSION = 2
PAGE_SIZE = 1024  # of a new file; small, since each row wastes one page

_TABLES = (
    """CREATE TABLE prints (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        has_ridges INTEGER NOT NULL,
        id_hash INTEGER NOT NULL,
        checksum BLOB NOT NULL,
        padding BLOB NOT NULL,
        id BLOB NOT NULL,
        template BLOB NOT NULL)""",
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
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
)
# Version 1 has no checksums, but its index holds a second copy of each id.
_OLD_ROWS = """SELECT number, has_ridges,
    CASE WHEN EXISTS (
        SELECT 1 FROM main.{table} INDEXED BY prints_by_id WHERE id = own.id AND number = own.number
    ) THEN id_hash(CAST(id AS BLOB)) ELSE -1 END AS id_hash,
    row_checksum(CAST(id AS BLOB), CAST(template AS BLOB)) AS checksum,
    zeroblob({padding}) AS padding, CAST(id AS BLOB) AS id, template
    FROM main.{table} AS own NOT INDEXED"""


def create(db: sqlite3.Connection) -> None:
    """Inside a transaction on a blank file."""
    for statement in _TABLES:
        db.execute(statement)


def migrate(db: sqlite3.Connection, page_size: int) -> None:
    """From version 1, inside a transaction. The search keys are made again when they are needed."""
    _define_functions(db)
    db.execute("DROP TABLE search_keys")
    db.execute("ALTER TABLE prints RENAME TO old")
    create(db)
    db.execute(f"INSERT INTO prints {_OLD_ROWS.format(table='old', padding=page_size)}")
    db.execute("DROP TABLE old")


def show_as_current(db: sqlite3.Connection) -> None:
    """Let a version 1 that cannot be migrated be read as version 2, through temporary views."""
    _define_functions(db)
    db.execute(f"CREATE TEMP VIEW prints AS {_OLD_ROWS.format(table='prints', padding=0)}")
    db.execute("CREATE TEMP TABLE search_keys (number, with_ridges, checksum, keys)")
    db.execute(
        "CREATE TEMP VIEW changes AS SELECT 1 AS serial, data_version AS token, NULL AS removed "
        "FROM pragma_data_version"
    )


def _define_functions(db: sqlite3.Connection) -> None:
    db.create_function("id_hash", 1, lambda name: id_hash(name or b""), deterministic=True)
    db.create_function(
        "row_checksum",
        2,
        lambda name, data: row_checksum(name or b"", data or b""),
        deterministic=True,
    )
