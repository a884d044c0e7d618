"""Measuring error rates on a folder of prints."""

from .experiment import evaluate
from .result import Evaluation

__all__ = ["Evaluation", "evaluate"]
