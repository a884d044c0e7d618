"""What a user can say about how an input is to be read."""

from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import RidgematchError
from .limits import MAX_DPI, MIN_DPI

Dpi = float | tuple[float, float]


@dataclass(frozen=True)
class ReadOptions:
    """Each applies to the kinds of input that need it."""

    dpi: Dpi | None = None  # of images, and of templates that do not record theirs
    raw: tuple[int, int] | None = None  # width and height of a headerless dump
    view: int | None = None  # of a record with several, or page of an image; from 1
    m1: bool = False  # .xyt files follow `mindtct -m1`

    def __post_init__(self) -> None:
        if self.dpi is not None and not _two(self._both_axes(), Real, MIN_DPI, MAX_DPI):
            raise RidgematchError(f"dpi must be from {MIN_DPI} to {MAX_DPI}, not {self.dpi!r}")
        if self.raw is not None and not _two(self.raw, Integral, 1, 10**9):
            raise RidgematchError(f"raw must be a width and a height, not {self.raw!r}")
        if self.view is not None and not (isinstance(self.view, Integral) and self.view >= 1):
            raise RidgematchError(f"views and pages are counted from 1, not {self.view!r}")

    @property
    def resolution(self) -> tuple[float, float] | None:
        """`dpi` as horizontal and vertical."""
        if self.dpi is None:
            return None
        horizontal, vertical = self._both_axes()
        return float(horizontal), float(vertical)

    def choose(self, count: int, what: str) -> tuple[int, list[str]]:
        """The index of the view or page to use, and a remark if that was our choice."""
        if self.view is None:
            remark = f"has {count} {what}s; the first is used (choose another with --view N)"
            return 0, [remark] if count > 1 else []
        if self.view > count:
            raise RidgematchError(f"has no {what} {self.view}, only {count}")
        return self.view - 1, []

    def _both_axes(self) -> tuple:
        return tuple(self.dpi) if isinstance(self.dpi, tuple | list) else (self.dpi, self.dpi)


def _two(values: object, kind: type, low: float, high: float) -> bool:
    pair = values if isinstance(values, tuple | list) else ()
    return (
        len(pair) == 2
        and all(isinstance(n, kind) for n in pair)
        and all(low <= n <= high for n in pair)
    )
