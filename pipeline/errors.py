"""What ridgematch raises and warns of."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class RidgematchError(Exception):
    """Something that the user can put right. The message is one line: the file and the cause."""


class RidgematchWarning(UserWarning):
    """A result was given, but there is something to know about it."""


@contextmanager
def about(name: object) -> Iterator[None]:
    """Put a file's name in front of any error inside, and make system errors ours."""
    try:
        yield
    except RidgematchError as error:
        raise RidgematchError(f"{printable(name)}: {error}") from None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise RidgematchError(f"{printable(name)}: {cause}") from None


def printable(text: object) -> str:
    """Text that stays on its line and cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def warn(messages: Iterable[str]) -> None:
    """Warn on behalf of the public function that calls this."""
    for message in messages:
        warnings.warn(message, RidgematchWarning, stacklevel=3)
