"""What a gallery answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Candidate(NamedTuple):
    """An id, the best score of its templates, and whether that reaches the threshold."""

    id: str
    score: float
    is_match: bool


class Duplicate(NamedTuple):
    """Two ids that seem to have one finger, and their best score."""

    first: str
    second: str
    score: float


@dataclass(frozen=True)
class Verification:
    """What `Gallery.verify` returns. It is true only on a match.

    Attributes:
        score: the best against the templates of the claimed id.
        threshold: the score that a match needs, given how many those are.
        warnings: what a user should know about the probe or the gallery.
    """

    score: float
    threshold: float
    warnings: tuple[str, ...] = ()

    @property
    def is_match(self) -> bool:
        """Whether the score reaches the threshold."""
        return self.score >= self.threshold

    def __bool__(self) -> bool:
        return self.is_match

    def _document(self) -> dict[str, Any]:
        """As JSON, for the command line and the service."""
        return {
            "match": self.is_match,
            "score": self.score,
            "threshold": self.threshold,
            "warnings": self.warnings,
        }


@dataclass(frozen=True)
class Identification:
    """What `Gallery.identify` returns: a sequence of candidates that is true if one matches.

    Attributes:
        candidates: best first, one for each id; each has `id`, `score` and `is_match`.
        threshold: the score that a match needs in a gallery of this size.
        warnings: what a user should know about the probe or the gallery.
        prints: for each candidate, the probe's print that scored best, as an index into
            `extract_templates`.
    """

    candidates: tuple[Candidate, ...]
    threshold: float
    warnings: tuple[str, ...] = ()
    prints: tuple[int, ...] = field(default=(), repr=False)
    _size: int = field(default=0, repr=False)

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

    def _document(self) -> dict[str, Any]:
        """As JSON, for the command line and the service."""
        candidates = [
            {"id": hit.id, "score": hit.score, "match": hit.is_match, "print": index}
            for hit, index in zip(self.candidates, self.prints, strict=True)
        ]
        decision = {"match": self.is_match, "threshold": self.threshold, "templates": self._size}
        return {**decision, "candidates": candidates, "warnings": self.warnings}
