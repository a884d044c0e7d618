"""Compiled kernels on disk.

numba's own cache misses a change in a function that a kernel inlines, passes over a folder that it
may read but not write, and fails for ever on a damaged file. This one has a file for each kernel
and signature, named after all that the machine code depends on, and checked before it is run.
"""

import inspect
import logging
import os
import re
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import llvmlite
import numba

from .payload import packed, unpacked
from .portable import runnable_levels

_EXTRACT = Path(__file__).parents[1]
_CHECKSUM = sha256().digest_size
_IMPORT = re.compile(rb"\nfrom (\.[\w.]*) import (\([^)]*|.*)")
_LOG = logging.getLogger("ridgematch")

Target = tuple[str, str, str]
"""A platform, a processor and its features."""

before_compiling: list[Callable[[str], None]] = []
"""Each is told the module of a kernel that is not on disk, and may wait until it is."""

requested: list[tuple[str, str, Any]] = []
"""The module, the name and the signature of each kernel that this process has needed."""

failures: list[str] = []
"""Why kernels are compiled anew by every process, if they are."""


def cached(compiled: Any) -> Any:
    """Keep a kernel on disk. That takes private names of numba; without them it runs uncached."""
    own = _KernelCache(compiled.py_func)
    with _noting_failure():
        for name in ("load_overload", "save_overload"):
            getattr(compiled._cache, name)  # or numba would never call ours
            setattr(compiled._cache, name, partial(_attempt, getattr(own, name)))
    return compiled


def _attempt(method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    with _noting_failure():
        return method(*arguments, **options)
    return None


@contextmanager
def _noting_failure() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        failures.append(f"numba {numba.__version__} has changed inside ({error})")


class _KernelCache:
    """What numba asks before it compiles a kernel, and tells afterwards."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        requested.append((self._function.__module__, self._function.__name__, signature))
        targets = _targets(context.codegen().magic_tuple())
        names = [self._file_name(signature, target) for target in targets]
        if not (payload := _found(names)):
            for hook in before_compiling:
                hook(self._function.__module__)
            payload = _found(names)
        if payload:
            return unpacked(payload, context)
        _log_first_compiling()
        _LOG.info("compiling %s.%s", self._function.__module__, self._function.__name__)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        name, payload = self._file_name(signature, compiled.codegen.magic_tuple()), packed(compiled)
        for folder in _folders(to_write=True):
            with suppress(OSError):
                _write(folder / name, payload)
                return

    def _file_name(self, signature: Any, target: Target) -> str:
        module, name = self._function.__module__, self._function.__name__
        compilers = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        key = module, _source_digest(module), signature, target
        return f"{name}-{sha256(repr((key, compilers)).encode()).hexdigest()[:24]}.kernel"


def _targets(own: Target) -> list[Target]:
    """Whose kernels will do, the best first. A user who names a processor wants no other."""
    portable = [] if numba.config.CPU_NAME else runnable_levels()
    return [own, *((own[0], level.processor, level.features) for level in portable)]


@cache
def _log_first_compiling() -> None:
    _LOG.warning(
        "ridgematch is compiling for this processor, which can take a minute. Later runs need not, "
        "and the command `ridgematch warm-up` does it ahead of time."
    )


@cache
def _source_digest(module: str) -> str:
    """Hash a module and its imports, so that an edit costs only the kernels it can reach."""
    reached: set[str] = set()
    new = {module}
    while new:
        reached |= new
        new = {other for name in new for other in _imports(name)} - reached
    version = sys.modules["ridgematch"].__version__.encode()
    return sha256(b"".join([version, *map(_source, sorted(reached))])).hexdigest()


@cache
def _imports(module: str) -> set[str]:
    """Our own modules, which are always imported by relative names."""
    found = set()
    for relative, names in _IMPORT.findall(_source(module)):
        target = resolve_name(relative.decode(), sys.modules[module].__package__)
        found |= {target, *(f"{target}.{name}" for name in re.findall(r"\w+", names.decode()))}
    return {name for name in found if name in sys.modules}


@cache
def _source(module: str) -> bytes:
    return Path(inspect.getfile(sys.modules[module])).read_bytes()


def _folders(to_write: bool = False) -> Iterator[Path]:
    """Where kernels may be, the first choice first."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(named)
    if not (named and to_write):
        yield _EXTRACT / "__pycache__"
    with suppress(RuntimeError):  # a service may have no home
        chosen = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
        yield Path(chosen or Path.home() / ".cache", "ridgematch")
    if sys.platform != "win32":
        with suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"ridgematch-{os.getuid()}")
            if to_write:
                folder.mkdir(mode=0o700, exist_ok=True)
            # The files hold code that will be run, so nobody else may be able to write them.
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield folder


def _found(names: list[str]) -> bytes | None:
    files = (folder / name for name in names for folder in _folders())
    return next(filter(None, map(_read, files)), None)


def _read(path: Path) -> bytes | None:
    """The payload of a file, or None if it is missing, unreadable or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM], content[_CHECKSUM:]
    return payload if sha256(payload).digest() == checksum else None


def _write(path: Path, payload: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{secrets.token_hex(6)}")
    try:
        draft.write_bytes(sha256(payload).digest() + payload)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
