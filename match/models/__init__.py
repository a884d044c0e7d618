"""The fitted constants of matching."""

from importlib.resources import files

from ...extract.models import ModelFolder

MODELS = ModelFolder(files(__name__))
