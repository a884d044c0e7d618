"""The caller's minutiae, checked and laid out as a template holds them."""

from typing import Any

import numpy as np

from ..extract.template import MINUTIA, Template, minutiae_of
from ..formats.templates.checks import check_template
from .arrays import numbers_of, refused

_USUAL = {"quality": 1, "kind": 0}


def checked_minutiae(minutiae: Any) -> np.ndarray:
    """Records as a template holds them, from what `make_template` takes."""
    x, y, direction, quality, kind = table_of(minutiae, least=3).T
    if not np.isin(kind, (0, 1, 2)).all():
        raise refused("a kind is 0 (unknown), 1 (ending) or 2 (bifurcation)")
    if (abs(direction) > 4 * np.pi).any():
        raise refused("the directions must be radians, and these look like degrees")
    if (quality < 0).any() or (quality > 1).any() or (np.minimum(x, y) < -1).any():
        raise refused("a quality must be from 0 to 1, and x and y must not be negative")
    check_template(Template(records := minutiae_of(x, y, direction, quality, kind)))
    return records


def table_of(points: Any, least: int) -> np.ndarray:
    """N rows of all five columns. A direction that is not given is NaN."""
    points = points.minutiae if isinstance(points, Template) else points
    names = MINUTIA.names or ()
    if given := getattr(getattr(points, "dtype", None), "names", None):
        if not set(names[:3]) <= set(given) or points.ndim != 1:
            raise refused("records must be in one row, with the fields x, y and direction")
        points = np.column_stack(
            [points[n] if n in given else np.full(len(points), _USUAL[n]) for n in names]
        )
    rows = numbers_of(points).astype(float)
    if rows.ndim != 2 or not least <= rows.shape[1] <= len(names):
        raise refused(f"must be N rows of {least} to 5 numbers, not of the shape {rows.shape}")
    if not (abs(rows) < 1e9).all():
        raise refused("holds NaN, infinity or a number beyond a billion")
    rest = [np.nan, *_USUAL.values()][rows.shape[1] - 2 :]
    return np.column_stack([rows, np.tile(rest, (len(rows), 1))])
