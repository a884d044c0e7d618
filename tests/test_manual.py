"""The manual says what the product does."""

import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ridgematch as rm
from tests.helpers import ROOT, run
from tests.pipeline.service.server import TOKEN, Server

CURRENT = [
    ROOT / "README.md",
    *(ROOT / f"docs/{page}.md" for page in ("python", "command-line", "door")),
]
# The manuals of the releases, never to be edited: users' programs are written against them.
RELEASED = sorted((ROOT / "tests/released").glob("*/*.md"))


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text()
    assert [
        name for name in rm.__all__ if name not in manual or not getattr(rm, name).__doc__
    ] == []


@pytest.mark.parametrize(
    "page", [*CURRENT, *RELEASED], ids=lambda page: page.relative_to(ROOT).as_posix()
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "samples/synthetic", tmp_path / "samples/synthetic")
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
        if shown:  # the last digits may differ from one processor to another
            assert re.sub(r"[\d.\s]", "", result.stdout) == re.sub(r"[\d.\s]", "", shown)


@pytest.mark.parametrize("page", [page for page in RELEASED if page.name == "command-line.md"])
def test_every_released_flag_is_still_offered(page):
    commands = ["compare", "extract", "evaluate", "inspect", "identify", "gallery add"]
    offered = "".join(run(*command.split(), "--help").stdout for command in commands)
    flags = set(re.findall(r"`(--[a-z][a-z0-9-]*)", page.read_text("utf-8")))
    assert len(flags) > 20
    assert {flag for flag in flags if not re.search(rf"{flag}\b(?!-)", offered)} == set()


@pytest.mark.parametrize("page", [page for page in RELEASED if page.name == "python.md"])
def test_every_released_signature_still_holds(page):
    calls = re.findall(r"`(\w+)(\([^`]*\))`", page.read_text("utf-8"))
    assert len(calls) > 15
    for name, parameters in calls:
        if name not in ("len", "apply"):
            owners = [rm.Gallery, rm.Evaluation, rm.Comparison, rm]
            today = inspect.signature(next(getattr(o, name) for o in owners if hasattr(o, name)))
            released = inspect.signature(
                eval(f"lambda {parameters[1:-1]}: None".replace("\n", " "))
            )
            kept = [p for p in today.parameters.values() if p.name != "self"]
            for place, old in enumerate(released.parameters.values()):
                new = today.parameters[old.name] if old.kind == old.KEYWORD_ONLY else kept[place]
                assert (new.name, new.kind, new.default) == (old.name, old.kind, old.default), name


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl and a shell")
def test_the_door_s_requests_get_the_answers_shown(tmp_path):
    shutil.copytree(ROOT / "samples/synthetic", tmp_path / "samples/synthetic")
    (script,) = re.findall(
        r"```sh\n(.*?)```", (ROOT / "docs/door.md").read_text("utf-8"), re.DOTALL
    )
    environment = os.environ | {"RIDGEMATCH_TOKEN": TOKEN, "no_proxy": "127.0.0.1"}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    with Server(tmp_path / "people.db") as server:
        command = ["bash", "-ec", script.replace(":8000", f":{server.port}")]
        output = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    shown = re.findall(r"^# (.*)", script, re.MULTILINE)
    assert len(shown) == 5
    assert re.fullmatch(
        "".join(re.escape(line).replace(r"\.\.\.", ".*") for line in shown), output.strip()
    )


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "samples/README.md", *(ROOT / "docs").glob("*.md")]:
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
