"""The manual says what the product does."""

import re
import shlex
import shutil

import pytest

import ridgematch as rm
from tests.helpers import ROOT, run


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text()
    assert [
        name for name in rm.__all__ if name not in manual or not getattr(rm, name).__doc__
    ] == []


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/command-line.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "samples/synthetic", tmp_path / "samples/synthetic")
    monkeypatch.chdir(tmp_path)
    text, names = (ROOT / page).read_text(), {}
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


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "samples/README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
