"""A command that takes many files: a bad one is reported, and the others are still done."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import RidgematchError
from ..input.folders import is_folder, list_folder, skipped_notices
from ..notices import Code, Notice, error_members, warning_members, worded
from ..notices.wording import printable
from ..output.files import check_target
from ..parallel.executors import open_executor, unused_jobs
from .inputs import given_at, say_documented_resolutions
from .terminal import flags, progress_bar, say, say_error, say_warnings

if TYPE_CHECKING:
    from ..input.options import ReadOptions
    from ..operations.reading.files import Wanted
    from ..operations.reading.inspection import Inspection


class Input(NamedTuple):
    """A file, and its path within the folder that was named, or just its name."""

    path: Path
    relative: Path


def check_folder(folder: Path) -> None:
    """Refuse a place for several outputs if it is a file."""
    if folder.exists() and not folder.is_dir():
        raise RidgematchError(
            f"{printable(folder)}: is a file, but a folder is needed here", code=Code.FILE_ERROR
        )


def check_output(path: Path, taken: Container[Path], force: bool) -> None:
    """Refuse to write over a file of the same command, even by force. Those are resolved."""
    if path.resolve() in taken:
        raise RidgematchError(
            f"{printable(path)}: is an input or another output, and would be overwritten",
            code=Code.FILE_EXISTS,
        )
    check_target(path, force)


class Batch:
    """Warnings and errors are said as they come, and kept for the JSON."""

    def __init__(self, options: "ReadOptions") -> None:
        self.failures = 0
        self._options = options
        self._errors: list[Notice] = []
        self._notices: list[Notice] = []
        self._kinds: dict[tuple[str, str], Inspection] = {}

    def expand(self, paths: Iterable[Path]) -> list[Input]:
        """The files named and those in the folders named, once each."""
        inputs = []
        for path in paths:
            if not is_folder(path):
                inputs.append(Input(path, Path(path.name)))
                continue
            try:
                files, skipped = list_folder(path)
            except RidgematchError as error:
                self.fail(error.notice)
            else:
                self._notices += (notices := skipped_notices(path, skipped))
                say(*worded(notices, flags))
                inputs += [Input(file, file.relative_to(path)) for file in files]
        return list(dict.fromkeys(inputs))

    def writable(
        self, targets: dict[Input, Path], force: bool, numbered: bool = False
    ) -> dict[Input, Path]:
        """Report and drop inputs whose output is taken, by a file or by another input."""
        claims = defaultdict(list)
        for file, target in targets.items():
            claims[str(target).casefold()].append(file)  # some disks ignore case
        writable, inputs = {}, {file.path.resolve() for file in targets}
        for first, *rivals in claims.values():
            try:
                if rivals:
                    names = " and ".join(str(file.path) for file in (first, *rivals))
                    raise RidgematchError(
                        f"{names}: each would be written to {targets[first]}; rename one",
                        code=Code.FILE_EXISTS,
                    )
                if not numbered:  # else the names are known only once the file is read
                    check_output(targets[first], inputs, force)
                writable[first] = targets[first]
            except RidgematchError as error:
                self.fail(error.notice, 1 + len(rivals))
        return writable

    @contextmanager
    def reading(
        self, paths: list[Path], wanted: "Wanted", jobs: int | None, scheduler: str | None = None
    ) -> Iterator[None]:
        """The files are read ahead, in parallel. Inside, call `next` once for each."""
        from ..operations.reading.batches import read_many

        self.warn(unused_jobs(jobs, scheduler))
        with open_executor(jobs, scheduler) as executor, progress_bar() as progress:
            files = [given_at(path, self._options) for path in paths]
            self._attempts = read_many(files, wanted, executor, progress)
            yield
        say_documented_resolutions(self._kinds.values())
        if self._kinds:
            self.warn(self._options.unused(format for format, _ in self._kinds))

    def next(self) -> tuple["Inspection", ...]:
        """The prints of the next file; none if it failed."""
        result = next(self._attempts).result
        if isinstance(result, Notice):
            self.fail(result)
            return ()
        self.warn(result.notices)
        self._kinds |= {(one.format, one.database): one for one in result.prints}
        return result.prints

    def warn(self, notices: Iterable[Notice]) -> None:
        """Say them, and keep them."""
        self._notices += (said := list(notices))
        say_warnings(said)

    def fail(self, error: Notice, files: int = 1) -> None:
        """Report an error that concerns so many files."""
        say_error(error)
        self._errors.append(error)
        self.failures += files

    def members(self) -> dict[str, Any]:
        """What the JSON says of all that."""
        errors = [error_members(error, flags) for error in self._errors]
        return {
            "failures": self.failures,
            "errors": errors,
            **warning_members(self._notices, flags),
        }
