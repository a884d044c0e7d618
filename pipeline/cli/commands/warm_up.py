"""`ridgematch warm-up`."""

from typing import Annotated

from typer import Option

from ..terminal import SUCCESS, command, say


@command
def warm_up(
    portable: Annotated[
        bool, Option("--portable", help="For any processor of this architecture, as in an image.")
    ] = False,
) -> int:
    """Compile now, so that no later run has to."""
    from ...operations.portable_warm_up import warm_up_portably
    from ...operations.warm_up import warm_up

    if portable:
        say("Compiling for each level of this architecture, which takes a few minutes.")
        print(f"Ready: all is compiled for {', '.join(warm_up_portably())}.")
    else:
        warm_up()
        print("Ready: all is compiled for this processor.")
    return SUCCESS
