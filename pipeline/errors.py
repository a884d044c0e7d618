"""What ridgematch raises and warns of."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import Enum, auto

_LONGEST_VALUE = 120  # characters


class Fault(Enum):
    """What an error is due to, where our own code must tell them apart."""

    INPUT = auto()
    UNKNOWN_ID = auto()
    DUPLICATE = auto()  # another id has that finger
    STORAGE = auto()  # the gallery's file, and not what was asked of it


class RidgematchError(Exception):
    """Something that the user can put right. The message is one line: the file and the cause."""

    def __init__(self, *message: object, fault: Fault = Fault.INPUT) -> None:
        super().__init__(*message)
        self._fault = fault


class RidgematchWarning(UserWarning):
    """A result was given, but there is something to know about it."""


@contextmanager
def about(name: object) -> Iterator[None]:
    """Put a file's name in front of any error inside, and make system errors ours."""
    try:
        yield
    except RidgematchError as error:
        error.args = (f"{printable(name)}: {error}",)
        raise error from None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise RidgematchError(f"{printable(name)}: {cause}") from None


def printable(text: object) -> str:
    """Text that stays on its line and cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def shortened(text: object) -> str:
    """A value to show in a message. It may be a print given in the wrong place, so never all."""
    return str(text) if len(str(text)) <= _LONGEST_VALUE else f"{str(text)[:24]}..."


def shown_value(value: object) -> str:
    """The same for a Python value."""
    return shortened(repr(value))


def warn(messages: Iterable[str]) -> None:
    """Warn on behalf of the public function that calls this."""
    for message in messages:
        warnings.warn(message, RidgematchWarning, stacklevel=3)
