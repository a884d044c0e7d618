"""The tables of a gallery. They are those of an SQLite file, without its padding."""

from psycopg import Connection

VERSION = 4
REBUILT = "prints", "search_keys", "marks", "notes"
OLD = "pg_temp.ridgematch_old_"  # in front of the names of their copies meanwhile
_MAKING = int.from_bytes(b"RMGL")  # an advisory lock

NEW_HISTORY = "INSERT INTO ridgematch_changes VALUES (1, (random() * 9e18)::bigint, NULL)"
_VERSION_3 = """
    CREATE TABLE ridgematch_prints (
        number bigint PRIMARY KEY,
        has_ridges boolean NOT NULL,
        id_hash bigint NOT NULL,
        checksum bytea NOT NULL,
        id bytea NOT NULL,
        template bytea NOT NULL,
        details bytea NOT NULL);
    CREATE INDEX ON ridgematch_prints (id_hash);
    CREATE TABLE ridgematch_search_keys (
        number bigint NOT NULL REFERENCES ridgematch_prints ON DELETE CASCADE,
        with_ridges boolean NOT NULL,
        checksum bigint NOT NULL,
        keys bytea NOT NULL,
        PRIMARY KEY (number, with_ridges));
    CREATE TABLE ridgematch_gallery (
        version integer NOT NULL, seal bytea NOT NULL, last_number bigint NOT NULL);
    INSERT INTO ridgematch_gallery VALUES (3, '', 0);
    CREATE TABLE ridgematch_changes (
        serial bigint PRIMARY KEY, token bigint NOT NULL, removed bigint);
    CREATE TABLE ridgematch_key_blocks (
        run bigint NOT NULL,
        with_ridges boolean NOT NULL,
        checksum bigint NOT NULL,
        keys bytea NOT NULL,
        PRIMARY KEY (run, with_ridges));
    ALTER TABLE ridgematch_key_blocks ALTER keys SET STORAGE EXTERNAL;
    CREATE TABLE ridgematch_failures (
        tag bigint PRIMARY KEY, in_a_row integer NOT NULL, last double precision NOT NULL);
"""
# A table without a primary key cannot be updated while it is published for replication.
_SINCE_VERSION_4 = """
    ALTER TABLE ridgematch_gallery ADD PRIMARY KEY (version);
    UPDATE ridgematch_gallery SET version = 4;
    CREATE TABLE ridgematch_marks (
        mark bigint PRIMARY KEY,
        person bigint NOT NULL,
        number bigint NOT NULL,
        hops integer NOT NULL,
        seen integer NOT NULL,
        checksum bigint NOT NULL);
    CREATE INDEX ON ridgematch_marks (person);
    CREATE INDEX ON ridgematch_marks (number, mark);
    CREATE TABLE ridgematch_notes (
        name bigint PRIMARY KEY, checksum bigint NOT NULL, note bytea NOT NULL);
"""
_IN_THE_SAME_SCHEMA = """
    SELECT set_config('search_path', relnamespace::regnamespace::text, true)
    FROM pg_class WHERE oid = 'ridgematch_gallery'::regclass;
"""
# The new tables get the owner and the grants of the old, or a service's role would be locked out.
_WITH_THE_SAME_RIGHTS = """
    DO $$ DECLARE name text; one record; BEGIN
        FOREACH name IN ARRAY ARRAY['ridgematch_marks', 'ridgematch_notes'] LOOP
            EXECUTE format('ALTER TABLE %I OWNER TO %s', name,
                (SELECT relowner::regrole FROM pg_class WHERE oid = 'ridgematch_prints'::regclass));
            FOR one IN SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl)
                WHERE oid IN ('ridgematch_prints'::regclass, 'ridgematch_search_keys'::regclass)
            LOOP
                EXECUTE format('GRANT %s ON %I TO %s', one.privilege_type, name,
                    CASE one.grantee WHEN 0 THEN 'PUBLIC' ELSE one.grantee::regrole::text END);
            END LOOP;
        END LOOP;
    END $$;
"""


def create_if_missing(db: Connection) -> None:
    """Several services may start at once."""
    with db.transaction():
        db.execute("SELECT pg_advisory_xact_lock(%s)", (_MAKING,))
        query = (
            "SELECT FROM pg_class WHERE relname = 'ridgematch_gallery' AND pg_table_is_visible(oid)"
        )
        if not db.execute(query).rowcount:
            db.execute(_VERSION_3 + _SINCE_VERSION_4 + NEW_HISTORY)


def migrate(db: Connection) -> None:
    """Migrate from version 3, inside a writer's transaction. Only the owner of the tables can."""
    db.execute(_IN_THE_SAME_SCHEMA + _SINCE_VERSION_4 + _WITH_THE_SAME_RIGHTS)
