"""Modules that a release had under another name. Its pickles name them, and its users may."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_NOW = {
    "comparison": "api.comparison",
    "galleries": "api.gallery",
    "gallery.gallery": "api.gallery",
    "gallery.identification": "gallery.results",
    "input.inspection": "operations.reading.inspection",
    "inspection": "operations.reading.inspection",
    "match.matcher": "match.one_pair",
    "read_options": "input.options",
    "study": "api",
    "study.paper": "api.paper",
    "study.templates": "api.templates",
    "templates": "api.templates",
}


class _OldNames:
    """Python asks it last, so it costs an import that succeeds nothing."""

    def find_spec(self, name: str, *_where: object) -> ModuleSpec | None:
        package, _, own = name.partition(".")
        is_ours = package == __package__ and own in _NOW
        return ModuleSpec(name, self, is_package=True) if is_ours else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        """An ordinary, empty module will do."""

    def exec_module(self, old: ModuleType) -> None:
        now = import_module(f".{_NOW[old.__name__.partition('.')[2]]}", __package__)
        vars(old)["__getattr__"] = partial(getattr, now)


def keep_old_names() -> None:
    """Let each of them be imported, with all the names of the module that took its place."""
    sys.meta_path.append(_OldNames())
