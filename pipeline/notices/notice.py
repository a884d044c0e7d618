"""A notice: a code, and a sentence with gaps where it names an option.

Each front fills the gaps in its own terms, so that its advice can be followed there.
"""

from collections.abc import Callable, Iterable
from string import Formatter
from typing import NamedTuple

from .codes import Code
from .wording import printable

Terms = Callable[[str, object], str | None]
"""How a front spells an option, with a value unless that is None. None if it has no such option."""

Phrase = tuple[object, ...]
"""Pieces of text, options and other notices, in their order."""


class Option(NamedTuple):
    """An option that a notice names, and the value that it suggests."""

    name: str
    value: object


class Line(str):
    """A notice in words. It is an ordinary string that has a `code` too."""

    code: str


def python_terms(name: str, value: object) -> str:
    """Word options as keyword arguments and methods."""
    if isinstance(value, tuple):
        value = "({}, {})".format(*value)
    return _PYTHON_REMEDIES.get(name) or (name if value is None else f"{name}={value}")


_PYTHON_REMEDIES = {
    "check": "Gallery.check()",
    "duplicates": "Gallery.duplicates()",
    "make_key": "`ridgematch gallery key`",
    "rekey": "Gallery.rekey()",
    "enrol": "Gallery.enrol()",
    "convert": "dump_image()",
    "convert_template": "dump_template()",
    "give_content": "encode it to bytes, as in text.encode()",
}


class Notice(NamedTuple):
    """One error or warning."""

    code: Code
    cause: str | Phrase
    remedy: str | Phrase = ""  # dropped by a front that lacks one of its options
    subject: str = ""  # the file or the print that it is about

    def about(self, subject: object) -> "Notice":
        """Put that name in front."""
        return self._replace(subject=": ".join(filter(None, (printable(subject), self.subject))))

    def advising(self, **renamed: str) -> "Notice":
        """Put other options into its remedy, such as `dpi_a` in place of `dpi`."""
        if isinstance(self.remedy, str):
            return self
        pieces = (
            one._replace(name=renamed.get(one.name, one.name)) if isinstance(one, Option) else one
            for one in self.remedy
        )
        return self._replace(remedy=tuple(pieces))

    def worded(self, terms: Terms = python_terms) -> Line:
        """Word it as one line."""
        cause = _filled(self.cause, terms) or _filled(self.cause, python_terms)
        sentence = "; ".join(filter(None, (cause, _filled(self.remedy, terms))))
        line = Line(f"{self.subject}: {sentence}" if self.subject else sentence)
        line.code = self.code.value
        return line


def phrase(text: str, *facts: object, **values: object) -> Phrase:
    """Each `{}` takes the next fact. Each `{name}` is an option, with its value from `values`."""
    pieces: list[object] = []
    remaining = iter(facts)
    for words, name, _, _ in Formatter().parse(text):
        pieces.append(words)
        if name is not None:
            pieces.append(Option(name, values.get(name)) if name else next(remaining))
    return tuple(pieces)


def worded(notices: Iterable[Notice], terms: Terms = python_terms) -> tuple[Line, ...]:
    """A line for each."""
    return tuple(notice.worded(terms) for notice in notices)


def warning_members(notices: Iterable[Notice], terms: Terms) -> dict[str, list[str]]:
    """Warnings as a JSON document holds them."""
    lines = worded(notices, terms)
    return {"warnings": list(lines), "warning_codes": [line.code for line in lines]}


def error_members(notice: Notice, terms: Terms) -> dict[str, str]:
    """Give the JSON members of an error."""
    return {"error": notice.worded(terms), "code": notice.code.value}


def _filled(text: str | Phrase, terms: Terms) -> str:
    """Empty if the front lacks one of its options."""
    if isinstance(text, str):
        return text
    words = [_word(piece, terms) for piece in text]
    return "" if None in words else "".join(filter(None, words))


def _word(piece: object, terms: Terms) -> str | None:
    if isinstance(piece, Option):
        return terms(*piece)
    return piece.worded(terms) if isinstance(piece, Notice) else str(piece)
