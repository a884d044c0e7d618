"""Named tokens and their roles."""

import hashlib
import re
from collections.abc import Callable, Iterable
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from ...errors import RidgematchError, about
from ...notices import Code, Notice


class Role(IntEnum):
    """Each role may do all that the lower ones may."""

    DOOR = 1
    DESK = 2
    ADMIN = 3


class Caller(NamedTuple):
    """Whose token it is."""

    name: str
    role: Role


_ROLES = {role.name.lower().encode(): role for role in Role}
# A word is in quotes, or has no space and no quote at either end; a curly quote starts with E2 80.
_WORD = rb"""("[^"]+"|'[^']+'|(?!["'`#]|\xe2\x80)\S+(?<!["'`]))"""
_LINE = re.compile(rb"%s\s+(door|desk|admin)\s+%s(?:\s+#.*)?" % (_WORD, _WORD))
_OF_THE_VARIABLE = Caller("RIDGEMATCH_TOKEN", Role.ADMIN)


class Tokens:
    """The file is read for each request. What cannot be understood of it then admits nobody."""

    def __init__(
        self,
        token: str,
        file: Path | None = None,
        warn: Callable[[Iterable[Notice]], None] = lambda _: None,
    ) -> None:
        own = token.encode(errors="surrogateescape")
        self._fixed = {_digest(own): _OF_THE_VARIABLE} if token else {}
        self._file, self._warn = file, warn
        self._content: bytes | None = None
        self._callers: dict[bytes, Caller] = {}
        if file:
            with about(file):
                self._content = file.read_bytes()
                self._callers, faults = _parsed(self._content)
                if faults:
                    raise RidgematchError.of(faults[0])

    def caller(self, token: bytes) -> Caller | None:
        """A token that is nobody's gives None."""
        self._follow_file()
        return self._callers.get(digest := _digest(token)) or self._fixed.get(digest)

    def has_name(self, name: str) -> bool:
        """Whether a token is called that."""
        return any(one.name == name for one in (self._callers | self._fixed).values())

    def _follow_file(self) -> None:
        if self._file is None:
            return
        try:
            content, faults = self._file.read_bytes(), []
        except OSError as error:
            content, faults = None, [Notice(Code.BAD_TOKENS, f"{error.strerror}".lower())]
        if content != self._content:
            self._content = content
            self._callers, of_lines = _parsed(content or b"")
            self._warn(fault.about(self._file) for fault in faults + of_lines)


def _digest(token: bytes) -> bytes:
    """Looked up in place of the token, so that the time taken says nothing of it."""
    return hashlib.sha256(token).digest()


def _parsed(content: bytes) -> tuple[dict[bytes, Caller], list[Notice]]:
    """No fault repeats its line, which holds a token."""
    callers: dict[bytes, Caller] = {}
    faults = []
    for number, line in enumerate(content.removeprefix(b"\xef\xbb\xbf").splitlines(), 1):
        if not line.strip() or line.lstrip().startswith(b"#"):
            continue
        found = _LINE.fullmatch(line.strip())
        if not found or (token := _unquoted(found[3])) in _ROLES:
            cause = f"line {number} is not NAME ROLE TOKEN, with the role door, desk or admin"
            faults.append(Notice(Code.BAD_TOKENS, cause, "put a name with a space in quotes"))
        elif _digest(token) in callers:
            faults.append(Notice(Code.BAD_TOKENS, f"line {number} repeats an earlier token"))
        else:
            name = _unquoted(found[1]).decode(errors="replace")
            callers[_digest(token)] = Caller(name, _ROLES[found[2]])
    return callers, faults


def _unquoted(word: bytes) -> bytes:
    return word[1:-1] if word[0] in b"\"'" else word
