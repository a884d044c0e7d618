"""The manual says what the product does."""

import doctest
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ridgematch as rm
from tests.helpers import MATE, PRINT, ROOT, run
from tests.pipeline.service.server import TOKEN, Server

CURRENT = [
    ROOT / "README.md",
    *(
        ROOT / f"docs/{page}.md"
        for page in ("python", "command-line", "door", "stages", "evaluating", "photos", "paper")
    ),
    ROOT / "docs/embedding.md",
]
# The manuals of the releases, never to be edited: users' programs are written against them.
RELEASED = sorted((ROOT / "tests/released").glob("*/*.md"))
AS_THE_COMMAND = {  # the members that the released pages give for `--json`
    "compare": "match score threshold pairs transform quality prints fingers warnings",
    "identify": "match threshold candidates",
}
NUMBER = r"(\d+\.\d+|\d+)"


def released(name):
    return pytest.mark.parametrize(
        "page", [page for page in RELEASED if page.name == name], ids=lambda page: page.parent.name
    )


def with_distinct_examples(pages):
    """A release's page need not run while a later one has the very same examples."""
    distinct = {}
    for page in pages:
        blocks = re.findall(r"```.*?```", page.read_text("utf-8"), re.DOTALL)
        distinct.setdefault(tuple(blocks), page)
    return list(distinct.values())


def says_the_same(output, shown, slack=0.08):
    """Scores and measures may differ a little, by processor and release; counts and ids may not."""
    ours, theirs = (re.split(NUMBER, " ".join(text.split())) for text in (output, shown))
    return ours[::2] == theirs[::2] and all(
        abs(float(one) - float(other)) <= max(slack * float(other), 3) * is_measure(other, before)
        for one, other, before in zip(ours[1::2], theirs[1::2], theirs[::2], strict=False)
    )


def is_measure(number, before):
    is_score = "." in number and not before.endswith("threshold ")
    return is_score or before.endswith(
        ("Area ", "Minutiae ", "ending: ", "bifurcation: ", "Quality ")
    )


@pytest.mark.parametrize(
    ("output", "is_same"),
    [
        ("Match: score 225.1,  threshold 40.0 for 3.", True),
        ("Match: score 22.2, threshold 40.0 for 3.", False),
        ("Match: score 222.2, threshold 41.0 for 3.", False),
        ("Match: score 222.2, threshold 40.0 for 4.", False),
    ],
)
def test_other_digits_would_be_noticed(output, is_same):
    assert says_the_same(output, "Match: score 222.2, threshold 40.0 for 3.") == is_same


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text()
    assert [
        name for name in rm.__all__ if name not in manual or not getattr(rm, name).__doc__
    ] == []


@pytest.mark.parametrize("name", rm.__all__)
def test_a_public_name_explains_its_parameters_and_its_examples_run(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    public, names = getattr(rm, name), {"rm": rm, "np": np, "Image": Image}
    found = doctest.DocTestFinder().find(public, name, extraglobs=names)
    assert not any(doctest.DocTestRunner().run(one).failed for one in found)
    for function in [getattr(public, one) for one in getattr(public, "__all__", ())] or [public]:
        if inspect.isfunction(function):
            explained = function.__doc__.partition("Parameters\n")[2]
            listed = ", ".join(re.findall(r"^    (\w[\w, ]*)$", explained, re.MULTILINE))
            assert set(inspect.signature(function).parameters) <= set(listed.split(", "))
            assert ">>>" in explained


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    with_distinct_examples(page for page in CURRENT + RELEASED if page.name != "service.md"),
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    for folder in ("samples/synthetic", "samples/synthetic-photos"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text("utf-8"), {}
    programs = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    commands = re.findall(r"^\$ ridgematch (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE)
    assert programs or commands
    for program in programs:
        exec(program, names)
    for command, shown in commands:
        result = run(*shlex.split(command))
        assert result.exit_code == shown.startswith("No match"), command
        output = result.stdout
        if page in RELEASED and command.startswith("inspect"):  # which may gain lines at its end
            output = "\n".join(output.splitlines()[: len(shown.splitlines())])
        slack = 0.15 if page in RELEASED else 0.08  # a release had networks of its own
        assert not shown or says_the_same(output, shown, slack), result.stdout


@released("command-line.md")
def test_every_released_flag_is_still_offered(page):
    commands = ["enrol", "serve", *(f"gallery {one}" for one in ("list", "remove", "duplicates"))]
    commands += ["compare", "extract", "evaluate", "inspect", "identify", "verify", "gallery add"]
    offered = "".join(run(*command.split(), "--help").stdout for command in commands)
    flags = set(re.findall(r"`(--[a-z][a-z0-9-]*)", page.read_text("utf-8")))
    assert len(flags) > 20
    assert {flag for flag in flags if not re.search(rf"{flag}\b(?!-)", offered)} == set()


@released("python.md")
def test_every_released_signature_still_holds(page):
    calls = re.findall(r"`(\w+)(\([^`]*\))`", page.read_text("utf-8"))
    assert len(calls) > 15
    for name, parameters in calls:
        if name not in ("len", "apply") and parameters != "(...)":
            owners = [rm.Gallery, rm.Evaluation, rm.Comparison, rm.Inspection, rm]
            today = inspect.signature(next(getattr(o, name) for o in owners if hasattr(o, name)))
            released = inspect.signature(
                eval(f"lambda {parameters[1:-1]}: None".replace("\n", " "))
            )
            kept = [p for p in today.parameters.values() if p.name != "self"]
            for place, old in enumerate(released.parameters.values()):
                new = today.parameters[old.name] if old.kind == old.KEYWORD_ONLY else kept[place]
                assert (new.name, new.kind) == (old.name, old.kind), name
                assert old.default in (new.default, old.empty), name


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl and a shell")
@pytest.mark.parametrize(
    "page",
    with_distinct_examples(page for page in CURRENT + RELEASED if page.name == "door.md"),
    ids=lambda page: page.parent.name,
)
def test_the_door_s_requests_get_the_answers_shown(page, tmp_path):
    shutil.copytree(ROOT / "samples/synthetic", tmp_path / "samples/synthetic")
    (script,) = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    environment = os.environ | {"RIDGEMATCH_TOKEN": TOKEN, "no_proxy": "127.0.0.1"}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    with Server(tmp_path / "people.db") as server:
        command = ["bash", "-ec", script.replace(":8000", f":{server.port}")]
        output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    shown = re.findall(r"^# (.*)", script, re.MULTILINE)
    assert len(shown) == 5
    # An answer may gain members at its end.
    patterns = (
        re.escape(line).replace(r"\.\.\.", ".*").replace(r"\}", "[^{}]*}") for line in shown
    )
    assert re.fullmatch("".join(patterns), output.strip())


@pytest.fixture
def server(tmp_path):
    """With a gallery of its own, in which no other test has enrolled the same finger."""
    with Server(tmp_path / "people.db") as running:
        yield running


@released("service.md")
def test_every_released_route_takes_its_fields_and_gives_its_answer(page, server):
    text = page.read_text("utf-8")
    values = {"a": PRINT, "b": MATE, "print": PRINT, "id": "released", "format": "iso2005"}
    values |= {"plot": True, "replace": True, "unique": True, "top": 1, "prints": [PRINT]}
    values |= {"dpi_a": 500, "dpi_b": 500, "view_a": 1, "view_b": 1, "impression": "plain"}
    values |= {"min_quality": 20, "finger": 2, "after": "a", "limit": 5}
    routes = re.findall(r"^\| `POST /v1/(\w+)` \|(.*)\|(.*)\|$", text, re.MULTILINE)
    assert len(routes) >= 6
    for route, fields, answer in routes:
        body = {name: values[name] for name in re.findall(r"`(\w+)`", fields)}
        if "print" in body:  # which is the alternative to a list
            body.pop("prints", None)
        if route not in ("remove", "list"):
            body |= {"dpi": 500, "raw": "99x99", "view": 1, "finger": 2}
        if route in ("compare", "verify", "identify"):
            assert server.post(route, threshold=50, **body)[1]["threshold"] == 50
            body["fmr"] = 1e-3
        status, document = server.post(route, **body)
        assert status == 200, route
        members = set(re.findall(r"`(\w+)`", answer)) - {"a", "b", "after"}  # those are fields
        assert set(document) >= members | set(AS_THE_COMMAND.get(route, "").split())
    for path in re.findall(r"`GET (/\S*)`", text):
        assert server.request("GET", path, token=TOKEN if path == "/metrics" else None)[0] == 200


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("[se]*/README.md"), *(ROOT / "docs").glob("*.md")]:
        prose = re.sub(r"`[^`\n]+`", "", page.read_text("utf-8"))  # a regex can look like a link
        for target in re.findall(r"\]\(([^)#:]+)[#)]", prose):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
        for target, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", prose):
            titles = re.findall(
                r"^#+ (.*)", (page.parent / (target or page.name)).read_text("utf-8"), re.MULTILINE
            )
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ], page.name


def test_released_imports_still_work():
    from ridgematch.cli import app, main
    from ridgematch.comparison import compare
    from ridgematch.errors import RidgematchError
    from ridgematch.evaluation import evaluate
    from ridgematch.extract.template import Template
    from ridgematch.gallery import Gallery, Identification, Verification
    from ridgematch.study.paper import register
    from ridgematch.templates import inspect

    assert (compare, register, inspect) == (rm.compare, rm.register, rm.inspect)
    for one in (RidgematchError, evaluate, Template, Gallery, Identification, Verification):
        assert one is getattr(rm, one.__name__)
    assert callable(app) and callable(main)
