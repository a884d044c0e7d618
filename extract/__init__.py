"""Image to template. Start reading at `extractor.extract`."""

from .extractor import Stages, extract
from .template import Template

__all__ = ["Stages", "Template", "extract"]
