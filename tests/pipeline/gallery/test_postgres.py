"""PostgreSQL as organisations run it: behind a pooler, with roles, replicated, and on two hosts."""

import os
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

import ridgematch as rm
from benchmarks.support.postgres import PASSWORD, pgbouncer
from ridgematch.gallery.encryption_key import new_key
from ridgematch.gallery.storage.postgres.address import address_of
from tests.helpers import STORED, random_template
from tests.pipeline.gallery.released import assert_is_version_3, assert_is_version_4

ANN, BOB = random_template(0), random_template(1)


@pytest.fixture
def address(postgres):
    return postgres.new_database()


def execute(address, statements):
    with psycopg.connect(address, autocommit=True) as db:
        cursor = db.execute(statements)
        return cursor.description and cursor.fetchall()


def as_a_service(address):
    """The address for a new role, which may use the rows of today's tables and no more."""
    role = f"role_{address.rpartition('/')[2]}"
    execute(
        address,
        f"""CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}';
        GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}""",
    )
    return address.replace("doors", role)


@pytest.mark.skipif(not pgbouncer() and not os.environ.get("CI"), reason="needs pgbouncer")
def test_every_call_works_behind_pgbouncer(postgres, address):
    def work(number):
        gallery.add(id := str(number), template := random_template(number))
        assert all(gallery.verify(id, template) for _ in range(6)) and gallery.identify(template)
        return gallery.remove(id)

    with postgres.pooled(address) as pooled, rm.Gallery(pooled) as gallery:
        gallery.add("ann", random_template(99))
        for _ in range(2):
            with ThreadPoolExecutor(8) as clients:
                assert sum(clients.map(work, range(24))) == 24
            gallery.rekey(new_key())
        assert gallery.ids() == {"ann": 1}


def test_a_new_key_and_a_restore_keep_grants_and_publications(address, tmp_path):
    with rm.Gallery(address) as owner:
        service, key = as_a_service(address), new_key()
        execute(address, "CREATE PUBLICATION prints FOR TABLE ridgematch_prints")
        owner.add("ann", ANN)
        owner.rekey(key)
        owner.backup(tmp_path / "copy.db")
    with rm.Gallery(service, key=key) as gallery, rm.Gallery(tmp_path / "copy.db", key=key) as copy:
        gallery.add("bob", BOB)
        copy.backup(address, force=True)
        assert gallery.identify(ANN) and gallery.remove("ann") and not gallery.ids()
    assert execute(address, "SELECT tablename FROM pg_publication_tables") == [
        ("ridgematch_prints",)
    ]


@pytest.mark.parametrize("is_old", [False, True])
def test_every_table_can_be_published(address, is_old):
    if is_old:
        execute(address, (STORED / "version-3.sql").read_text())
    execute(address, "CREATE PUBLICATION everything FOR ALL TABLES")
    with rm.Gallery(address) as gallery:
        assert gallery.enrol("ann", ANN)
        gallery.rekey(new_key())
        assert gallery.remove("ann")


def test_version_3_is_read_by_a_service_and_migrated_by_its_owner(address):
    execute(address, (STORED / "version-3.sql").read_text())
    with rm.Gallery(as_a_service(address)) as service:
        assert_is_version_3(service)
        with pytest.raises(rm.RidgematchError, match="only the owner"):
            service.add("ann", ANN)
        rm.Gallery(address).close()
        assert_is_version_3(service)
        assert service.enrol("ann", ANN) and service.remove("whorl") == 2


def test_version_4_opens_whole(address):
    execute(address, (STORED / "version-4.sql").read_text())
    with rm.Gallery(address) as gallery:
        assert_is_version_4(gallery)


def test_waiting_writers_leave_connections_for_a_door(address):
    with rm.Gallery(address) as gallery, ThreadPoolExecutor(20) as desks:
        gallery.add("ann", ANN)
        with psycopg.connect(address) as other_site:
            other_site.execute("LOCK ridgematch_gallery IN EXCLUSIVE MODE")
            writes = [desks.submit(gallery.add, str(n), BOB) for n in range(20)]
            time.sleep(1)
            assert gallery.verify("ann", ANN) and not any(one.done() for one in writes)
        assert [one.result() for one in writes] == [None] * 20


def test_a_silent_first_host_is_passed_over(address):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        both = address.replace("@", f"@127.0.0.1:{silent.getsockname()[1]},")
        with rm.Gallery(f"{both}?connect_timeout=4") as gallery:
            assert gallery.enrol("ann", ANN) and gallery.verify("ann", ANN)


def test_dead_connections_cost_no_call(address):
    with rm.Gallery(address) as gallery:
        with ThreadPoolExecutor(8) as clients:
            list(clients.map(lambda _: len(gallery), range(50)))
        execute(
            address,
            """SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND pid <> pg_backend_pid()""",
        )
        assert gallery.enrol("ann", ANN)


@pytest.mark.parametrize("place", ["host/people", "host:5432", "[::1]:1,other/people", "/people"])
def test_a_parameter_may_hold_an_at_sign(place):
    name, parameters = address_of(f"postgresql://{place}?user=ann@example&password=s3@cret")
    assert (name, parameters["user"]) == (f"postgresql://{place}", "ann@example")


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("ann:s3cret@host/people?pgbouncer=true", "no connection parameter 'pgbouncer'"),
        ("host/people?password=s3cret%", "in the value of 'password'"),
        ("ann:s3cret/x?y=z@host/people", "in a password"),
    ],
)
def test_a_wrong_address_gets_its_true_cause(rest, cause):
    with pytest.raises(rm.RidgematchError, match=cause) as caught:
        address_of(f"postgresql://{rest}")
    assert "s3cret" not in str(caught.value)
