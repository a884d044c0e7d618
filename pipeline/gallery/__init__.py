"""Templates kept in one file, and the search of them."""

from .gallery import Gallery
from .identification import Identification

__all__ = ["Gallery", "Identification"]
