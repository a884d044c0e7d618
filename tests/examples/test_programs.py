"""The programs in examples/ do what they say, against a real service or a simulated module."""

import json
import os
import runpy
import struct
import subprocess

import numpy as np
import pytest

from tests.helpers import IMPOSTOR, MATE, PRINT, ROOT, grey_of, program, sql
from tests.pipeline.service.server import TOKEN

EXAMPLES = ROOT / "examples"
pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


@pytest.mark.parametrize(
    ("runner", "file"), [("node", "client.mjs"), ("php", "client.php"), ("java", "Client.java")]
)
def test_a_client_enrols_and_verifies(server, runner, file):
    address = {"RIDGEMATCH_URL": f"http://127.0.0.1:{server.port}", "no_proxy": "127.0.0.1"}
    environment, id = os.environ | address | {"RIDGEMATCH_TOKEN": TOKEN}, f'{runner} "match": true'
    own, mate = (ROOT / f"samples/synthetic/106_{number}.png" for number in (1, 2))

    def call(*arguments):
        command = [program(runner), EXAMPLES / "clients" / file, *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert call("enrol", id, own).returncode == 0
    same, other = call("verify", id, mate), call("verify", id, IMPOSTOR)
    assert (same.returncode, json.loads(same.stdout)["match"], other.returncode) == (0, True, 1)
    assert server.post("remove", id=id) == (200, {"removed": 1})
    unknown = call("verify", id, mate)
    assert (unknown.returncode, "unknown_id" in unknown.stderr) == (2, True)


def test_the_time_clock_notes_only_those_who_match(tmp_path):
    database = tmp_path / "clock.db"
    client = runpy.run_path(str(EXAMPLES / "flask_app.py"))["create_app"](database).test_client()

    def post(path, file):
        return client.post(f"/employees/{path}", data={"print": file.open("rb")}).status_code

    assert post("7/fingers", PRINT) == 201
    assert [post("7/arrivals", file) for file in (MATE, IMPOSTOR, ROOT / "LICENSE")] == [
        201,
        403,
        422,
    ]
    assert post("8/arrivals", MATE) == 404
    assert sql(database, "SELECT employee FROM arrivals") == [("7",)]


class SimulatedModule:
    """Stands in for the serial line to an R307, on which a finger arrives at the second try."""

    def __init__(self, stem):
        pixels = grey_of(stem)[48:336, 16:272].ravel() >> 4
        self.image = (pixels[::2] << 4 | pixels[1::2]).astype(np.uint8).tobytes()
        self.unread, self.statuses = bytearray(), [0, 2]

    def write(self, packet):
        command = {1: "take", 10: "upload", 15: "describe"}.get(packet[9])
        status = self.statuses.pop() if command == "take" else 0
        self.send(7, bytes([status]) + bytes(16 * (command == "describe")))
        for start in range(0, len(self.image), 128) if command == "upload" else ():
            self.send(8 if start + 128 == len(self.image) else 2, self.image[start : start + 128])

    def send(self, kind, content):
        body = struct.pack(">BH", kind, len(content) + 2) + content
        self.unread += b"\xef\x01\xff\xff\xff\xff" + body + struct.pack(">H", sum(body) % 2**16)

    def read(self, count):
        content, self.unread[:count] = bytes(self.unread[:count]), b""
        return content

    def __enter__(self):
        return self

    def __exit__(self, *_):
        assert not self.unread


def test_the_module_s_image_is_enrolled_and_found(tmp_path, monkeypatch, capsys):
    main = runpy.run_path(str(EXAMPLES / "r307.py"))["main"]
    monkeypatch.setattr("serial.Serial", lambda stem, *_, **__: SimulatedModule(stem))
    gallery = tmp_path / "people.db"
    assert [main("101_1", gallery, "7"), main("101_2", gallery), main("104_1", gallery)] == [
        0,
        0,
        1,
    ]
    assert "Hello, 7." in capsys.readouterr().out
