"""Making an id or a token wait after failures in a row. The store keeps the count."""

import math
import threading
import time
from collections import Counter

from ..errors import RidgematchError
from ..notices import Code, phrase
from .engine import GalleryEngine
from .storage.protocol import Failures

_FIRST_WAIT, _LONGEST_WAIT = 5, 86_400  # seconds; it doubles with each further failure


class TooManyFailuresError(RidgematchError):
    """A lockout, which says how long it lasts."""

    seconds = 0


class Attempts:
    """`whose` is `id NAME` or `token NAME`. Without a limit, nothing is counted."""

    def __init__(self, gallery: GalleryEngine, most_failures: int | None = None) -> None:
        self._gallery, self._most = gallery, most_failures
        self._unsaved: Counter[str] = Counter()  # failures that the store has not taken
        self._lock = threading.Lock()

    def admit(self, whose: str) -> None:
        """Call this before the work is done."""
        if self._most:
            with self._gallery.reading() as entries:
                failures = entries.failures(whose)
            self._refuse_while_waiting(failures)

    def settle(self, whose: str, is_match: bool) -> None:
        """Before the answer. It checks again, so that parallel attempts reveal nothing more.

        After a failure that could not be saved, a match must be saved too. Otherwise a store that
        is read-only or full would allow any number of guesses.
        """
        if not self._most:
            return
        if not is_match:
            self._note_unsaved(whose, 1)
        elif whose not in self._unsaved:
            with self._gallery.reading() as entries:
                if not entries.failures(whose).in_a_row:
                    return
        with self._gallery.writing() as entries:
            failures = entries.failures(whose)
            if not (seconds := self._wait_after(failures)):
                now = Failures(failures.in_a_row + 1, time.time())
                entries.save_failures(whose, Failures() if is_match else now)
        self._note_unsaved(whose, -self._unsaved[whose] if is_match else -1)
        if seconds:
            raise _too_many(failures, seconds)

    def _note_unsaved(self, whose: str, more: int) -> None:
        with self._lock:
            self._unsaved += Counter({whose: more})  # which drops a count of 0

    def _refuse_while_waiting(self, failures: Failures) -> None:
        if seconds := self._wait_after(failures):
            raise _too_many(failures, seconds)

    def _wait_after(self, failures: Failures) -> int:
        """The seconds that are left."""
        if not self._most or failures.in_a_row < self._most:
            return 0
        wait = min(_FIRST_WAIT * 2 ** min(failures.in_a_row - self._most, 20), _LONGEST_WAIT)
        return max(math.ceil(min(failures.last + wait - time.time(), wait)), 0)


def unlock(gallery: GalleryEngine, id: str | None, token: str | None) -> int:
    """Forget the failures of an id, or of the token of that name; returns how many there were."""
    if (id is None) == (token is None):
        raise RidgematchError(phrase("give either an id or {token}"), code=Code.BAD_OPTION)
    whose = f"token {token}" if id is None else f"id {id}"
    with gallery.writing(is_decision=True) as entries:
        if id is not None:
            entries.required_numbers_of(id)
        failures = entries.failures(whose)
        entries.save_failures(whose, Failures())
    return failures.in_a_row


def _too_many(failures: Failures, seconds: int) -> TooManyFailuresError:
    cause = f"{failures.in_a_row} attempts have failed in a row; try again in {seconds} seconds"
    error = TooManyFailuresError(cause, code=Code.TOO_MANY_FAILURES)
    error.seconds = max(seconds, 1)
    return error
