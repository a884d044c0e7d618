"""What a gallery answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, Self

from ..extract import Template
from ..match.people.fusion import Agreement
from ..notices import Line
from ..output.plain_data import Json, Result, plain


class _WithAgreed:
    """A tuple that programs unpack cannot grow, so this rides along as an attribute."""

    agreed: tuple[Agreement, ...] = ()

    def by(self, agreed: tuple[Agreement, ...]) -> Self:
        self.agreed = agreed
        return self


class _Candidate(NamedTuple):
    id: str
    score: float
    is_match: bool


class Candidate(_Candidate, _WithAgreed):
    """An id, its score, and whether that reaches the threshold; `agreed` has the fingers.

    It is true only if it matches.
    """

    def __bool__(self) -> bool:
        return self.is_match


class _Duplicate(NamedTuple):
    first: str
    second: str
    score: float


class Duplicate(_Duplicate, _WithAgreed):
    """Two ids that seem to be one person's, and their score; `agreed` has the shared fingers."""

    def to_dict(self) -> Json:
        """Give `ids`, `score`, `shared` and `agreed` as plain data, as the command's JSON does."""
        agreed = [one._asdict() for one in self.agreed]
        return plain(
            {"ids": self[:2], "score": self.score, "shared": len(agreed), "agreed": agreed}
        )


class Enrolled(NamedTuple):
    """A stored template, its position (0 if unknown), its quality, and when it was stored."""

    template: Template
    finger: int
    quality: int
    enrolled: datetime | None


class Capture(NamedTuple):
    """What became of one capture. It is true only if it was accepted, and else `code` says why."""

    accepted: bool
    quality: int
    code: str | None

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(frozen=True)
class Enrolment(Result):
    """What `Gallery.enrol` returns. It is true if something was stored.

    Attributes
    ----------
    captures
        In their order, each with `accepted`, `quality` and `code`.
    fingers
        The position of each template that was stored; 0 where unknown.
    code
        Why nothing was stored; else None.
    other_id
        For the code `duplicate`, the id that has the finger.
    needs_more
        For a small sensor, whether the finger needs more captures; else None.
    added_skin
        For a small sensor, whether the last capture showed new skin; else None.
    warnings
        The reasons in words, with advice for the person at the sensor.
    """

    captures: tuple[Capture, ...]
    fingers: tuple[int, ...] = ()
    code: str | None = None
    other_id: str | None = None
    needs_more: bool | None = None
    added_skin: bool | None = None
    warnings: tuple[Line, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.fingers)


@dataclass(frozen=True)
class Verification(Result):
    """What `Gallery.verify` returns. It is true only on a match.

    Attributes
    ----------
    score
        Of one print, its best against the templates of the claimed id; of several, fused.
    threshold
        The score that a match needs, given how many chances an impostor had.
    agreed
        The fingers that agreed, each with `prints`, `fingers` and `score`.
    warnings
        What a user should know about the probe or the gallery.
    """

    score: float
    threshold: float
    warnings: tuple[Line, ...] = ()
    agreed: tuple[Agreement, ...] = field(default=(), repr=False)

    @property
    def is_match(self) -> bool:
        """Whether the score reaches the threshold."""
        return self.score >= self.threshold

    def __bool__(self) -> bool:
        return self.is_match


@dataclass(frozen=True)
class Identification(Result):
    """What `Gallery.identify` returns: a sequence of candidates that is true if one matches.

    Attributes
    ----------
    candidates
        Best first, one for each id; each has `id`, `score` and `is_match`.
    threshold
        The score that a match needs in a gallery of this size.
    warnings
        What a user should know about the probe or the gallery.
    prints
        For each candidate, the probe's print that scored best, as an index into
        `extract_templates`.
    """

    candidates: tuple[Candidate, ...]
    threshold: float
    warnings: tuple[Line, ...] = ()
    prints: tuple[int, ...] = field(default=(), repr=False)

    @property
    def is_match(self) -> bool:
        """Whether the best candidate reaches the threshold."""
        return any(candidate.is_match for candidate in self.candidates)

    def __bool__(self) -> bool:
        # There are nearly always candidates, so `if hits:` must mean more than that.
        return self.is_match

    def __len__(self) -> int:
        return len(self.candidates)

    def __iter__(self) -> Iterator[Candidate]:
        return iter(self.candidates)

    def __getitem__(self, index: int | slice) -> Any:
        return self.candidates[index]


class SharedFinger(NamedTuple):
    """A finger that two ids of a case seem to share.

    Attributes
    ----------
    ids
        The two ids.
    prints
        For each, the index of the template in `Gallery.templates(id)`.
    fingers
        Their positions; 0 where unknown.
    score
        That of these two templates alone.
    """

    ids: tuple[str, str]
    prints: tuple[int, int]
    fingers: tuple[int, int]
    score: float


@dataclass(frozen=True)
class Merged(Result):
    """What `Gallery.merge` returns.

    Attributes
    ----------
    added
        How many templates were copied.
    removed
        How many were erased here, because the source has erased them.
    conflicts
        The ids, as they are here, whose prints in the source were left out.
    warnings
        What a user should know about the source or the conflicts.
    """

    added: int
    removed: int
    conflicts: tuple[str, ...]
    warnings: tuple[Line, ...] = ()


class Reject(NamedTuple):
    """A row that was not imported: the line on which it starts, its id, and why, with a `code`."""

    line: int
    id: str
    reason: Line


@dataclass(frozen=True)
class Imported(Result):
    """What `Gallery.import_table` returns.

    Attributes
    ----------
    added
        How many templates were stored. One that its id had already does not count.
    rejects
        The rows that were left out, each with `line`, `id` and `reason`.
    warnings
        The first hundred remarks on the table and on the rows that were stored.
    """

    added: int
    rejects: tuple[Reject, ...]
    warnings: tuple[Line, ...] = ()
