"""Image to template. Start reading at `extractor.extract`."""

from .compiling.allocator import keep_freed_memory
from .extractor import Stages, extract
from .template import Template

__all__ = ["Stages", "Template", "extract"]

keep_freed_memory()
