"""Writing files whole or not at all."""

import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path

from ..errors import RidgematchError, about

PathLike = str | os.PathLike[str]


def check_target(path: Path, force: bool) -> None:
    """Refuse a path that may not be written; call it before long work, too."""
    with about(path):
        if path.is_dir():
            raise RidgematchError("is a folder; give a file name")
        if path.exists() and not path.is_file():
            raise RidgematchError("is not an ordinary file")
        if os.path.lexists(path) and not force:
            raise _exists()


def write_file(path: Path, data: bytes, force: bool) -> None:
    """Write beside `path` and then move into place, so that a crash leaves the old file."""
    check_target(path, force)
    draft = path.with_name(f".ridgematch-{secrets.token_hex(6)}.tmp")
    with about(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                _sync(stream.fileno())
            if force or not _link(draft, path):
                draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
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
    except FileExistsError:
        raise _exists() from None
    except OSError:
        return False
    return True


def _exists() -> RidgematchError:
    return RidgematchError("already exists; use --force (force=True) to overwrite it")
