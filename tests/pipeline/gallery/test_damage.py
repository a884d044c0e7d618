"""A gallery never names the wrong person, and one bad row does not lock everyone out."""

import json
import os
import pickle
import shutil
import warnings
from contextlib import suppress

import numpy as np
import pytest

import ridgematch as rm
from ridgematch.formats.templates import native
from ridgematch.gallery.storage.protocol import RUN
from ridgematch.gallery.storage.sqlite import connection
from tests.helpers import MATE, PRINT, STORED, errors, random_template, run, sql
from tests.pipeline.gallery.released import OLD_KEY, assert_is_version_3, assert_is_version_4


def replace_bytes(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def test_an_altered_id_is_never_named(path, templates):
    with rm.Gallery(path) as gallery:
        gallery.add_all([("user1", MATE), ("user2", templates["102_1"])])
    replace_bytes(path, b"user1", b"user3")
    with rm.Gallery(path) as gallery:
        with pytest.warns(rm.RidgematchWarning, match="'user3', cannot be used: its id is damaged"):
            assert [hit.id for hit in gallery.identify(PRINT)] == ["user2"]
        for id in ("user1", "user3"):
            with pytest.raises(rm.RidgematchError):
                gallery.verify(id, PRINT)
        assert gallery.remove("user3") == 1
        assert gallery.check() == []


def test_a_gallery_whose_log_of_changes_is_lost_still_answers(path, templates):
    with rm.Gallery(path) as gallery:
        gallery.add_all([("user1", MATE), ("user2", templates["102_1"])])
    sql(path, "DELETE FROM changes")
    with rm.Gallery(path) as gallery, rm.Gallery(path) as other:
        assert gallery.identify(PRINT)[0].id == "user1"
        other.remove("user1")
        assert not gallery.identify(PRINT)


def test_a_template_under_another_row_s_id_is_never_matched(gallery, path, templates):
    sql(
        path,
        "UPDATE prints SET template = (SELECT template FROM prints WHERE number = 1) "
        "WHERE number = 3",
    )
    with pytest.warns(rm.RidgematchWarning, match="'102', cannot be used"):
        assert not gallery.verify("102", PRINT)


def test_one_bad_template_costs_only_itself(gallery, path, tmp_path):
    sql(path, "UPDATE prints SET template = substr(template, 1, 99) WHERE number = 5")
    with pytest.warns(rm.RidgematchWarning, match="of id '103', cannot be used"):
        assert gallery.identify(PRINT)[0][::2] == ("101", True)
    for command in (("check", path), ("export", path, "-o", tmp_path / "out")):
        result = run("gallery", *command)
        assert (result.exit_code, ["'103'" in line for line in errors(result)]) == (2, [True])
    assert len(list(tmp_path.glob("out/*/*.rmt"))) == 11


@pytest.mark.parametrize(
    "damage",
    [
        "keys = zeroblob(length(keys))",
        "keys = substr(keys, 1, 99)",
        "keys = 7",
        "(checksum, keys) = (SELECT checksum, keys FROM key_blocks WHERE run = 1)",
    ],
)
def test_a_damaged_block_of_keys_is_made_again(path, damage):
    with rm.Gallery(path) as gallery:
        gallery.add_all((f"id {seed}", random_template(seed)) for seed in range(2 * RUN))
    before = sql(path, "SELECT * FROM key_blocks ORDER BY run")
    sql(path, f"UPDATE key_blocks SET {damage} WHERE run = 0")
    with rm.Gallery(path) as gallery:
        assert gallery.identify(random_template(7))[0][::2] == ("id 7", True)
    assert (len(before), sql(path, "SELECT * FROM key_blocks ORDER BY run")) == (2, before)


def test_damaged_search_keys_are_made_again(gallery, path, monkeypatch):
    monkeypatch.setattr("ridgematch.gallery.search.searcher.SHORTLIST", 1)
    before = sql(path, "SELECT keys FROM search_keys WHERE number <= 2 AND with_ridges")
    sql(path, "UPDATE search_keys SET keys = zeroblob(length(keys)) WHERE number <= 2")
    assert gallery.identify(PRINT, top=1)[0].id == "101"
    assert sql(path, "SELECT keys FROM search_keys WHERE number <= 2 AND with_ridges") == before


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2])
def test_damage_of_any_kind_gives_our_error_or_a_true_answer(path, templates, version):
    if version == 1:
        shutil.copy(STORED / "version-1.db", path)
    else:
        with rm.Gallery(path) as gallery:
            gallery.add_all([("loop", templates["101_1"]), ("whorl", templates["102_1"])])
    sound, rng, answered = path.read_bytes(), np.random.default_rng(version), 0
    used = np.flatnonzero(np.frombuffer(sound, np.uint8))
    for _ in range(150):
        data = bytearray(sound)
        for place in rng.choice(used[: rng.choice([1500, len(used)])], rng.choice([1, 3, 20])):
            data[place] ^= 1 << rng.integers(8)
        path.write_bytes(data[: rng.integers(len(data)) if rng.random() < 0.1 else None])
        with (
            warnings.catch_warnings(action="ignore"),
            suppress(rm.RidgematchError),
            rm.Gallery(path, create=False) as gallery,
        ):
            assert {
                hit.id for hit in gallery.identify(templates["101_2"], jobs=1) if hit.is_match
            } <= {"loop"}
            answered += 1
            gallery.ids(), gallery.check(), gallery.verify("loop", templates["101_2"])
            gallery.add("new", templates["103_1"]), gallery.remove("whorl")
    assert 30 < answered < 150


def test_an_open_gallery_uses_the_file_that_is_at_its_path_now(gallery, path, tmp_path):
    assert gallery.identify(PRINT)
    gallery.backup(tmp_path / "copy.db")
    with rm.Gallery(tmp_path / "copy.db") as copy:
        copy.remove("101")
    (tmp_path / "copy.db").replace(path)
    assert not gallery.identify(PRINT)
    path.unlink()
    with pytest.raises(rm.RidgematchError, match="no such file"):
        gallery.identify(PRINT)


def test_an_open_gallery_follows_a_backup_that_is_copied_over_it(gallery, path, tmp_path):
    gallery.backup(tmp_path / "copy.db")
    gallery.remove("101")
    assert not gallery.identify(PRINT)
    path.write_bytes((tmp_path / "copy.db").read_bytes())
    assert gallery.identify(PRINT)[0][::2] == ("101", True)


def test_a_gallery_cut_to_nothing_is_an_error_until_it_is_written(gallery, path):
    path.write_bytes(b"")
    assert ["is empty" in line for line in errors(run("identify", path, PRINT))] == [True]
    with rm.Gallery(path) as again:
        for opened in (gallery, again):
            with pytest.raises(rm.RidgematchError, match="is empty"):
                opened.identify(PRINT)
        again.add("ann", MATE)
    assert gallery.identify(PRINT)[0].id == "ann"


def test_an_unreadable_gallery_says_so(gallery, path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may read anything
    assert errors(run("identify", path, PRINT)) == [f"error: {path}: permission denied"]


@pytest.mark.slow
def test_removed_templates_leave_no_trace_however_the_rows_have_moved(path):
    rng = np.random.default_rng(0)
    people = {f"person-{n:04}-secret": random_template(n, rng.integers(8, 60)) for n in range(400)}
    with rm.Gallery(path) as gallery, warnings.catch_warnings(action="ignore"):
        gallery.add_all(people.items())
        rows = sql(path, "SELECT id, template, keys FROM prints JOIN search_keys USING (number)")
        gone = [rows[index] for index in rng.permutation(400)[:340]]
        for start in range(0, 340, 20):
            gallery.remove(*(id.decode() for id, *_ in gone[start : start + 20]))
    content = path.read_bytes()
    assert (
        sum(native.encode(one)[-24:-8] in content for one in people.values()) > 45
    )  # a few are cut by a page's end
    assert not [
        id
        for id, data, keys in gone
        if any(part in content for part in (id, data[-24:-8], keys[16:38], keys[1160:1182]))
    ]


def assert_is_the_stored_gallery(gallery, version=1):
    assert gallery.ids() == {"loop": 1, "whorl": 2}
    assert gallery.templates("loop") == [rm.load_template(STORED / f"version-{version}.rmt")]
    assert gallery.identify(MATE)[0][::2] == ("loop", True)
    assert gallery.verify("loop", MATE)
    assert gallery.check() == []
    assert [entry.enrolled for entry in gallery.entries("whorl")] == [None, None]


def test_version_2_opens_whole(path):
    """The stored file is never to be made again. Its search keys are of other descriptors."""
    shutil.copy(STORED / "version-2.db", path)
    with rm.Gallery(path) as gallery:
        assert_is_the_stored_gallery(gallery, 2)
        assert gallery.enrol("arch", random_template(0), finger=7)
    assert sql(path, "PRAGMA user_version") == [(4,)]
    listed = json.loads(run("gallery", "list", path, "--json").stdout)["entries"]
    assert [bool(one["prints"][0]["enrolled"]) for one in listed] == [False, False, True]


def test_version_1_is_migrated_whole(path):
    """The stored file is never to be made again: users have others like it."""
    shutil.copy(STORED / "version-1.db", path)
    before = sql(path, "SELECT number, id, has_ridges, template FROM prints")
    with rm.Gallery(path) as gallery:
        assert_is_the_stored_gallery(gallery)
        assert sql(path, "PRAGMA user_version") == [(4,)]
        assert sql(path, "SELECT number, id, has_ridges, template FROM prints") == before
        gallery.remove("whorl")
    assert b"whorl" not in path.read_bytes()


@pytest.mark.parametrize("version", [1, 2])
def test_a_read_only_gallery_of_an_earlier_version_is_searched_as_it_is(path, monkeypatch, version):
    shutil.copy(STORED / f"version-{version}.db", path)
    writable = connection.uri_of  # root may write anything
    monkeypatch.setattr(connection, "uri_of", lambda place: writable(place, "mode=ro"))
    with rm.Gallery(path) as gallery:
        assert_is_the_stored_gallery(gallery, version)
        with pytest.raises(rm.RidgematchError, match="read-only"):
            gallery.add("ann", PRINT)
    assert path.read_bytes() == (STORED / f"version-{version}.db").read_bytes()


@pytest.mark.parametrize("suffix", ["rmt", "json", "pickle"])
def test_the_templates_of_release_fa135e4_open_whole(suffix):
    file = STORED / f"fa135e4.{suffix}"
    template = pickle.loads(file.read_bytes()) if suffix == "pickle" else rm.load_template(file)
    assert native.encode(template) == native.encode(rm.load_template(STORED / "fa135e4.rmt"))
    assert (template.finger, template.size, template.cells.size > 0) == (2, (288, 384), True)
    assert rm.compare(template, MATE).score > 100


@pytest.mark.parametrize("is_read_only", [False, True])
@pytest.mark.parametrize(("name", "key"), [("version-3", None), ("version-3-encrypted", OLD_KEY)])
def test_version_3_opens_whole(path, monkeypatch, name, key, is_read_only):
    """The stored files are never to be made again."""
    shutil.copy(STORED / f"{name}.db", path)
    if is_read_only:
        writable = connection.uri_of
        monkeypatch.setattr(connection, "uri_of", lambda place: writable(place, "mode=ro"))
    with rm.Gallery(path, key=key) as gallery:
        assert_is_version_3(gallery)
        assert is_read_only or gallery.remove("whorl") == 2


@pytest.mark.parametrize(("name", "key"), [("version-4", None), ("version-4-encrypted", OLD_KEY)])
def test_version_4_opens_whole(path, name, key):
    with rm.Gallery(shutil.copy(STORED / f"{name}.db", path), key=key) as gallery:
        assert_is_version_4(gallery)


def test_a_migration_that_fails_changes_nothing(path, monkeypatch):
    shutil.copy(STORED / "version-1.db", path)
    monkeypatch.setattr(
        "ridgematch.gallery.storage.sqlite.schema._TABLES", ("CREATE TABLE prints (x)",)
    )
    with rm.Gallery(path) as gallery:
        assert_is_the_stored_gallery(gallery)
    assert path.read_bytes() == (STORED / "version-1.db").read_bytes()
