"""From a picture to templates. Start reading at `finder.py`, and then at `extractor.py`."""

from .compiling.allocator import keep_freed_memory
from .core.not_a_function import point_callers_to
from .extractor import Stages, extract
from .template import Template

__all__ = ["Stages", "Template", "extract"]

keep_freed_memory()
point_callers_to("extract_template", __name__)
