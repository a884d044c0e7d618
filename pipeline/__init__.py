"""Fingerprint verification, from raw image to decision.

The public names are those of `__init__.pyi`. They load on first use, so that importing the package,
and with it the command's help, costs nothing.
"""

from importlib import import_module
from typing import Any

import lazy_loader

from . import moved

__version__ = "1.0.0"
_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

moved.keep_old_names()


def __getattr__(name: str) -> Any:
    # Somebody who tries to call one of these two packages is told which function they want.
    return import_module(f".{name}", __name__) if name in ("extract", "match") else _public(name)
