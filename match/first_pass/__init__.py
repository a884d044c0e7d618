"""The first pass of a search: coarse scores of very many prints. Start reading at `screening`."""

from .keys import FEW_KEYS, KEYS, briefs_of, joined, key_version, keys_of, probe_keys
from .rough_match import rough_match, rough_match_pairs
from .screening import coarse_scores, coarse_scores_of_sure_mates, highest

__all__ = [
    "FEW_KEYS",
    "KEYS",
    "briefs_of",
    "coarse_scores",
    "coarse_scores_of_sure_mates",
    "highest",
    "joined",
    "key_version",
    "keys_of",
    "probe_keys",
    "rough_match",
    "rough_match_pairs",
]
