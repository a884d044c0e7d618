"""How commands talk: results on standard output, all else on standard error."""

import errno
import io
import json
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any, ParamSpec

import typer

from ..errors import RidgematchError
from ..notices import Code, Notice, error_members, warning_members, worded
from ..notices.uncached import uncached_notices
from ..notices.wording import printable, shortened
from ..parallel.executors import Progress, no_progress
from .compiling import compiling_ahead

SUCCESS, NO_MATCH, ERROR = 0, 1, 2

_INTERRUPTED, _HAS_PRINTED_JSON = threading.Event(), threading.Event()
_REPEATED: list[Notice] = []  # of the options of the command that runs
Arguments = ParamSpec("Arguments")
_REMEDIES = {
    "check": "`gallery check`",
    "duplicates": "`gallery duplicates`",
    "key": "RIDGEMATCH_KEY",
    "new_key": "RIDGEMATCH_NEW_KEY",
    "from_key": "RIDGEMATCH_FROM_KEY",
    "make_key": "`gallery key`",
    "rekey": "`gallery rekey`",
    "enrol": "`enrol`",
    "convert": "`convert`",
    "convert_template": "`extract`",
    "give_content": "pipe it to the input -",
}


def command(function: Callable[Arguments, int]) -> Callable[Arguments, None]:
    """Exit with the status that a command returns. No failure may look like "no match"."""

    @wraps(function)
    def run(*arguments: Arguments.args, **options: Arguments.kwargs) -> None:
        status = ERROR
        _HAS_PRINTED_JSON.clear()
        try:
            if sys.stdout is None:
                raise RidgematchError("standard output is closed", code=Code.FILE_ERROR)
            shares = _shares_of(function.__name__, options.get("matcher"))
            with _quiet_libraries(), compiling_ahead(shares, say):
                result = function(*arguments, **options)
                say_warnings(uncached_notices())
                sys.stdout.flush()
            status = result
        except (Exception, KeyboardInterrupt) as error:
            say_error(notice := _notice_of(error))
            if options.get("as_json") and sys.stdout and not _HAS_PRINTED_JSON.is_set():
                with suppress(OSError):
                    print_json(error_members(notice, flags))
        raise typer.Exit(status)

    return run


def _shares_of(name: str, matcher: object) -> tuple[str, ...]:
    """List what a command will probably need. Any other kernel is compiled when called."""
    if name in ("warm_up", "serve"):
        from ..operations.warm_up import SHARES

        return tuple(SHARES)
    if name == "synthesize":
        return ()
    if matcher is None and name != "enrol":
        return ("network",)
    matchers = matcher if isinstance(matcher, list | tuple) else [matcher or "default"]
    return *dict.fromkeys(map(str, matchers)), "preparing", "network"


def note_repeated(option: str) -> None:
    """Warn that an option was given more than once; the command's JSON will say so too."""
    cause = f"{option} is given more than once, and only its last value is used"
    _REPEATED.append(Notice(Code.OPTION_IGNORED, cause))
    say_warnings(_REPEATED[-1:])


def forget_repeated() -> None:
    """Call this before the next command line is read."""
    _REPEATED.clear()


def watch_for_interrupts() -> None:
    """A library that is being imported turns Ctrl-C into an error of its own; so note it first."""

    def note(_number: int, _frame: object) -> None:
        _INTERRUPTED.set()
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, note)


def _notice_of(error: BaseException) -> Notice:
    if isinstance(error, KeyboardInterrupt) or _INTERRUPTED.is_set():
        return Notice(Code.INTERRUPTED, "interrupted", "; ".join(getattr(error, "__notes__", ())))
    if isinstance(error, RidgematchError):
        return error.notice
    if isinstance(error, OSError) and error.errno in (errno.EPIPE, errno.EBADF, errno.ENOSPC):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit fails again
        return Notice(Code.FILE_ERROR, os.strerror(error.errno).lower()).about("standard output")
    if os.environ.get("RIDGEMATCH_DEBUG"):
        sys.excepthook(type(error), error, error.__traceback__)
    cause = f"unexpected {type(error).__name__}: {shortened(error)}"
    return Notice(Code.OTHER, f"{cause} (RIDGEMATCH_DEBUG=1 shows where)")


def say(*lines: object) -> None:
    """Remarks, each on one line of standard error."""
    for line in lines:
        if sys.stderr:  # or it would go to standard output
            print(printable(line), file=sys.stderr)


def say_error(notice: Notice) -> None:
    """Print one line for something that failed."""
    say(f"error: {notice.worded(flags)}")


def say_warnings(notices: Iterable[Notice]) -> None:
    """Print one line for each."""
    say(*(f"warning: {line}" for line in worded(notices, flags)))


def print_json(document: dict[str, Any]) -> None:
    """A result for programs."""
    _HAS_PRINTED_JSON.set()
    for name, repeated in warning_members(_REPEATED, flags).items():
        if name in document:
            document = document | {name: [*repeated, *document[name]]}
    print(json.dumps(document, indent=2))


@contextmanager
def progress_bar(title: str = "") -> Iterator[Progress]:
    """A bar that is drawn only on a terminal, and vanishes when done."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from rich import console, markup, progress

    with progress.Progress(
        console=console.Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Starting", total=None)

        def show(doing: str, done: int, total: int) -> None:
            label = markup.escape(f"{doing} {printable(title)}")
            bar.update(task, description=label, completed=done, total=total)

        yield show


@contextmanager
def _quiet_libraries() -> Iterator[None]:
    """Image libraries print their own complaints from C, beside the one line that we give."""
    # The work is spread over threads already; pools inside the libraries would only fight them.
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if os.environ.get("RIDGEMATCH_DEBUG") or sys.stderr is not sys.__stderr__ or not sys.stderr:
        yield
        return
    original = sys.stderr
    with (
        warnings.catch_warnings(action="ignore"),
        os.fdopen(os.dup(2), "w", 1, original.encoding, "backslashreplace") as sys.stderr,
        os.fdopen(os.open(os.devnull, os.O_WRONLY), "w") as nowhere,
    ):
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(sys.stderr.fileno(), 2)
            sys.stderr = original


def flags(name: str, value: object) -> str:
    """Word an option as in `--dpi-a 500x400`."""
    if isinstance(value, tuple):
        value = "{}x{}".format(*value)
    flag = _REMEDIES.get(name) or f"--{name.replace('_', '-')}"
    return flag if value is None or value is True else f"{flag} {value}"
