"""The commands, as one program."""

from collections import Counter
from collections.abc import Collection
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .. import __version__
from .terminal import forget_repeated, note_repeated

MODULES = {  # of each command
    **{name: name for name in ("compare", "extract", "convert", "evaluate", "inspect", "enrol")},
    **{"verify": "identify", "identify": "identify", "serve": "serve", "warm-up": "warm_up"},
    "synthesize": "synthesize",
    "gallery": "gallery",
}


class _Program(TyperGroup):
    """Notes each option that is given twice, of which the parser silently keeps the last."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        forget_repeated()
        resolved = super().resolve_command(ctx, args)
        command: Any = resolved[1]
        rest = resolved[2]
        while isinstance(command, TyperGroup) and rest:
            command, rest = command.get_command(ctx, rest[0]), rest[1:]
        if command:
            lenient = typer.Context(command, ctx, resilient_parsing=True)
            *_, in_order = command.make_parser(lenient).parse_args(list(rest))
            for option, count in Counter(in_order).items():
                if count > 1 and not (option.multiple or option.is_flag):
                    note_repeated(option.opts[0])
        return resolved


def program(names: Collection[str] = MODULES) -> typer.Typer:
    """Set up these commands only, as all of them take as long as comparing ten prints."""
    app = typer.Typer(
        name="ridgematch",
        cls=_Program,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in names:
        module = import_module(f".commands.{MODULES[name]}", __package__)
        if name == "gallery":
            app.add_typer(module.app, name=name)
        else:
            app.command()(getattr(module, name.replace("-", "_")))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ridgematch {__version__}")
        raise typer.Exit


def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Fingerprint verification, from raw image to decision.

    Exit status: 0 match or success, 1 no match, 2 error.
    """
