"""A decoded image."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Colours = Callable[[], np.ndarray]
"""Gives the pixels in 8-bit RGB, which are seldom needed."""


class Picture(NamedTuple):
    """Upright, in 8-bit grey."""

    grey: np.ndarray
    format: str
    tag: tuple[float, float] | None = None  # the resolution it claims
    gain: float = 1.0  # by which bringing it to 8 bits has raised its contrast
    colours: Colours | None = None  # unless it is grey
    wsq: bytes | None = None  # that it was decoded from; coding it again would lose more
