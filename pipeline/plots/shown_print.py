"""All that a plot needs to know of a print."""

import weakref
from typing import NamedTuple

import numpy as np

from ..extract import Stages, Template


class ShownPrint(NamedTuple):
    """A print to draw."""

    name: str
    template: Template
    stages: Stages | None  # None if there is no image


class Marked(NamedTuple):
    """The image on which a caller marked a print, at 500 dpi, and where its corner lies."""

    image: np.ndarray
    origin: tuple[int, int]


_MARKED: dict[int, Marked] = {}  # by the identity of the template, for as long as that lives


def remember_marked(template: Template, stages: Stages) -> None:
    """Keep the image beside the template. It is never stored or pickled with it."""
    _MARKED[id(template)] = Marked(stages.image, stages.origin)
    weakref.finalize(template, _MARKED.pop, id(template), None)


def marked_image(template: Template) -> Marked | None:
    """Return None unless this very template was made from a caller's marks."""
    return _MARKED.get(id(template))
