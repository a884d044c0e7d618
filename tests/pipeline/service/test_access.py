"""Who may do what, how often they may fail, and the record of it."""

import json
import time
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

import ridgematch as rm
from ridgematch.gallery import attempts
from ridgematch.gallery.engine import open_gallery
from ridgematch.gallery.storage.sqlite import connection
from ridgematch.service.access.tokens import Role, Tokens
from ridgematch.service.routes import ROUTES
from tests.helpers import IMPOSTOR, MATE, PRINT, SAMPLES, saved
from tests.pipeline.reading.test_hands import hand
from tests.pipeline.service.server import TOKEN, Server, body_of

pytestmark = pytest.mark.slow

TOKENS = "# the site\nfront door d00r\nreception desk d3sk\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("site")


@pytest.fixture(scope="module")
def site(folder):
    (folder / "tokens").write_text(TOKENS)
    options = "--tokens", folder / "tokens", "--audit", folder / "audit", "--max-failures", 3
    with Server(folder / "people.db", *options) as server:
        assert server.post("enrol", "d3sk", id="ann", prints=[MATE], finger=2)[1]["stored"]
        assert server.post("enrol", id="bob", prints=[SAMPLES / "102_1.png"])[1]["stored"]
        yield server


@pytest.fixture
def lines(site, folder):
    (folder / "audit").unlink()  # as rotating it does
    return lambda: list(map(json.loads, (folder / "audit").read_text().splitlines()))


@pytest.mark.parametrize(
    ("token", "allowed"),
    [
        ("d00r", "verify identify whoami"),
        ("d3sk", "verify identify whoami compare extract enrol list person unlock review"),
    ],
)
def test_a_role_s_excess_is_forbidden(site, token, allowed):
    routes = [route.name for route in ROUTES]
    assert {one for one in routes if site.post(one, token)[0] != 403} == set(allowed.split())
    assert site.request("GET", "/metrics", token=token)[0] == 403


def test_a_door_sees_no_score_and_no_other_id_and_sets_no_threshold(site):
    quiet = {"warnings": [], "warning_codes": []}
    assert site.post("verify", "d00r", id="ann", print=PRINT)[1] == {"match": True, **quiet}
    assert site.post("identify", "d00r", print=IMPOSTOR)[1] == {
        "match": False,
        "candidates": [],
        **quiet,
    }
    assert site.post("identify", "d00r", print=PRINT)[1]["candidates"] == [
        {"id": "ann", "match": True}
    ]
    for option in ({"threshold": 0}, {"fmr": 0.5}, {"matcher": "paper"}):
        assert site.post("verify", "d00r", id="ann", print=IMPOSTOR, **option)[0] == 403
    assert site.post("verify", "d3sk", id="ann", print=PRINT)[1]["score"] > 40


def test_the_tokens_are_read_again(site, folder):
    (folder / "tokens").write_text("front door n3w\nreception dsek d3sk\n")
    assert [site.post("identify", token)[0] for token in ("d00r", "d3sk", "n3w")] == [401, 401, 422]
    (folder / "tokens").unlink()
    assert [site.post("identify", token)[0] for token in ("n3w", TOKEN)] == [401, 422]
    (folder / "tokens").write_text(TOKENS)


@pytest.mark.parametrize(
    "text",
    [
        "front s3cret",
        "front s3cret door",
        "a door s3cret\nb desk s3cret",
        "front desk door s3cret",
        "front desk door",
        "front door # s3cret",
        'front door "s3cret',
        "front door \u201cs3cret\u201d",
    ],
)
def test_a_bad_file_of_tokens_is_refused_without_showing_one(tmp_path, text):
    (tmp_path / "tokens").write_text(text, "utf-8")
    with pytest.raises(rm.RidgematchError, match=r"tokens: line \d") as caught:
        Tokens("", tmp_path / "tokens")
    assert "s3cret" not in str(caught.value)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("front door s3#cret  # since May", "front"),
        ("\tfront  door  's3#cret'\r", "front"),
        ('"front desk" door "s3#cret" # was desk', "front desk"),
    ],
)
def test_quotes_and_comments_are_no_part_of_a_token(tmp_path, line, name):
    (tmp_path / "tokens").write_text(line)
    assert Tokens("", tmp_path / "tokens").caller(b"s3#cret") == (name, Role.DOOR)


def test_a_desk_replaces_one_finger_and_no_more(site, lines):
    def fingers():
        return [one["prints"] for one in site.post("list", after="eva")[1]["people"]]

    for finger in (2, 3):
        site.post("enrol", id="eve", print=SAMPLES / f"10{finger}_1.png", finger=finger)
    before = fingers()
    status, _ = site.post("enrol", "d3sk", id="eve", print=SAMPLES / "106_1.png", replace=True)
    assert (status, fingers()) == (403, before)
    for fields in ({"print": SAMPLES / "103_2.png"}, {"print": IMPOSTOR, "finger": 2}):
        assert site.post("enrol", "d3sk", id="eve", replace=True, **fields)[1]["templates"] == 2
    assert site.post("enrol", id="eve", print=IMPOSTOR, replace=True)[1]["templates"] == 1
    site.post("remove", id="eve")
    changes = [one for one in lines() if one["outcome"] in ("stored", "removed")]
    assert [one["erased"] for one in changes] == [0, 0, 1, 1, 2, 1]


def test_a_desk_cannot_replace_a_whole_hand(site):
    first, second = (b64encode(saved(hand(n), "PNG")).decode() for n in (1, 2))
    fields = {"id": "eve", "finger": 13, "unique": False, "replace": True}
    assert site.post("enrol", "d3sk", prints=[first], **fields)[1]["stored"] == 4
    assert site.post("enrol", "d3sk", prints=[second], **fields)[0] == 403
    assert site.post("remove", id="eve")[1] == {"removed": 4}


def test_long_ids_can_be_told_apart_in_the_audit_log(site, lines):
    ids = ["x" * 300 + end for end in "ab"]
    for id in ids:
        site.post("remove", id=id)
        site.post("enrol", id=id, print=IMPOSTOR)
        site.post("remove", id=id)
    logged = [one["id"] for one in lines()]
    assert (logged[1::3], len(set(logged[::3]) - set(ids))) == (ids, 2)


def test_headers_have_a_limit(site):
    with suppress(ConnectionError):  # it may hang up before all is sent
        assert site.request("GET", "/health", headers={"Filler": "x" * 2**20})[0] == 400


def test_guesses_end_where_they_cannot_be_counted(tmp_path, monkeypatch):
    limit = attempts.Attempts(open_gallery(tmp_path / "people.db", True), 3)
    with monkeypatch.context() as read_only:
        writable = connection.uri_of  # root may write anything
        read_only.setattr(connection, "uri_of", lambda place: writable(place, "mode=ro"))
        limit.settle("id ann", True)
        for is_match in (False, True):
            with pytest.raises(rm.RidgematchError, match="readonly"):
                limit.settle("id ann", is_match)
        limit.settle("id bob", True)
    limit.settle("id ann", True)


def test_enrolling_a_finger_anew_ends_the_wait(site):
    site.post("enrol", id="eve", print=IMPOSTOR)
    assert [site.post("verify", id="eve", print=PRINT)[0] for _ in range(4)][-1] == 429
    site.post("enrol", "d3sk", id="eve", prints=[SAMPLES / "104_2.png"], replace=True)
    assert site.post("verify", id="eve", print=IMPOSTOR)[1]["match"]
    site.post("remove", id="eve")


def test_attempts_at_once_get_no_more_answers_than_the_limit(site):
    with ThreadPoolExecutor(8) as clients:
        answers = clients.map(
            lambda _: site.post("verify", "d00r", id="bob", print=PRINT), range(8)
        )
    assert sorted(status for status, _ in answers) == [200] * 3 + [429] * 5
    with site.connect() as client:
        own = body_of(id="bob", print=SAMPLES / "102_2.png")
        client.request("POST", "/v1/verify", own, {"Authorization": "Bearer d00r"})
        answer = client.getresponse()
        assert (answer.status, 0 < int(answer.headers["Retry-After"]) <= 5) == (429, True)
    assert site.post("verify", "d00r", id="ann", print=PRINT)[0] == 200


def test_a_token_whose_searches_keep_failing_waits(site):
    assert [site.post("identify", "d3sk", print=IMPOSTOR)[0] for _ in range(4)] == [200] * 3 + [429]
    assert site.post("identify", "d00r", print=PRINT)[0] == 200


def test_the_wait_doubles_and_a_match_ends_it(monkeypatch):
    limit, now, waits = attempts.Attempts(open_gallery(":memory:", True), 1), time.time(), []
    monkeypatch.setattr(attempts.time, "time", lambda: now)
    for is_match in (False, False, False, True, False):
        limit.settle("id ann", is_match)
        try:
            limit.admit("id ann")
        except attempts.TooManyFailuresError as error:
            waits.append(error.seconds)
            now += error.seconds
    assert waits == [5, 10, 20, 5]


def test_each_operation_and_refusal_has_one_line(site, folder, lines):
    site.post("enrol", "d3sk", id="cy", prints=[IMPOSTOR])
    site.post("enrol", "d3sk", id="dee", prints=[IMPOSTOR])
    site.post("identify", "d00r", print=PRINT)
    site.post("verify", "d00r", id="nobody", print=PRINT)
    site.post("remove", "d00r", id="cy")
    site.post("remove", "wr0ng", id="cy")
    site.post("d00r", "d00r")
    site.post("remove", id="cy")
    assert [(one["operation"], one["token"], one["id"], one["outcome"]) for one in lines()] == [
        ("enrol", "reception", "cy", "stored"),
        ("enrol", "reception", "dee", "duplicate"),
        ("identify", "front", "ann", "match"),
        ("verify", "front", "nobody", "unknown_id"),
        ("remove", "front", None, "forbidden"),
        ("remove", None, None, "unauthorized"),
        (None, "front", None, "unknown_route"),
        ("remove", "RIDGEMATCH_TOKEN", "cy", "removed"),
    ]
    text = (folder / "audit").read_text()
    assert len(text) < 1500 and not any(token in text for token in ("d00r", "d3sk", "wr0ng", TOKEN))


def test_what_cannot_be_recorded_is_not_done(site, folder, lines):
    (folder / "audit").mkdir()
    for route, fields in (
        ("enrol", {"id": "cy", "print": IMPOSTOR}),
        ("remove", {"id": "ann"}),
        ("verify", {"id": "ann", "print": PRINT}),
    ):
        status, answer = site.post(route, **fields)
        assert (status, answer["code"]) == (503, "not_audited")
    (folder / "audit").rmdir()
    assert [one["id"] for one in site.post("list")[1]["people"]] == ["ann", "bob"]


def test_people_are_listed_in_pages_and_counted_in_metrics(site):
    first = site.post("list", limit=1)[1]
    assert (first["people"][0]["fingers"], first["next"]) == ([2], "ann")
    last = site.post("list", after="ann", limit=1)[1]
    assert (last["people"][0]["id"], last["next"]) == ("bob", None)
    metrics = site.request("GET", "/metrics")[1].decode()
    assert 'ridgematch_requests_total{operation="list",outcome="done"}' in metrics
    assert "ridgematch_templates 2.0" in metrics
