"""Prepared templates, remembered, as preparing one costs as much as ten comparisons."""

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from ...extract.template import Template
from ..core.records import Prepared
from .layout import pack, prepare

prepare_once = lru_cache(maxsize=2048)(prepare)  # some 25 kB each
_SHUFFLER = Random()


def prepare_all(templates: Sequence[Template], with_ridges: bool) -> Prepared:
    """The templates as one block of prints, in their order."""
    # In random order, so that threads with the same templates share the work and do not repeat it.
    order = _SHUFFLER.sample(range(len(templates)), len(templates))
    prepared = {index: prepare_once(templates[index], with_ridges) for index in order}
    return pack([prepared[index] for index in range(len(templates))])
