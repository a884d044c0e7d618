"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import atexit
import gc
import sys
from typing import Any


def main() -> None:
    """The `ridgematch` command."""
    # Loading makes a great many objects that stay, and the collector would go through them again
    # and again, and once more as the process ends.
    gc.set_threshold(100_000, 50, 100)
    atexit.register(gc.freeze)
    try:
        from .program import MODULES, program
        from .terminal import watch_for_interrupts

        watch_for_interrupts()
        program(MODULES.keys() & sys.argv[1:2] or MODULES)(prog_name="ridgematch")
    except KeyboardInterrupt:  # before a command could take it
        print("error: interrupted", file=sys.stderr)
        sys.exit(2)


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .program import program

    globals()[name] = program()
    return globals()[name]
