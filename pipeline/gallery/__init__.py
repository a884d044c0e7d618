"""Templates under ids, and the search of them. Start reading at `engine`."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """Programs may import the public names from here too."""
    if name not in ("Gallery", "Identification", "Verification"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("ridgematch"), name)
