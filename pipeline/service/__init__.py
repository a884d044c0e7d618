"""The HTTP service: a thin layer over the calls that the command line makes."""

from .server import run

__all__ = ["run"]
