"""Fingerprint verification, from raw image to decision.

The names in `__all__` are the public interface. They load on first use, so that importing the
package, and with it `ridgematch --help`, costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .compile_cache import ensure_compile_cache
from .errors import RidgematchError, RidgematchWarning

if TYPE_CHECKING:
    from .comparison import Comparison, compare
    from .evaluation import Evaluation, evaluate
    from .extract import Template
    from .gallery import Gallery, Identification
    from .inspection import Inspection
    from .scores import score_matrix
    from .templates import extract_template, inspect, load_template, save_template

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "Evaluation",
    "Gallery",
    "Identification",
    "Inspection",
    "RidgematchError",
    "RidgematchWarning",
    "Template",
    "compare",
    "evaluate",
    "extract_template",
    "inspect",
    "load_template",
    "save_template",
    "score_matrix",
]

_HOMES = {
    "comparison": ("Comparison", "compare"),
    "evaluation": ("Evaluation", "evaluate"),
    "extract": ("Template",),
    "gallery": ("Gallery", "Identification"),
    "inspection": ("Inspection",),
    "scores": ("score_matrix",),
    "templates": ("extract_template", "inspect", "load_template", "save_template"),
}

ensure_compile_cache()


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f".{module}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
