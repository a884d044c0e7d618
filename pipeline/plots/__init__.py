"""Pictures. Importing this package imports matplotlib, so do it only to draw one."""

from .comparison_sheet import comparison_sheet
from .saving import save_figure
from .stage_sheet import stage_sheet

__all__ = ["comparison_sheet", "save_figure", "stage_sheet"]
