"""Imports run one way and in no circle, those for typing and inside functions included."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from itertools import takewhile

import pytest

from tests.helpers import ROOT

PACKAGES = {
    "pipeline": "ridgematch",
    "match": "ridgematch.match",
    "extract": "ridgematch.extract",
    **{folder: folder for folder in ("benchmarks", "training", "samples")},
}


def our_sources():
    """The text of each file, by its dotted name; that of a package ends in `__init__`."""
    return {
        ".".join(
            [package, *file.relative_to(ROOT / folder).with_suffix("").parts]
        ): file.read_text()
        for folder, package in PACKAGES.items()
        for file in (ROOT / folder).rglob("*.py")
    }


def imports(sources):
    """Pairs of a file and one that it imports."""
    for module, text in sources.items():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = ""
                if isinstance(node, ast.ImportFrom):
                    written = "." * node.level + (node.module or "")
                    prefix = resolve_name(written, module.rpartition(".")[0]) + "."
                for alias in node.names:
                    if target := file_of(prefix + alias.name, sources):
                        yield module, target


def file_of(name, sources):
    while name and name not in sources and f"{name}.__init__" not in sources:
        name = name.rpartition(".")[0]
    return f"{name}.__init__" if name and name not in sources else name


def find_circle(sources):
    """Among the entries of each folder, where a subfolder counts as one."""
    graph = defaultdict(set)
    for pair in imports(sources):
        source, target = (name.split(".") for name in pair)
        shared = takewhile(lambda parts: parts[0] == parts[1], zip(source, target, strict=False))
        depth = len(list(shared)) + 1
        graph[".".join(source[:depth])].add(".".join(target[:depth]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_imports_run_in_no_circle():
    assert find_circle(our_sources()) is None


@pytest.mark.parametrize(
    "sources",
    [
        {"p.a": "from .b import x", "p.b": "def f():\n from . import a"},
        {"p.a": "import p.b", "p.b": "if TYPE_CHECKING:\n from .a import A"},
        {
            "p.a.one": "from ..b.one import x",
            "p.b.two": "from ..a import two",
            "p.a.two": "",
            "p.b.one": "",
        },
        {"p.__init__": "from .a import x", "p.a": "from . import name"},
    ],
)
def test_a_circle_would_be_found(sources):
    assert find_circle(sources)


def test_imports_run_from_pipeline_to_match_to_extract():
    def level(module):
        top, second = module.split(".")[:2]
        return {"extract": 0, "match": 1}.get(second, 2) if top == "ridgematch" else 3

    assert [pair for pair in imports(our_sources()) if level(pair[0]) < level(pair[1])] == []
