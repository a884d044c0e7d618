"""What a print's bytes travel in. Each wrapping is taken off, and the content is looked at anew."""

from collections.abc import Callable

from ..parts import Inner
from . import cbeff, hexadecimal, module_packets

MAX_DEPTH = 4  # wrappings round one print

# Each gives None for bytes that are not its own. Base64 is not here, as other text can pass for it,
# and nor are XML and JSON, in which `embedded` looks for prints.
UNMISTAKABLE: dict[str, Callable[[bytes], list[Inner] | None]] = {
    "data packets": module_packets.unwrap,
    "CBEFF": cbeff.unwrap,
    "hexadecimal": hexadecimal.unwrap,
}
