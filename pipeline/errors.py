"""What ridgematch raises and warns of."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from .notices import Code, Line, Notice, Phrase, worded
from .notices.uncached import uncached_notices

_CODES = tuple(code.value for code in Code)


class _Coded(Exception):  # noqa: N818 (warnings are among them)
    """Its `args` are the message and the code, as task queues rebuild it from those alone."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.code: str = arguments[1] if _end_in_code(arguments) else Code.OTHER.value

    def __str__(self) -> str:
        return str(self.args[0]) if _end_in_code(self.args) else super().__str__()


def _end_in_code(arguments: tuple[Any, ...]) -> bool:
    return len(arguments) == 2 and isinstance(arguments[1], str) and arguments[1] in _CODES


class RidgematchError(_Coded):
    """Something that the user can put right. The message is one line: the file and the cause.

    Attributes
    ----------
    code
        What kind of error it is, such as `unknown_id`. Codes never change.
    """

    def __init__(self, *message: Any, code: Code = Code.OTHER, remedy: str | Phrase = "") -> None:
        if code is Code.OTHER:  # as a user's own code raises it, with any arguments
            super().__init__(*message)
            self.notice = Notice(Code(self.code), super().__str__())
        else:
            self.notice = Notice(code, message[0], remedy)
            super().__init__(self.notice.worded(), code.value)

    @classmethod
    def of(cls, notice: Notice) -> Self:
        """The error that says so."""
        error = cls(notice.worded(), code=notice.code)
        error.notice = notice
        return error


class RidgematchWarning(_Coded, UserWarning):
    """A result was given, but there is something to know about it.

    Attributes
    ----------
    code
        What kind of warning it is, such as `poor_print`. Codes never change.
    """

    def __init__(self, *message: Any) -> None:
        is_ours = len(message) == 1 and isinstance(message[0], Line)
        super().__init__(*message, *([message[0].code] if is_ours else []))


@contextmanager
def about(name: object) -> Iterator[None]:
    """Put a file's name in front of any error inside, and make system errors ours."""
    try:
        yield
    except RidgematchError as error:
        error.notice = error.notice.about(name)
        error.args = (error.notice.worded(), error.code)
        raise error from None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise RidgematchError.of(Notice(Code.FILE_ERROR, cause).about(name)) from None


@contextmanager
def needing_extra(extra: str, feature: str) -> Iterator[None]:
    """Round the import of packages that only this extra installs."""
    try:
        yield
    except ImportError:
        raise RidgematchError(
            f'{feature} needs the extra "{extra}": pip install ".[{extra}]"',
            code=Code.MISSING_EXTRA,
        ) from None


def warn(notices: Iterable[Notice]) -> None:
    """Give notices to a Python program, as warnings at the line that called ridgematch."""
    for line in worded([*notices, *uncached_notices()]):
        warnings.warn(RidgematchWarning(line), stacklevel=_depth_of_own_calls())


def _depth_of_own_calls() -> int:
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, depth = frame.f_back, depth + 1
    return depth
