"""Two real services on one real PostgreSQL."""

import itertools
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path

import pytest

import ridgematch as rm
from benchmarks.support.postgres import PASSWORD, programs
from ridgematch.gallery.encryption_key import new_key
from tests.helpers import IMPOSTOR, MATE, PRINT, ROOT, SAMPLES, STORED, errors, run
from tests.pipeline.service.server import Server

KEY = new_key()


@pytest.fixture(scope="module")
def sites(postgres):
    address = postgres.new_database()
    with ThreadPoolExecutor(2) as starting:
        first, second = starting.map(lambda _: Server(address, "--max-failures", 2, key=KEY), "ab")
    with first, second:
        yield first, second


def test_racing_enrolments_leave_one_and_a_removal_holds_at_once(sites):
    def enrol(number):
        return sites[number % 2].post("enrol", id=f"racer {number}", prints=[PRINT])[1]["stored"]

    for _ in range(3):
        with ThreadPoolExecutor(8) as clients:
            stored = list(clients.map(enrol, range(8)))
        assert sum(stored) == 1
        assert all(site.post("identify", print=MATE)[1]["match"] for site in sites)
        sites[0].post("remove", id=(winner := f"racer {stored.index(1)}"))
        assert sites[1].post("verify", id=winner, print=MATE)[0] == 404
        assert not sites[1].post("identify", print=MATE)[1]["match"]


def test_failures_count_across_the_sites(sites):
    sites[0].post("enrol", id="ann", print=MATE)
    assert [site.post("verify", id="ann", print=IMPOSTOR)[0] for site in sites * 2] == [
        200,
        200,
        429,
        429,
    ]


def test_a_crash_of_the_database_and_of_a_service_lose_nothing_acknowledged(sites, postgres):
    acknowledged, answers, stop = [], [], threading.Event()

    def enrol(client):
        for number in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
            with suppress(OSError, HTTPException):
                id = f"{client}-{number}"
                answers.append(
                    answer := sites[client % 2].post("enrol", id=id, print=STORED / "version-1.rmt")
                )
                acknowledged.extend([id] * (answer[0] == 200))
            time.sleep(0.01)

    def wait_for_more():
        wanted = len(acknowledged) + 40
        assert any(len(acknowledged) >= wanted or time.sleep(0.1) for _ in range(600))

    with ThreadPoolExecutor(8) as clients:
        running = [clients.submit(enrol, client) for client in range(8)]
        try:
            wait_for_more()
            postgres.crash()
            assert sites[0].request("GET", "/health")[0] == 503
            postgres.start()
            wait_for_more()
            sites[1].process.kill()
            wait_for_more()
        finally:
            stop.set()
    assert not any(one.exception() for one in running)
    assert ({status for status, _ in answers}, PASSWORD in str(answers)) == ({200, 503}, False)
    with rm.Gallery(sites[0].gallery, key=KEY) as gallery:
        assert (set(gallery.ids()) >= set(acknowledged), gallery.check()) == (True, [])


def test_no_message_shows_the_password(postgres, tmp_path):
    address = postgres.new_database()
    results = [
        run("identify", address, PRINT),  # it holds no gallery yet
        run("gallery", "add", address, PRINT),
        run("gallery", "backup", address, tmp_path / "copy.db"),
        run("gallery", "backup", tmp_path / "copy.db", address),
        run("gallery", "remove", address, "nobody"),
        run("gallery", "list", address.replace(PASSWORD, f"{PASSWORD}!")),
        run("gallery", "list", address.replace(f":{PASSWORD}", "") + f"x?password={PASSWORD}"),
        run("gallery", "list", address.replace("postgresql", "postgresql+psycopg")),
        *(run("gallery", "list", address.replace("@", f"{odd}{PASSWORD}@")) for odd in "@/?%"),
    ]
    assert [len(errors(result)) for result in results] == [1, 0, 0] + [1] * 9
    assert not [result.output for result in results if PASSWORD in result.stdout + result.stderr]


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl and a shell")
def test_the_manual_s_deployment_gives_the_answers_shown(postgres, tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "samples/synthetic")
    page = (ROOT / "docs/organisation.md").read_text("utf-8")
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    with (
        socket.create_server(("127.0.0.1", 0)) as one,
        socket.create_server(("127.0.0.1", 0)) as two,
    ):
        ports = {"8001": one.getsockname()[1], "8002": two.getsockname()[1]}
    script = re.sub("800[12]", lambda found: str(ports[found[0]]), script)
    environment = os.environ | {
        "PATH": os.pathsep.join(
            map(str, (Path(sys.executable).parent, programs(), os.environ["PATH"]))
        ),
        "PGHOST": "127.0.0.1",
        "PGPORT": str(postgres.port),
        "PGUSER": "doors",
        "PGPASSWORD": PASSWORD,
        "no_proxy": "127.0.0.1",
    }
    command = ["bash", "-ec", "trap 'kill $(jobs -p) 2> /dev/null || true' EXIT\n" + script]
    output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True, timeout=240)
    shown = [
        re.escape(line).replace(r"\.\.\.", ".*") for line in re.findall(r"^# (.*)", script, re.M)
    ]
    assert len(shown) == 7
    assert re.fullmatch("\n".join(shown), output.strip()), output
