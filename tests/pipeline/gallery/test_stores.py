"""One suite for every store, in the clear and encrypted."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import pytest

import ridgematch as rm
from ridgematch.gallery.encryption_key import new_key
from ridgematch.gallery.engine import open_gallery
from ridgematch.gallery.entries import Entries, new_entry
from ridgematch.gallery.search import searcher
from ridgematch.gallery.storage.protocol import RUN, Failures
from ridgematch.operations.enrolment import unique
from tests.helpers import MATE, PRINT, bare, random_template

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")

SHARED = ["file", pytest.param("postgres", marks=pytest.mark.slow)]
shared = pytest.mark.parametrize("place", SHARED, indirect=True)


def place_of(kind, request, name):
    if kind == "postgres":
        return request.getfixturevalue("postgres").new_database()
    return ":memory:" if kind == "memory" else request.getfixturevalue("tmp_path") / name


@pytest.fixture(params=["memory", *SHARED])
def place(request):
    return place_of(request.param, request, "people.db")


@pytest.fixture(params=[None, new_key()], ids=["plain", "encrypted"])
def key(request):
    return request.param


@pytest.fixture
def people(place, key, templates, monkeypatch):
    monkeypatch.setattr(searcher, "SHORTLIST", 2)
    with rm.Gallery(place, key=key) as gallery:
        gallery.add_all((stem[:3], one) for stem, one in templates.items() if stem[-1] in "34")
        yield gallery


def contents(gallery):
    return {id: gallery.entries(id) for id in gallery.ids()}


def test_the_daily_work(people, templates):
    odd = "\udcff\0'; %s"
    assert people.enrol(odd, bare(random_template(0)), finger=4)
    assert (len(people), list(people.ids())[-2:], odd in people) == (13, ["106", odd], True)
    assert people.templates("101") == [templates["101_3"], templates["101_4"]]
    assert people.identify(PRINT)[0][::2] == ("101", True) and people.verify("101", MATE)
    assert people.identify([templates["102_1"], PRINT]).threshold == pytest.approx(48.45, abs=0.01)
    assert people.enrol("twin", PRINT).other_id == "101"
    assert (people.duplicates(), people.check()) == ([], [])
    with pytest.raises(rm.RidgematchError, match="nothing was removed"):
        people.remove("101", "nobody")
    assert (people.remove("101"), people.remove(odd, finger=4), len(people)) == (2, 1, 10)
    assert not people.identify(PRINT)
    people.close()
    with pytest.raises(rm.RidgematchError, match="closed"):
        len(people)


@shared
def test_another_gallery_follows_without_reloading(people, place, key, templates, monkeypatch):
    assert people.identify(PRINT)
    monkeypatch.setattr("ridgematch.gallery.search.index.Index._forget", None)
    with rm.Gallery(place, key=key, create=False) as other:
        other.remove("101")
        assert not people.identify(PRINT)
        other.add("ann", MATE)
    assert people.identify(PRINT)[0][::2] == ("ann", True)


@shared
def test_racing_enrolments_of_one_finger_leave_one(people, place, key):
    people.remove("101")
    start = threading.Barrier(6)

    def enrol(number):
        with rm.Gallery(place, key=key) as own:
            start.wait()
            return own.enrol(f"racer {number}", [PRINT, MATE][number % 2]).other_id

    with ThreadPoolExecutor(6) as racers:
        others = list(racers.map(enrol, range(6)))
    (winner,) = (id for id in people.ids() if id.startswith("racer"))
    assert sorted(others, key=bool) == [None, *[winner] * 5]


@pytest.mark.parametrize("under_lock", [0, 100])
def test_a_finger_that_comes_in_between_search_and_write_is_seen(people, monkeypatch, under_lock):
    people.remove("101")
    search = unique.search
    monkeypatch.setattr(unique, "_MOST_UNDER_LOCK", under_lock)
    monkeypatch.setattr(
        unique, "search", lambda *given: (search(*given), people.add("ann", MATE))[0]
    )
    assert people.enrol("bob", PRINT).other_id == "ann"


@pytest.mark.parametrize("twin", [None, "within", "stored"])
def test_many_are_checked_for_duplicates_at_once(people, monkeypatch, twin):
    monkeypatch.setattr("ridgematch.gallery.search.duplicates._EXHAUSTIVE", 5)
    new = [(f"new {seed}", random_template(seed)) for seed in range(30)]
    if twin is None:
        people.add_all(new, unique=True)
    else:
        new.append(("twin", new[3][1] if twin == "within" else PRINT))
        with pytest.raises(rm.RidgematchError, match=r"'twin' is enrolled as '(new 3|101)'"):
            people.add_all(new, unique=True)
    assert len(people) == (12 if twin else 42)


def test_a_search_does_not_hold_up_other_calls(people, monkeypatch):
    shortlist_of = searcher.shortlist_of

    def with_others_meanwhile(*given):
        monkeypatch.setattr(searcher, "shortlist_of", shortlist_of)
        assert other_thread.submit(people.verify, "101", PRINT).result(20)
        assert other_thread.submit(people.remove, "101").result(20)
        return shortlist_of(*given)

    monkeypatch.setattr(searcher, "shortlist_of", with_others_meanwhile)
    with ThreadPoolExecutor(1) as other_thread:
        hits = people.identify(PRINT)
    assert (hits.is_match, hits.warnings) == (False, ())


def test_a_search_starts_again_if_the_gallery_is_restored_meanwhile(tmp_path, monkeypatch):
    monkeypatch.setattr(searcher, "SHORTLIST", 2)
    shortlist_of = searcher.shortlist_of

    def with_a_restore_meanwhile(*given):
        monkeypatch.setattr(searcher, "shortlist_of", shortlist_of)
        backup.backup(tmp_path / "people.db", force=True)
        return shortlist_of(*given)

    with rm.Gallery(tmp_path / "people.db") as people, rm.Gallery(":memory:") as backup:
        others = [(f"other {seed}", random_template(seed)) for seed in range(20)]
        people.add_all([("ann", MATE), *others[:4]])
        backup.add_all([*others, ("bob", MATE)])
        monkeypatch.setattr(searcher, "shortlist_of", with_a_restore_meanwhile)
        assert people.identify(PRINT, top=1)[0][::2] == ("bob", True)


@pytest.mark.parametrize("target", SHARED)
def test_a_backup_goes_to_any_store_and_back(people, place, key, target, request):
    copy, before = place_of(target, request, "copy.db"), contents(people)
    people.backup(copy)
    with pytest.raises(rm.RidgematchError, match="already"):
        people.backup(copy)
    with rm.Gallery(copy, key=key) as other:
        assert (contents(other), other.check()) == (before, [])
        assert other.identify(PRINT)[0] == people.identify(PRINT)[0]
        with pytest.raises(rm.RidgematchError, match="itself"):
            other.backup(copy, force=True)
        if place != ":memory:":
            people.remove("101")
            assert not people.identify(PRINT)
            other.backup(place, force=True)
            assert people.identify(PRINT)
            people.add("ann", random_template(0))


def test_a_new_key_opens_everything_and_the_old_one_nothing(people, place, key):
    before, hits, new = contents(people), people.identify(PRINT), new_key()
    stale = people if place == ":memory:" else rm.Gallery(place, key=key)
    people.rekey(new)
    assert (contents(people), people.identify(PRINT), people.check()) == (before, hits, [])
    if stale is not people:
        for call in (partial(stale.verify, "101"), partial(stale.add, "ann"), stale.identify):
            with pytest.raises(rm.RidgematchError) as caught:
                call(PRINT)
            assert caught.value.code == ("wrong_key" if key else "missing_key")
        stale.close()


@pytest.mark.parametrize("event", ["none", "removal", "new key", "backup"])
@shared
def test_keys_are_read_in_blocks(people, place, key, event, tmp_path, monkeypatch):
    people.add_all((f"other {seed}", random_template(seed)) for seed in range(RUN - 12))
    people.add_all((f"late {seed}", random_template(RUN + seed)) for seed in range(RUN + 3))
    if event == "removal":
        people.remove("late 5")
        people.identify(random_template(0))  # which makes the dropped block again
    elif event == "new key":
        people.rekey(key := new_key())
    elif event == "backup":
        people.backup(place := tmp_path / "copy.db")
    one_by_one, keys = [], Entries.keys

    def noting(self, numbers, with_ridges):
        one_by_one.extend(numbers)
        return keys(self, numbers, with_ridges)

    monkeypatch.setattr(Entries, "keys", noting)
    with rm.Gallery(place, key=key) as fresh:
        assert fresh.identify(random_template(RUN + 6))[0][::2] == ("late 6", True)
        assert bool(fresh.identify(random_template(RUN + 5))) == (event != "removal")
    assert 3 <= len(one_by_one) <= 12 + 3  # those with ridge maps, and the last run's


def test_failures_are_counted_until_the_id_is_removed(place, key):
    with closing(open_gallery(place, True, key)) as gallery:
        with gallery.writing() as entries:
            entries.add([new_entry("ann", random_template(0))])
            for count in (1, 2):
                entries.save_failures("id ann", Failures(count, 1e9 + 0.5))
        with gallery.reading() as entries:
            assert (entries.failures("id ann"), entries.failures("id bob")) == (
                (2, 1e9 + 0.5),
                (0, 0),
            )
        gallery.remove(["ann"])
        with gallery.reading() as entries:
            assert entries.failures("id ann") == (0, 0)


def test_a_gallery_in_memory_writes_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with rm.Gallery(":memory:") as one, rm.Gallery(":memory:") as other:
        one.add("ann", PRINT)
        assert (len(one), len(other), list(tmp_path.iterdir())) == (1, 0, [])


def test_an_sqlite_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 9, 2))
    with pytest.raises(rm.RidgematchError, match=r"SQLite 3\.9\.2, which is too old"):
        rm.Gallery(tmp_path / "g.db")
