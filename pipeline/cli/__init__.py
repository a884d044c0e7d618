"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import sys
from typing import Any


def main() -> None:
    """The `ridgematch` command."""
    try:
        from .commands import app
        from .console import watch_for_interrupts

        watch_for_interrupts()
        app(prog_name="ridgematch")
    except KeyboardInterrupt:  # before a command could take it
        print("error: interrupted", file=sys.stderr)
        sys.exit(2)


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .commands import app

    return app
