"""The ids of a gallery with the details of their entries, kept in memory from page to page."""

import threading
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from typing import Any

from ..notices import Notice
from .entries import Entries
from .entry_details import Details

People = dict[str, list[Details]]

_STRIDE = 2048  # rows in one transaction, so that a search never waits long for its turn


class Roll:
    """It reads every row once, and after that only those that any writer has changed."""

    def __init__(self, reading: Callable[[], AbstractContextManager[Entries]]) -> None:
        self._reading = reading
        self._reading_turn, self._lock = threading.Lock(), threading.Lock()
        self._clear()

    def people(self) -> tuple[People, list[Notice]]:
        """List them in order of enrolment, with any damage met. Call it outside a transaction."""
        damage: list[Notice] = []
        with self._reading_turn:
            while True:
                with self._reading() as entries, self._lock:
                    self._follow(entries)
                    damage += entries.damage
                    if not self._unread:
                        return dict(self._people), damage

    def forget(self, removed: list[int] | None) -> None:
        """Drop what it holds of these rows at once; None stands for any."""
        with self._lock:
            if removed is None:
                self._clear()
            else:
                self._drop(removed)

    def _clear(self) -> None:
        self._stamp: Any = None
        self._unread: list[int] = []  # falling, so that the next ones are at the end
        self._ids: dict[int, str] = {}
        self._numbers: dict[str, list[int]] = {}
        self._people: People = {}

    def _follow(self, entries: Entries) -> None:
        changes = entries.changes_since(self._stamp)
        if changes.removed is None:
            self._clear()
        self._drop([*(changes.removed or ()), *changes.relabelled])
        if new := [
            *changes.added(True).tolist(),
            *changes.added(False).tolist(),
            *changes.relabelled,
        ]:
            self._unread = sorted({*self._unread, *new}, reverse=True)
        for number, id, details in entries.details_at(self._unread[-_STRIDE:]):
            if number not in self._ids:
                self._ids[number] = id
                own = zip(self._numbers.get(id, ()), self._people.get(id, ()), strict=True)
                self._keep(id, sorted([*own, (number, details)]))
        del self._unread[-_STRIDE:]
        self._stamp = changes.stamp

    def _drop(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            if id := self._ids.pop(number, None):
                own = zip(self._numbers[id], self._people[id], strict=True)
                self._keep(id, [one for one in own if one[0] != number])

    def _keep(self, id: str, own: list[tuple[int, Details]]) -> None:
        """The lists are made anew, as callers hold the earlier ones."""
        if own:
            self._numbers[id], self._people[id] = map(list, zip(*own, strict=True))
        else:
            del self._numbers[id], self._people[id]
