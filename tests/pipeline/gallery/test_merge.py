"""Sites merge into a hub, week after week."""

import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

import ridgematch as rm
from ridgematch.gallery.encryption_key import new_key
from ridgematch.gallery.marks import Marks
from ridgematch.operations.registry import merge
from tests.helpers import STORED, codes_of, errors, random_template, run, sql
from tests.pipeline.gallery.released import OLD_KEY, assert_is_version_3
from tests.pipeline.gallery.test_stores import SHARED, contents, place_of

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")

KILLED = """
import os, sys, ridgematch as rm
from ridgematch.gallery.marks import Marks
from ridgematch.operations.registry import merge
merge._STRIDE, save, left = 3, Marks.save, iter([2, 1, 0])
Marks.save = lambda *given: save(*given) if next(left) else os.kill(os.getpid(), 9)
rm.Gallery(sys.argv[1]).merge(sys.argv[2])
"""


def finger(person, position, impression=0):
    """Every impression of it matches, and none is the same template."""
    return replace(
        random_template(20 * person + position), finger=position, stated_quality=impression
    )


def enrol(gallery, id, person, positions=(2, 7), impression=0):
    gallery.add_all((id, finger(person, at, impression)) for at in positions)


def counts(done):
    return done.added, done.removed, done.conflicts


@pytest.fixture
def site(tmp_path):
    with rm.Gallery(tmp_path / "site.db") as gallery:
        for person in range(1, 5):
            enrol(gallery, f"000{person}", person)
        yield gallery


@pytest.fixture
def hub(site, path):
    with rm.Gallery(path) as gallery:
        assert counts(gallery.merge(site)) == (8, 0, ())
        yield gallery


@pytest.mark.parametrize("kind", SHARED)
def test_a_week_between_two_keys(kind, request, templates):
    places, keys = [place_of(kind, request, name) for name in "ab"], [new_key(), new_key()]
    with rm.Gallery(places[0], key=keys[0]) as site, rm.Gallery(places[1], key=keys[1]) as hub:
        site.add("ann", templates["101_1"], finger=2)
        for person in range(3):
            enrol(site, str(person), person)
        assert counts(hub.merge(places[0], "n-", key=keys[0])) == (7, 0, ())
        assert contents(hub) == {f"n-{id}": own for id, own in contents(site).items()}
        hub.rename("n-0", "bob"), hub.join("n-ann", "n-1"), site.remove("2")
        site.rekey(new_key()), hub.rekey(new_key())
        enrol(site, "0", 0, [3]), enrol(site, "1", 1, [3])
        assert counts(hub.merge(site, "n-")) == (2, 2, ())
        assert (hub.ids(), hub.check()) == ({"n-ann": 4, "bob": 3}, [])
        assert hub.identify(templates["101_2"])[0][::2] == ("n-ann", True)
        assert counts(hub.merge(site)) == (0, 0, ())


def test_two_people_never_end_under_one_id(hub):
    with rm.Gallery(":memory:") as other:
        enrol(other, "0001", 1, (2, 3), impression=1)  # the same person
        enrol(other, "0002", 9)  # somebody else
        enrol(other, "0003", 3, (4, 5))  # there is no telling
        enrol(other, "0004", 4, [2], impression=1), enrol(other, "0004", 8, [7])  # mixed
        for added in (2, 0):
            done = hub.merge(other)
            assert counts(done) == (added, 0, ("0002", "0003", "0004"))
        assert (codes_of(done), list(hub.ids().values())) == (["conflict"], [4, 2, 2, 2])
        assert counts(hub.merge(other, prefix="s-")) == (6, 0, ())
        assert list(hub.ids())[4:] == ["s-0002", "s-0003", "s-0004"]


def test_what_was_erased_here_stays_so(hub, site):
    hub.remove("0001", "0002"), hub.remove("0003", finger=7)
    enrol(site, "0001", 1, [3])
    site.add("0002", finger(2, 2, 1), replace=True)
    site.rename("0001", "ann")
    done = hub.merge(site)
    assert (counts(done), codes_of(done)) == ((0, 0, ()), ["stays_erased"])
    assert (hub.ids(), hub.merge(site).warnings) == ({"0003": 1, "0004": 2}, ())


def test_a_renamed_person_is_followed_though_every_print_is_replaced(hub, site):
    hub.rename("0001", "ann")
    site.add("0001", finger(1, 2, 1), replace=True)
    assert counts(hub.merge(site)) == (1, 2, ())
    assert (hub.templates("ann"), "0001" in hub) == ([finger(1, 2, 1)], False)


def test_a_stranger_who_is_given_an_old_id_joins_nobody(hub, site):
    enrol(hub, "0001", 1, [2], impression=1)
    site.add("0001", finger(9, 2), replace=True)
    site.remove("0002"), enrol(site, "0002", 8)
    assert counts(hub.merge(site)) == (2, 4, ("0001",))
    assert hub.templates("0001") + hub.templates("0002")[:1] == [finger(1, 2, 1), finger(8, 2)]


def test_an_erasure_travels_on_and_an_older_copy_undoes_nothing(hub, site, tmp_path):
    site.backup(tmp_path / "old.db")
    with rm.Gallery(":memory:") as nation:
        nation.merge(hub)
        site.remove("0001"), enrol(site, "0005", 5)
        assert counts(hub.merge(site)) == counts(nation.merge(hub)) == (2, 2, ())
        assert counts(nation.merge(tmp_path / "old.db")) == (0, 0, ())


def test_merging_both_ways_makes_no_copies(hub, site):
    enrol(hub, "own", 9)
    assert (site.merge(hub, "h-").added, hub.merge(site, "s-").added, len(hub)) == (2, 0, 10)


def test_a_copy_that_is_cut_down_erases_nobody(hub, tmp_path):
    enrol(hub, "own", 9)
    hub.backup(tmp_path / "region.db")
    with rm.Gallery(tmp_path / "region.db") as region:
        region.remove("0001", "own"), enrol(region, "new", 8)
        assert counts(hub.merge(region)) == (2, 0, ())


def test_the_record_holds_no_id_and_no_print(hub, site, path):
    enrol(site, "a secret name", 9)
    hub.merge(site), hub.rename("a secret name", "another secret")
    assert b"secret name" not in path.read_bytes()
    hub.remove("another secret")
    assert b"secret" not in path.read_bytes()
    assert rm.dump_template(finger(9, 2))[60:90] not in path.read_bytes()


def test_a_forged_record_leads_no_print_to_another_id(site, path):
    with rm.Gallery(path, key=new_key()) as hub:
        hub.merge(site)
        sql(path, "UPDATE marks SET person = (SELECT person FROM marks WHERE number = 8)")
        enrol(site, "0001", 1, [3])
        assert "damaged_gallery" in codes_of(hub.merge(site))
        assert hub.ids() == {"0001": 3, "0002": 2, "0003": 2, "0004": 2}


@pytest.mark.parametrize("name", ["version-1", "version-2", "version-3", "version-3-encrypted"])
def test_a_source_of_an_earlier_release_is_not_even_migrated(name, tmp_path):
    old, key = shutil.copy(STORED / f"{name}.db", tmp_path), OLD_KEY if "en" in name else None
    with rm.Gallery(":memory:") as hub:
        assert "old_source" in codes_of(hub.merge(old, key=key))
        assert (tmp_path / f"{name}.db").read_bytes() == (STORED / f"{name}.db").read_bytes()
        if "3" in name:
            assert_is_version_3(hub)
        hub.rename("whorl", "bob")
        with rm.Gallery(old, key=key) as site:
            site.remove("loop"), enrol(site, "whorl", 1, [3])
            assert (counts(hub.merge(site)), hub.ids()["bob"]) == ((1, 1, ()), 3)


def test_a_copy_from_before_the_upgrade_is_recognised(tmp_path):
    with rm.Gallery(shutil.copy(STORED / "version-3.db", tmp_path)) as hub:
        hub.remove("loop")
        assert hub.merge(shutil.copy(STORED / "version-3.db", tmp_path / "b.db"), "b-").added == 0


def test_a_damaged_entry_costs_only_itself(site, path, tmp_path):
    sql(tmp_path / "site.db", "UPDATE prints SET template = x'00' WHERE number = 3")
    result = run("gallery", "merge", path, tmp_path / "site.db")
    assert (result.exit_code, "'0002'" in result.stderr) == (2, True)
    assert result.stdout.startswith("Added 7 templates")


@pytest.mark.parametrize("how", ["error", pytest.param("kill", marks=pytest.mark.slow)])
def test_an_interrupted_merge_leaves_whole_people(site, path, tmp_path, monkeypatch, how):
    with rm.Gallery(path) as hub:
        if how == "kill":
            subprocess.run([sys.executable, "-c", KILLED, path, tmp_path / "site.db"], check=False)
        else:
            save, left = Marks.save, iter([2, 1, 0])
            with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
                patch.setattr(merge, "_STRIDE", 3)
                patch.setattr(Marks, "save", lambda *given: 1 / next(left) and save(*given))
                hub.merge(site)
        assert hub.ids() == {"0001": 2, "0002": 2, "0003": 2}
        assert (hub.merge(site).added, contents(hub)) == (2, contents(site))


def test_the_command_takes_two_keys(site, path, tmp_path, monkeypatch):
    site.rekey(key := new_key())
    (refusal,) = errors(run("gallery", "merge", path, tmp_path / "site.db"))
    assert ("RIDGEMATCH_FROM_KEY" in refusal, path.exists()) == (True, False)
    monkeypatch.setenv("RIDGEMATCH_FROM_KEY", key)
    assert "in the clear" in run("gallery", "merge", path, tmp_path / "site.db").stderr
    monkeypatch.setenv("RIDGEMATCH_KEY", key)
    assert "itself" in run("gallery", "merge", *[tmp_path / "site.db"] * 2).stderr
