"""What is remembered of templates, all in one place so that it can be forgotten."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_TEMPLATES = 2048
_caches: list[Any] = []


def remembered(function: Function, most: int = _TEMPLATES) -> Function:
    """Keep the latest results of a function of templates, and with them those templates."""
    _caches.append(lru_cache(most)(function))
    return cast(Function, _caches[-1])


def forget_templates() -> None:
    """Forget all of them, as it is not known which forms were made of which."""
    for cache in _caches:
        cache.cache_clear()
