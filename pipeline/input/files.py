"""Opening a file to read it, also one inside a zip file, which is never unpacked to disk.

A path goes through a zip file as through a folder: `DB1_B.zip/101_1.tif`.
"""

import io
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO, TYPE_CHECKING, NamedTuple

from ..errors import RidgematchError
from ..notices import Code

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

MAX_ZIP_FILES = 100_000
MAX_ZIP_BYTES = 20_000_000_000  # of all its files, unpacked
MAX_ZIP_DEPTH = 16  # folders round a file
_LONGEST_READ = 300 * MAX_ZIP_FILES  # bytes; its list of files is the only thing read in one piece
_DATABASE = b"SQLite format 3\0"
_DATABASES: dict[tuple[int, int], int] = {}  # the descriptor of each, by its device and inode


class _Archive(NamedTuple):
    zip: "ZipFile"
    members: dict[PurePosixPath, "ZipInfo"]


@contextmanager
def opened(path: Path) -> Iterator[tuple[IO[bytes], int]]:
    """A file to read, and its length if that is known."""
    if inside := _inside_zip(path):
        with _member(*inside) as found:
            yield found
        return
    status = path.stat()
    kept = _DATABASES.get((status.st_dev, status.st_ino))
    if kept is not None and os.pread(kept, len(_DATABASE), 0) == _DATABASE:
        yield io.BytesIO(_DATABASE), 0
    elif stat.S_ISREG(status.st_mode) and not status.st_size:  # as a new database is
        yield io.BytesIO(), 0
    else:
        with _keeping_locks(path) as stream:
            yield stream, status.st_size


def opening_of(path: Path) -> bytes:
    """Enough of a file to tell its format."""
    with opened(path) as (stream, _):
        return stream.read(4096)


def zip_of(path: Path) -> Path | None:
    """The zip file that a path names, or goes through."""
    for place in (path, *path.parents):
        if os.path.lexists(place):
            with suppress(OSError):
                if place.is_file() and (opening := opening_of(place)).startswith(b"PK"):
                    from ..formats.unread import is_zip

                    return place if is_zip(opening) else None
            break
    return None


def files_in_zip(archive: Path, folder: Path) -> list[Path]:
    """List all that lie below a folder in it, or below its root."""
    paths = (archive / name for name in _archive(archive).members)
    return [path for path in paths if path != folder and path.is_relative_to(folder)]


def is_in_zip(path: Path) -> bool:
    """Whether a zip file holds a file at that path."""
    inside = _inside_zip(path)
    return inside is not None and inside[1] in inside[0].members


@contextmanager
def _keeping_locks(path: Path) -> Iterator[IO[bytes]]:
    """Closing a file drops all the locks that the process has on it, so a database stays open."""
    descriptor, is_database = os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0)), False
    try:
        with open(descriptor, "rb", closefd=False) as stream:
            is_database = stream.seekable() and stream.peek().startswith(_DATABASE)
            yield io.BytesIO(_DATABASE) if is_database else stream
    finally:
        if is_database and os.name == "posix":
            _keep(descriptor)
        else:
            os.close(descriptor)


def _keep(descriptor: int) -> None:
    """Keep it open, and let go of those that have been deleted since."""
    for file, kept in list(_DATABASES.items()):
        with suppress(OSError, KeyError):  # another thread did
            if not os.fstat(kept).st_nlink:
                os.close(_DATABASES.pop(file))
    status = os.fstat(descriptor)
    _DATABASES[status.st_dev, status.st_ino] = descriptor


def _inside_zip(path: Path) -> tuple[_Archive, PurePosixPath] | None:
    if os.path.lexists(path) or not (archive := zip_of(path)):
        return None
    return _archive(archive), PurePosixPath(*path.relative_to(archive).parts)


@contextmanager
def _member(archive: _Archive, name: PurePosixPath) -> Iterator[tuple[IO[bytes], int]]:
    from zipfile import ZIP_DEFLATED, ZIP_STORED

    if not (member := archive.members.get(name)):
        is_folder = any(other.is_relative_to(name) for other in archive.members)
        cause = "is a folder, not an image or template" if is_folder else "not in that zip file"
        raise RidgematchError(cause, code=Code.FILE_ERROR)
    is_locked = member.flag_bits & 1
    # Python unpacks the other methods without a bound on memory.
    if is_locked or member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        how = "locked by a password" if is_locked else "packed by another method than deflate"
        raise RidgematchError(
            f"it is {how}", code=Code.UNKNOWN_FORMAT, remedy="unpack the zip file first"
        )
    with _as_damage(), archive.zip.open(member) as stream:
        yield stream, member.file_size


def _archive(path: Path) -> _Archive:
    status = path.stat()
    version = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return _listed(path.absolute(), version, os.getpid())


@lru_cache(maxsize=4)
def _listed(path: Path, _version: object, _process: int) -> _Archive:
    """Kept, as listing it anew for each of its files would take the square of their number."""
    from zipfile import ZipFile

    with _as_damage():
        archive = ZipFile(_Reopening(path))
    files = [one for one in archive.infolist() if not one.filename.endswith(("/", "\\"))]
    if len(files) > MAX_ZIP_FILES:
        raise _too_large(f"{MAX_ZIP_FILES:,} files")
    if sum(one.file_size for one in files) > MAX_ZIP_BYTES:
        raise _too_large(f"{MAX_ZIP_BYTES // 10**9} GB, unpacked")
    members = {_safe_name(one.filename): one for one in files}
    if len(members) < len(files):
        raise RidgematchError("the zip file has two files of one name", code=Code.DAMAGED_FILE)
    if any(len(name.parts) > MAX_ZIP_DEPTH + 1 for name in members):
        raise _too_large(f"{MAX_ZIP_DEPTH} folders inside one another")
    return _Archive(archive, members)


def _safe_name(name: str) -> PurePosixPath:
    """Commands make their outputs' names from it, so it must not lead out of a folder."""
    path = PureWindowsPath(name)  # which takes either slash
    parts = path.parts[bool(path.anchor) :]
    return PurePosixPath(*(part.replace(":", "_") for part in parts if part != ".."))


class _OutsideError(OSError, ValueError):
    """A place before a file's start. `zipfile` expects the one, and it is damage as the other."""


class _Reopening(io.RawIOBase):
    """A file that is open only while it is read, so that a kept listing holds on to nothing."""

    def __init__(self, path: Path) -> None:
        self._path, self._length, self._at = path, path.stat().st_size, 0

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if (at := offset + (0, self._at, self._length)[whence]) < 0:
            raise _OutsideError
        self._at = at
        return at

    def read(self, size: int = -1) -> bytes:
        size = max(self._length - self._at, 0) if size < 0 else size
        if size > _LONGEST_READ:
            raise _too_large(f"{MAX_ZIP_FILES:,} files")
        with self._path.open("rb") as stream:
            stream.seek(self._at)
            self._at += len(data := stream.read(size))
        return data


@contextmanager
def _as_damage() -> Iterator[None]:
    from zipfile import BadZipFile

    try:
        yield
    except (BadZipFile, zlib.error, EOFError, ValueError, OverflowError, NotImplementedError):
        raise RidgematchError(
            "the zip file is truncated or damaged", code=Code.DAMAGED_FILE
        ) from None


def _too_large(limit: str) -> RidgematchError:
    return RidgematchError(
        f"the zip file is past the limit of {limit}", code=Code.TOO_LARGE, remedy="unpack it"
    )
