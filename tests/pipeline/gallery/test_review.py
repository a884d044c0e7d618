"""Duplicates are found once, grouped into cases, and stay decided."""

import io
import json
import pickle
from dataclasses import replace

import pytest

import ridgematch as rm
from ridgematch.gallery.encryption_key import new_key
from ridgematch.operations.registry import review
from tests.helpers import bare, random_template, run, sql
from tests.pipeline.gallery.test_enrol import patches
from tests.pipeline.gallery.test_stores import SHARED, contents, place_of
from tests.pipeline.test_scores import cluster  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


@pytest.fixture(params=["exhaustive", "screened"])
def either_search(request, monkeypatch):
    if request.param == "screened":
        monkeypatch.setattr("ridgematch.gallery.search.duplicates._EXHAUSTIVE", 0)
        monkeypatch.setattr(review, "_STRIDE", 5)


@pytest.fixture
def enrol(templates):
    def add(gallery, id, *stems, at=(2, 7)):
        own = (replace(templates[stem], finger=n) for stem, n in zip(stems, at, strict=False))
        gallery.add_all((id, one) for one in own)

    return add


@pytest.fixture
def people(path, enrol):
    with rm.Gallery(path) as gallery:
        enrol(gallery, "ann", "101_1", "102_1")
        enrol(gallery, "bob", "103_1", "104_1")
        enrol(gallery, "anna", "101_2", "102_2")
        yield gallery


def ids_of(gallery):
    return sorted(case.ids for case in gallery.review())


def test_one_person_is_one_case_even_with_the_hands_swapped(either_search, people, enrol):
    enrol(people, "annie", "102_3", "101_3")
    enrol(people, "cy", "105_1", "106_1")
    enrol(people, "bobby", "104_2", at=[4])
    ann, bob = sorted(people.review(), key=lambda case: case.ids)
    assert (ann.ids, len(ann.agreed), bob.ids) == (("ann", "anna", "annie"), 6, ("bob", "bobby"))
    assert bob.agreed[0][:3] == (("bob", "bobby"), (1, 0), (7, 4))
    assert max(ann.score, bob.score) == pytest.approx(people.duplicates()[0].score, rel=0.01)


@pytest.mark.parametrize("kinds", ["bare whole", "whole bare", "bare bare", "small whole"])
def test_prints_of_any_kind_are_found(either_search, templates, kinds):
    with rm.Gallery(":memory:") as gallery:
        gallery.add_all((f"other {seed}", random_template(seed)) for seed in range(8))
        for n, kind in enumerate(kinds.split(), 1):
            whole = templates[f"102_{n}"]
            own = {"whole": whole, "bare": bare(whole)}.get(kind) or patches(102, n)[0]
            gallery.add(str(n), own)
        assert ids_of(gallery) == [("1", "2")]


def test_a_cluster_finds_the_same_cases(people, cluster, monkeypatch):  # noqa: F811
    monkeypatch.setattr("ridgematch.gallery.search.duplicates._EXHAUSTIVE", 0)
    assert [case.ids for case in people.review(scheduler=cluster[0])] == [("ann", "anna")]


def test_only_the_new_are_searched_for(people, enrol, tmp_path, monkeypatch):
    searched, search = [], review._search
    monkeypatch.setattr(review, "_search", lambda *g: searched.append(g[1]) or search(*g))
    assert ids_of(people) == ids_of(people) == [("ann", "anna")]
    people.remove("anna"), people.rekey(key := new_key())
    people.backup(tmp_path / "copy.db")
    with rm.Gallery(tmp_path / "copy.db", key=key) as copy:
        enrol(copy, "bobby", "103_2")
        assert (ids_of(copy), searched) == ([("bob", "bobby")], [[1, 2, 3, 4, 5, 6], [7]])


@pytest.mark.parametrize("key", [None, new_key()], ids=["plain", "encrypted"])
@pytest.mark.parametrize("kind", SHARED)
def test_decisions_last_in_every_store(people, enrol, kind, key, request):
    enrol(people, "annie", "101_3", "102_3"), enrol(people, "bobby", "103_2")
    with rm.Gallery(place_of(kind, request, "hub.db"), key=key) as hub:
        hub.merge(people)
        assert ids_of(hub) == [("ann", "anna", "annie"), ("bob", "bobby")]
        hub.keep_apart("bob", "bobby"), hub.rename("bobby", "twin"), hub.rekey(key := new_key())
        before = contents(hub)
        hub.join("anna", "ann")
        assert hub.entries("anna") == before["ann"] + before["anna"] and "ann" not in hub
        assert ids_of(hub) == [("anna", "annie")]
        hub.join("anna", "annie")
        hub.backup(copy := place_of(kind, request, "copy.db"))
    with rm.Gallery(copy, key=key) as hub:
        assert (
            hub.review(),
            hub.check(),
            hub.verify("anna", before["ann"][0].template).is_match,
        ) == ([], [], True)


def test_only_a_new_finger_reopens_a_case(people, enrol, templates):
    enrol(people, "twin", "103_2")
    people.keep_apart("twin", "bob")
    people.add("twin", templates["103_3"], finger=2, replace=True)
    enrol(people, "twin", "105_1", at=[3])
    assert ids_of(people) == [("ann", "anna")]
    enrol(people, "twin", "104_2", at=[7])
    assert ids_of(people) == [("ann", "anna"), ("bob", "twin")]


def test_a_decision_outlives_a_join(people, enrol):
    enrol(people, "annie", "101_3", "102_3")
    people.review(), people.keep_apart("ann", "annie"), people.join("anna", "ann")
    assert people.review() == []


def test_a_case_follows_what_is_erased(people, path):
    (case,) = people.review()
    people.remove("anna", finger=2)
    assert [one.prints for one in people.review()[0].agreed] == [(1, 0)]
    with pytest.raises(rm.RidgematchError, match="erased since"):
        case.plot()
    people.remove("ann")
    assert (people.review(), len(sql(path, "SELECT * FROM notes"))) == ([], 1)


def test_a_review_that_runs_out_of_time_goes_on_later(people):
    stopped = review.review(vars(people)["_gallery"], seconds=0)
    assert (stopped.cases, stopped.unsearched, stopped.notices[0].code) == (
        [],
        6,
        "search_cut_short",
    )
    assert ids_of(people) == [("ann", "anna")]


def test_a_case_draws_every_finger_and_pickles_none(people):
    people.rename("anna", "\u5b89 $x$")
    (case,) = people.review()
    assert [axes.get_title() for axes in case.plot().axes if "position 7" in axes.get_title()] == [
        "ann\nposition 7, left index finger",
        "\\u5b89 $x$\nposition 7, left index finger",
    ]
    case.plot(picture := io.BytesIO())
    data = pickle.dumps(case)
    assert (picture.getvalue()[1:4], pickle.loads(data), len(data) < 1000) == (b"PNG", case, True)


@pytest.mark.parametrize(
    ("call", "code"),
    [
        ("join('ann', 'ann')", "bad_option"),
        ("join('ann', 'nobody')", "unknown_id"),
        ("join('nobody', 'ann')", "unknown_id"),
        ("keep_apart('ann')", "bad_option"),
        ("keep_apart(['ann', 'anna'])", "bad_id"),
        ("keep_apart('ann', 'anna', 'nobody')", "unknown_id"),
        ("rename('ann', 'bob')", "id_taken"),
        ("rename('ann', '')", "bad_id"),
        ("rename('nobody', 'cy')", "unknown_id"),
        ("merge(None)", "bad_option"),
        ("merge(g)", "file_error"),
    ],
)
def test_a_wrong_decision_changes_nothing(people, call, code):
    with pytest.raises(rm.RidgematchError) as caught:
        eval(f"g.{call}", {"g": people})
    assert (caught.value.code, len(people.ids()), ids_of(people)) == (code, 3, [("ann", "anna")])


def test_the_commands(people, path, templates):
    (case,) = json.loads(run("gallery", "review", path, "--json").stdout)["cases"]
    assert (case["ids"], case["agreed"][0]["ids"]) == (["ann", "anna"],) * 2
    assert "could not be confirmed" in run("gallery", "join", path, "ann", "bob").stderr
    people.add("cy", bare(templates["105_1"]), finger=4)
    listed = run("gallery", "list", path)
    assert (listed.stdout, "cy, finger 4" in listed.stderr) == ("ann\t4\nanna\t2\ncy\t1\n", True)
    entries = json.loads(run("gallery", "list", path, "--json").stdout)["entries"]
    assert [one["prints"][0]["minutiae_only"] for one in entries] == [False, False, True]
    assert [run("gallery", "unlock", path, *rest).exit_code for rest in (["cy"], ["x"], [])] == [
        0,
        2,
        2,
    ]
