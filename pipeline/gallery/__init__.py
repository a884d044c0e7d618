"""Templates kept in one file, and the search of them."""

from .gallery import Gallery
from .results import Identification, Verification

__all__ = ["Gallery", "Identification", "Verification"]
