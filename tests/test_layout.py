"""The rules of the layout. Imports for typing and inside functions count too."""

import ast
import re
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


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        (
            "formats",
            ("errors", "notices", "extract.template", "extract.compiling", "parallel.forks"),
        ),
        (
            "input",
            (
                "errors",
                "notices",
                "extract.template",
                "extract.own_stages",
                "formats",
                "output",
                "match.__init__",
            ),
        ),
        ("gallery.storage", ("errors", "notices", "output", "parallel.forks")),
        (
            "gallery.storage.sqlite",
            ("errors", "notices", "output", "parallel.forks", "gallery.storage"),
        ),
    ],
)
def test_a_folder_knows_only_what_it_must(folder, allowed):
    pairs = [[name.removeprefix("ridgematch.") for name in pair] for pair in imports(our_sources())]
    used = {target for source, target in pairs if source.startswith(f"{folder}.")}
    assert used
    assert {name for name in used if not name.startswith((folder, *allowed))} == set()


def test_the_fronts_go_through_the_operations():
    fronts = ("api.", "cli.", "service.")
    steps = ("match.one_pair", "extract.extractor", "gallery.entries", "gallery.storage")
    steps += ("gallery.search.full_match", "gallery.search.searcher", "operations.advice")
    pairs = [[name.removeprefix("ridgematch.") for name in pair] for pair in imports(our_sources())]
    assert [(a, b) for a, b in pairs if a.startswith(fronts) and b.startswith(steps)] == []


def product_sources():
    return {name: text for name, text in our_sources().items() if name.startswith("ridgematch.")}


def private_reads(text):
    """Of any object but `self`; those of a named tuple are public."""
    return [
        ast.unparse(node)
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Attribute)
        and re.fullmatch(r"_(?!_|(replace|asdict|fields|make)$).*", node.attr)
        and ast.unparse(node.value) != "self"
    ]


def flags_named(text):
    texts = (node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant))
    return [flag for one in texts for flag in re.findall(r"--[a-z][\w-]*", str(one))]


def test_no_object_reads_another_s_private_attributes():
    found = {
        name: reads for name, text in product_sources().items() if (reads := private_reads(text))
    }
    of_numba = [f"ridgematch.extract.compiling.{name}" for name in ("cache", "inlined", "payload")]
    assert sorted(found) == of_numba  # each with a fallback


def test_only_the_command_line_names_flags():
    found = {name for name, text in product_sources().items() if flags_named(text)}
    assert {name.split(".")[1] for name in found} == {"cli"}


def test_breaches_of_those_two_rules_would_be_found():
    text = "self._own, self._other._theirs, pair._replace(), f'{x}: use --dpi-a'"
    assert (private_reads(text), flags_named(text)) == (["self._other._theirs"], ["--dpi-a"])


def kernels_called_by_compiled_code(text):
    functions = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)]
    kinds = {one: " ".join(map(ast.unparse, one.decorator_list)) for one in functions}
    kernels = {one.name for one, kind in kinds.items() if "kernel" in kind}
    return kernels & {
        ast.unparse(node.func)
        for one, kind in kinds.items()
        if re.search("kernel|step|inline", kind)
        for node in ast.walk(one)
        if isinstance(node, ast.Call)
    }


def test_only_python_calls_a_kernel():
    """One that is loaded from disk cannot be linked into another. All are private to their file."""
    assert kernels_called_by_compiled_code("@kernel\ndef a(): ...\n@step\ndef b(): a()") == {"a"}
    assert not any(map(kernels_called_by_compiled_code, product_sources().values()))
