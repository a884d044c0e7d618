"""A copy of an encrypted gallery gives nothing away, and cannot be altered unnoticed."""

import os
import shutil
import subprocess
import sys
import time
import zlib

import pytest

import ridgematch as rm
from ridgematch.gallery.encryption_key import new_key
from tests.helpers import MATE, PRINT, STORED, codes_of, errors, random_template, run, sql

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")

KEY = new_key()
REKEY = """
import sys, ridgematch as rm
gallery = rm.Gallery(sys.argv[1], key=sys.argv[2])
print(flush=True)
gallery.rekey(sys.argv[3])
"""


@pytest.fixture
def secret(path):
    with rm.Gallery(path, key=KEY) as gallery:
        gallery.add_all([("ann", MATE), ("bob", random_template(0))])
        yield gallery


def pieces_of(path):
    """Of all that the rows hold, short enough that few are cut by a page's end."""
    rows = sql(path, "SELECT id, template FROM prints") + sql(path, "SELECT keys FROM search_keys")
    return [value[-40:-20] or value for row in rows for value in row]


def everything_in(folder):
    return b"".join(file.read_bytes() for file in folder.iterdir())


def test_rekey_leaves_no_old_bytes(path):
    with rm.Gallery(path) as gallery:
        gallery.add_all((f"person-{n}", random_template(n)) for n in range(150))
        hashes = [zlib.crc32(id.encode()).to_bytes(4) for id in gallery.ids()]
        for key in (KEY, new_key()):
            old = [piece for piece in pieces_of(path) if any(piece)]
            assert sum(piece in path.read_bytes() for piece in old) > 200
            gallery.remove(*list(gallery.ids())[:20])
            gallery.rekey(key)
            assert not [piece for piece in old if piece in everything_in(path.parent)]
        assert sum(one in path.read_bytes() for one in hashes) < 3  # by chance


def test_neither_file_nor_backup_shows_an_id_or_a_template(path):
    with rm.Gallery(path, key=KEY) as gallery:
        gallery.add_all([("a secret name", MATE), ("a secret name", PRINT)])
        gallery.backup(path.with_name("copy.db"))
    assert not [
        one for one in (b"secret", b"\x89RMT", KEY.encode()) if one in everything_in(path.parent)
    ]


@pytest.mark.parametrize(
    "columns", ["template", "id", "id_hash", "id, id_hash", "id, id_hash, template"]
)
def test_swapped_rows_are_detected(secret, path, columns):
    first, second = sql(path, f"SELECT {columns} FROM prints ORDER BY number")
    for number, values in ((1, second), (2, first)):
        marks = ", ".join("?" * len(values))
        sql(path, f"UPDATE prints SET ({columns}) = ({marks}) WHERE number = {number}", *values)
    assert (len(secret.check()), list(secret.identify(PRINT))) == (2, [])
    with pytest.raises(rm.RidgematchError, match="entry 1 is damaged, so nothing was changed"):
        secret.rekey(new_key())


@pytest.mark.parametrize("key", [None, KEY], ids=["no key", "the same key"])
def test_a_row_of_another_gallery_is_detected_even_with_the_same_key(secret, path, tmp_path, key):
    with rm.Gallery(tmp_path / "forged.db", key=key) as forged:
        forged.add_all([("x", MATE), ("y", MATE), ("mallory", random_template(5))])
    (row,) = sql(tmp_path / "forged.db", "SELECT * FROM prints WHERE number = 3")
    sql(path, "INSERT INTO prints VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *row)
    hits = secret.identify(random_template(5))
    assert (hits.is_match, codes_of(hits)) == (False, ["damaged_entry"])
    assert (secret.remove("?"), secret.check()) == (1, [])


@pytest.mark.parametrize(
    ("key", "cause"),
    [("", "is encrypted"), (new_key(), "the key is wrong"), ("hunter2", "is not a key")],
    ids=["none", "another", "no key"],
)
def test_a_missing_or_wrong_key_is_one_clear_line(secret, path, monkeypatch, key, cause):
    monkeypatch.setenv("RIDGEMATCH_KEY", key)
    before = path.read_bytes()
    for command in (
        ("identify", path, PRINT),
        ("gallery", "check", path),
        ("enrol", path, "x", PRINT),
    ):
        (line,) = errors(run(*command))
        assert cause in line and "RIDGEMATCH_KEY" in line and "damaged" not in line
        assert not key or key not in line
    assert path.read_bytes() == before


def test_a_plain_gallery_cannot_pass_for_the_encrypted_one(gallery, path):
    with pytest.raises(rm.RidgematchError, match="is not encrypted"):
        rm.Gallery(path, key=KEY)


@pytest.mark.parametrize("version", [1, 2])
def test_the_commands_encrypt_a_gallery_of_any_version(path, tmp_path, monkeypatch, version):
    shutil.copy(STORED / f"version-{version}.db", path)
    monkeypatch.setenv("RIDGEMATCH_NEW_KEY", key := run("gallery", "key").stdout.strip())
    assert run("gallery", "rekey", path).exit_code == 0
    assert b"whorl" not in path.read_bytes()
    monkeypatch.setenv("RIDGEMATCH_KEY", key)
    assert run("verify", path, "loop", MATE).exit_code == 0
    assert "in the clear" in run("gallery", "export", path, "-o", tmp_path / "out").stderr
    with rm.Gallery(path, key=key) as gallery:
        assert [one.enrolled for one in gallery.entries("whorl")] == [None, None]


@pytest.mark.slow
def test_a_killed_rekey_leaves_one_key_that_opens_everything(path):
    with rm.Gallery(path, key=(key := KEY)) as gallery:
        gallery.add_all((str(n), random_template(n)) for n in range(1500))
    interrupted = 0
    for delay in (0.05, 0.15, 0.3, 0.6):
        command = [sys.executable, "-c", REKEY, path, key, new := new_key()]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            while process.poll() is None and not os.path.exists(f"{path}-journal"):  # noqa: PTH110
                time.sleep(0.001)
            time.sleep(delay - 0.05)
            process.kill()
        try:
            gallery, interrupted = rm.Gallery(path, key=key), interrupted + 1
        except rm.RidgematchError:
            gallery = rm.Gallery(path, key=(key := new))
        assert (len(gallery.ids()), gallery.check()) == (1500, [])
    assert interrupted
