"""The notebooks in examples/ run from top to bottom, and are stored without output."""

import ast
import json
import shutil

import pytest

from tests.helpers import ROOT, SAMPLES

NOTEBOOKS = sorted((ROOT / "examples").glob("*.ipynb"))


def code_cells(notebook):
    cells = json.loads(notebook.read_text("utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def run_cell(source, names):
    """As Jupyter does, which also displays the value of a last expression."""
    *statements, last = ast.parse(source).body
    is_shown = isinstance(last, ast.Expr)
    exec(ast.unparse(ast.Module(statements + [last] * (not is_shown), [])), names)
    value = eval(ast.unparse(last), names) if is_shown else None
    for display in ("_repr_png_", "_repr_html_"):
        assert not hasattr(value, display) or getattr(value, display)()


def test_they_are_stored_without_output():
    cells = [cell for notebook in NOTEBOOKS for cell in code_cells(notebook)]
    assert len(NOTEBOOKS) >= 3
    assert not any(cell["outputs"] or cell["execution_count"] for cell in cells)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")
@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs(notebook, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples/synthetic")
    (tmp_path / "examples").mkdir()
    monkeypatch.chdir(tmp_path / "examples")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    names = {}
    for cell in code_cells(notebook):
        run_cell("".join(cell["source"]), names)
