"""The first pass of a search: coarse scores of very many prints. Start reading at `screening`."""

from .keys import KEYS, has_few_keys, joined, key_version, keys_of, probe_keys
from .screening import coarse_scores, highest

__all__ = [
    "KEYS",
    "coarse_scores",
    "has_few_keys",
    "highest",
    "joined",
    "key_version",
    "keys_of",
    "probe_keys",
]
