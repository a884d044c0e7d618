"""All that a plot needs to know of a print."""

from typing import NamedTuple

from ..extract import Stages, Template


class Subject(NamedTuple):
    """A print to draw."""

    name: str
    template: Template
    stages: Stages | None  # None if there is no image
