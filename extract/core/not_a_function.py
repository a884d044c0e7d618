"""`ridgematch.extract` and `ridgematch.match` are packages, but sound like functions."""

import sys
from types import ModuleType
from typing import NoReturn


def point_callers_to(function: str, package: str) -> None:
    """Make a call of the package say which public function was meant."""

    class Package(ModuleType):
        def __call__(self, *_arguments: object, **_keywords: object) -> NoReturn:
            raise TypeError(f"{package} is an internal package; call ridgematch.{function}")

    sys.modules[package].__class__ = Package
