"""Writing files whole or not at all."""

import os
import secrets
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..errors import RidgematchError, about
from ..notices import Code, phrase
from ..notices.wording import shown_value

PathLike = str | os.PathLike[str]
Target = PathLike | BinaryIO | None  # of a plot
PRIVATE, ORDINARY = 0o600, 0o666  # modes, before the user's umask
_DRAFT = ".ridgematch-{}.tmp"
_ABANDONED = 3600  # seconds without a write
_STOPS = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]


def path_of(value: object, name: str) -> Path:
    """Refuse an argument of that name if it is no path."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or "\0" in text:
        given = shown_value(text) if isinstance(text, str) else f"this {type(value).__name__}"
        raise RidgematchError(f"{name} must be a path, not {given}", code=Code.BAD_OPTION)
    return Path(text)


def place_of(gallery: PathLike) -> PathLike:
    """Unlike `path_of`, this leaves text as it is, since it may be the address of a database."""
    is_text = isinstance(gallery, str) and "\0" not in gallery
    return gallery if is_text else path_of(gallery, "a gallery")


def check_target(path: Path, force: bool) -> None:
    """Refuse a path that may not be written; call it before long work, too."""
    with about(path):
        if path.is_dir():
            raise RidgematchError("is a folder; give a file name", code=Code.FILE_ERROR)
        if path.exists() and not path.is_file():
            raise RidgematchError("is not an ordinary file", code=Code.FILE_ERROR)
        if os.path.lexists(path) and not force:
            raise _taken()


def write_file(path: Path, data: bytes, force: bool, mode: int = ORDINARY) -> None:
    """Write beside `path` and then move into place, so that a crash leaves the old file."""
    check_target(path, force)
    with about(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with drafting(path, force, mode) as draft:
            draft.write_bytes(data)


@contextmanager
def drafting(path: Path, force: bool, mode: int) -> Iterator[Path]:
    """An empty file to fill, which then becomes `path`. It is no more open than one it replaces."""
    draft = path.with_name(_DRAFT.format(secrets.token_hex(6)))
    replaced = path.stat() if force and path.exists() else None
    with _removed_at_the_end(draft):
        flags = os.O_CREAT | os.O_EXCL | os.O_WRONLY
        os.close(os.open(draft, flags, PRIVATE if replaced else mode))
        yield draft
        with draft.open("r+b") as stream:
            _sync(stream.fileno())
        if replaced:
            _inherit(draft, replaced, mode)
        if force or not _link(draft, path):
            draft.replace(path)
    _sync_folder(path.parent)


def remove_abandoned_drafts(folder: Path) -> None:
    """Remove those of a process that was killed outright, or lost its power."""
    for draft in folder.glob(_DRAFT.format("[0-9a-f]" * 12) + "*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED:
                draft.unlink()


@contextmanager
def _removed_at_the_end(draft: Path) -> Iterator[None]:
    """This holds also when a signal ends the process, which by default runs no `finally`."""

    def remove_and_end(number: int, _frame: object) -> None:
        draft.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    can_handle = threading.current_thread() is threading.main_thread()
    fatal = [one for one in _STOPS if can_handle and signal.getsignal(one) is signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, remove_and_end)
    try:
        yield
    finally:
        with suppress(OSError):  # it may be gone, or never have been made
            draft.unlink()
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def _inherit(draft: Path, replaced: os.stat_result, mode: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, replaced.st_uid, replaced.st_gid)
    with suppress(OSError):  # not every disk has modes
        draft.chmod(replaced.st_mode & mode)


def _sync_folder(folder: Path) -> None:
    """A new name is on the disk only once its folder is. Windows and some mounts cannot do this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)


def _sync(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":  # where that stops at the drive's cache
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def _link(draft: Path, path: Path) -> bool:
    """Unlike a move, a link fails if another writer got there first. Not every disk has links."""
    try:
        os.link(draft, path)
    except OSError:
        if os.path.lexists(path):
            raise _taken() from None
        return False
    return True


def _taken() -> RidgematchError:
    remedy = phrase("use {force} to overwrite it", force=True)
    return RidgematchError("already exists", code=Code.FILE_EXISTS, remedy=remedy)
