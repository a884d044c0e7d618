import shutil
import sqlite3
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import PureWindowsPath

import numpy as np
import pytest

import ridgematch as rm
from ridgematch.formats.templates import native
from ridgematch.gallery.search import full_match, searcher
from ridgematch.gallery.storage.protocol import RUN
from ridgematch.gallery.storage.sqlite.connection import uri_of
from ridgematch.match.first_pass import screening
from tests.helpers import MATE, PRINT, STORED, bare, codes_of, grey_of, random_template, sql

WRITER = """
import sys, ridgematch as rm
path, source, name, count = sys.argv[1:]
template = rm.load_template(source)
with rm.Gallery(path) as gallery:
    for number in range(int(count)):
        gallery.add(f"{name}{number}", template)
        print(f"{name}{number}", flush=True)
"""


def start_writer(path, name, count, script=WRITER):
    command = [sys.executable, "-c", script, path, STORED / "version-1.rmt", name, str(count)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_candidates_are_ranked_with_one_entry_an_id(gallery, templates):
    hits = gallery.identify(PRINT, top=3)
    assert (len(hits), hits[0].id, hits.is_match) == (3, "101", True)
    assert [hit.is_match for hit in hits] == [True, False, False]
    assert hits[0].score == max(
        rm.compare(PRINT, templates[stem]).score for stem in ("101_3", "101_4")
    )
    assert hits[1].score >= hits[2].score
    assert gallery.remove("101") == 2
    assert not gallery.identify(PRINT)


def test_the_threshold_rises_with_the_size(gallery):
    assert gallery.identify(PRINT).threshold == pytest.approx(40 + 10 * np.log10(12))
    assert gallery.identify(PRINT, fmr=0.012).threshold == pytest.approx(30)
    assert gallery.identify(PRINT, threshold=25).threshold == 25


def test_an_empty_gallery_finds_nobody(path):
    with rm.Gallery(path) as gallery:
        assert list(gallery.identify(PRINT)) == []


@pytest.mark.parametrize("probe_is_bare", [False, True])
@pytest.mark.parametrize("mate_is_bare", [False, True])
def test_the_first_pass_finds_a_mate_of_either_kind(
    path, templates, monkeypatch, probe_is_bare, mate_is_bare
):
    monkeypatch.setattr("ridgematch.gallery.search.searcher.SHORTLIST", 2)
    monkeypatch.setattr("ridgematch.gallery.search.index._BLOCK", 16)
    with rm.Gallery(path) as gallery:
        gallery.add_all((f"random {seed}", random_template(seed)) for seed in range(40))
        gallery.add_all((stem, t) for stem, t in templates.items() if stem[:3] != "101")
        probe = bare(templates["101_1"]) if probe_is_bare else templates["101_1"]
        assert not gallery.identify(probe, top=1)
        gallery.add("mate", bare(templates["101_2"]) if mate_is_bare else MATE)
        assert gallery.identify(probe, top=1)[0].id == "mate"


def test_an_open_gallery_sees_what_others_write(gallery, path):
    gallery.identify(PRINT)
    with rm.Gallery(path) as other:
        other.remove("101")
        other.add("newcomer", MATE)
    assert [hit.id for hit in gallery.identify(PRINT) if hit.is_match] == ["newcomer"]


@pytest.mark.parametrize(
    "name", ["'; DROP TABLE prints; --", "%", "a\0b", "два\n指", "007", "\udcff", " "]
)
def test_ids_are_data(gallery, name, templates):
    gallery.add(name, PRINT)
    assert gallery.identify(PRINT)[0].id == name
    assert gallery.templates(name) == [templates["101_1"]]
    assert gallery.remove(name) == 1
    assert len(gallery) == 12


def test_failed_writes_change_nothing(gallery):
    for attempt in (
        lambda: gallery.add_all([("a", PRINT), ("", PRINT)]),
        lambda: gallery.remove("101", "nobody"),
    ):
        with pytest.raises(rm.RidgematchError):
            attempt()
    assert gallery.ids() == {str(finger): 2 for finger in range(101, 107)}


def test_the_file_is_private_and_a_removed_template_is_gone_from_it(gallery, path, templates):
    gallery.add("a secret name", PRINT)
    ((keys,),) = sql(path, "SELECT keys FROM search_keys WHERE number = 13 AND with_ridges")
    # Two pieces of each, as the end of a page may cut through one.
    blobs = native.encode(templates["101_1"]), keys
    traces = b"a secret name", *(blob[at : at + 32] for blob in blobs for at in (60, 200))
    assert sum(trace in path.read_bytes() for trace in traces) >= 4
    gallery.remove("a secret name")
    assert not any(trace in path.read_bytes() for trace in traces)
    assert list(path.parent.iterdir()) == [path]
    assert path.stat().st_mode & 0o777 == 0o600


def test_other_files_are_refused_and_left_alone(tmp_path, gallery, path):
    picture, database = shutil.copy(PRINT, tmp_path / "a.png"), tmp_path / "other.db"
    sql(database, "CREATE TABLE t (x)")
    sql(path, "PRAGMA user_version = 99")
    for file, cause in (
        (picture, "not a gallery"),
        (database, "not a ridgematch gallery"),
        (path, "needs a newer"),
    ):
        before = file.read_bytes()
        with pytest.raises(rm.RidgematchError, match=cause):
            rm.Gallery(file)
        assert file.read_bytes() == before


@pytest.mark.slow
def test_a_killed_writer_loses_nothing_that_it_acknowledged(path):
    acknowledged = []
    for attempt in range(3):
        with start_writer(path, f"{attempt}-", 10**6) as writer:
            acknowledged.append(writer.stdout.readline().strip())
            time.sleep(0.1 + 0.013 * attempt)
            writer.kill()
            acknowledged += writer.stdout.read().split()
    with rm.Gallery(path) as gallery:
        assert set(gallery.ids()) >= set(acknowledged)
        assert gallery.identify(MATE)
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]


@pytest.mark.slow
def test_two_writers_at_once_lose_nothing(path):
    for writer in [start_writer(path, name, 150) for name in "ab"]:
        assert writer.communicate()[1] == ""
    with rm.Gallery(path) as gallery:
        assert len(gallery.ids()) == 300


@pytest.mark.slow
def test_a_full_disk_loses_nothing_that_was_acknowledged(gallery, path):
    size = path.stat().st_size + 60_000
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"
    output, errors = start_writer(path, "n", 1000, limit + WRITER).communicate()
    assert "RidgematchError" in errors
    assert list(gallery.ids())[6:] == output.split() != []


@pytest.mark.parametrize(
    ("windows_path", "uri"),
    [
        (r"\\server\share\a b.db", "file:////server/share/a%20b.db?mode=rw"),
        (r"C:\doors\#1.db", "file:///C:/doors/%231.db?mode=rw"),
    ],
)
def test_windows_paths_become_uris_without_a_host(windows_path, uri):
    assert uri_of(PureWindowsPath(windows_path)) == uri
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):  # not "invalid uri"
        sqlite3.connect(uri, uri=True)


def test_a_search_goes_only_as_deep_as_there_is_doubt(gallery, templates, monkeypatch):
    gallery.add_all((f"impostor {seed}", random_template(seed)) for seed in range(250))
    gallery.add_all((f"twin {n}", templates["101_3"]) for n in range(40))
    matched, scores_of = [], full_match.scores_of
    monkeypatch.setattr(
        full_match, "scores_of", lambda *given: matched.extend(given[1]) or scores_of(*given)
    )
    assert gallery.identify(templates["102_4"])[0].id == "102"
    assert len(matched) == 16
    with pytest.warns(rm.RidgematchWarning, match="41 ids match"):
        gallery.identify(templates["101_4"])
    matched.clear()
    assert not gallery.identify(random_template(999))
    assert 32 < len(matched) < 100
    assert len(gallery.identify(templates["102_4"], top=250)) == 250


def test_an_id_with_many_templates_hides_no_other(gallery, templates):
    gallery.add_all((f"impostor {seed}", random_template(seed)) for seed in range(250))
    gallery.add_all(("101", replace(templates["101_4"], contrast=n)) for n in range(60, 160))
    gallery.add("twin", templates["101_3"])
    with pytest.warns(rm.RidgematchWarning, match="2 ids match"):
        assert len(gallery.identify(templates["101_4"])) == 5


def test_a_small_probe_is_told_when_not_all_were_tried(gallery, monkeypatch):
    patch = grey_of("102_4")[130:290, 70:230]
    assert gallery.identify(patch)[0].id == "102"
    impostor = grey_of("104_1")[130:290, 70:230]
    gallery.remove("104")
    assert not any("claimed id" in warning for warning in gallery.identify(impostor).warnings)
    for depth in ("SHORTLIST", "SMALL_SENSOR_SHORTLIST"):
        monkeypatch.setattr(searcher, depth, 1)
    with pytest.warns(rm.RidgematchWarning, match="verify it against a claimed id"):
        assert not gallery.identify(impostor, top=1)


@pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")
def test_a_small_sensor_s_probe_does_not_depend_on_the_prefilter(path, templates, monkeypatch):
    monkeypatch.setattr(screening, "prefilter", lambda _, block: np.zeros(len(block)))
    for depth in ("SHORTLIST", "SMALL_SENSOR_SHORTLIST"):
        monkeypatch.setattr(searcher, depth, 10)
    with rm.Gallery(path) as gallery:
        gallery.add_all((f"other {number}", templates["104_3"]) for number in range(300))
        gallery.add("101", templates["101_3"])  # the last of equals, which the prefilter drops
        assert not gallery.identify(PRINT)
        assert gallery.identify(grey_of("101_1")[110:290, 55:235])[0][::2] == ("101", True)


def test_a_probe_of_few_minutiae_is_told_that_the_search_was_not_exhaustive(gallery, monkeypatch):
    monkeypatch.setattr(searcher, "SHORTLIST", 1)
    with pytest.warns(rm.RidgematchWarning, match="not exhaustive"):
        assert "search_cut_short" in codes_of(gallery.identify(random_template(0, 15), top=1))
    assert codes_of(gallery.identify(random_template(0), top=1)) == []


@pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")
def test_a_partial_probe_is_tried_first_at_its_own_position(path, monkeypatch):
    monkeypatch.setattr(searcher, "SHORTLIST", 1)
    whole = random_template(0)
    part = replace(whole, minutiae=whole.minutiae[np.argsort(whole.minutiae["x"])[:16]])
    with rm.Gallery(path) as gallery:
        gallery.add_all((f"finger {n}", replace(whole, finger=n)) for n in range(1, 11))
        for position in (3, 8):
            hits = gallery.identify(replace(part, finger=position), top=1)
            assert hits[0][::2] == (f"finger {position}", True)


def test_removal_wipes_the_keys_from_their_block(path):
    with rm.Gallery(path) as gallery:
        gallery.add_all((f"id {seed}", random_template(seed)) for seed in range(RUN))
        ((keys,),) = sql(path, "SELECT keys FROM search_keys WHERE number = 8")
        pieces = [keys[at : at + 32] for at in range(0, 256, 32)]
        assert all(piece in sql(path, "SELECT keys FROM key_blocks")[0][0] for piece in pieces)
        gallery.remove("id 7")
    assert not any(piece in path.read_bytes() for piece in pieces)
