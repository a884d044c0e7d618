"""Which format the bytes of a file are in. The content decides; the file's name never does."""

from ..errors import RidgematchError
from ..notices import Code, phrase
from . import containers, markup, templates, unread
from .containers import digitalpersona
from .image_files import image_parts
from .images import decoding, raw
from .parts import Hints, Inner, Part, minutiae_part, unreadable_part
from .sizes import MAX_PARTS, in_time
from .templates import json_text
from .text import as_text
from .wrappings import MAX_DEPTH, UNMISTAKABLE, base64_text, cbeff, embedded, hexadecimal

_UNKNOWN = "not an image or template of a supported format"
_BASE64 = "base64"


def parts_of(data: bytes, hints: Hints, wrappings: tuple[str, ...] = ()) -> list[Part]:
    """The pages, views or records of a file; at least one. `wrappings` were taken off it."""
    if not data:
        raise RidgematchError("the file is empty", code=Code.DAMAGED_FILE)
    if pages := image_parts(data, hints):
        return pages
    if unwrapped := _unwrapped(data, hints):
        return _parts_inside(unwrapped[1], hints, (*wrappings, unwrapped[0]))
    if (size := hints.raw) and raw.fits(data, size):
        return [Part(lambda: raw.decode_raw(data, size), size)]
    if containers.recognises(data):
        return containers.parts_of(data, hints)
    if _may_hold_prints(data):
        return _embedded_parts(data, hints, wrappings)
    if named := unread.refusal_of(data):
        raise named
    if decoded := templates.decode(data, hints):
        return list(map(minutiae_part, decoded))
    raise _unknown(data, hints, wrappings)


def is_known(data: bytes) -> bool:
    """Whether bytes start as those of a supported format do."""
    formats = containers, decoding, templates, cbeff
    return any(format.recognises(data) for format in formats)


def starts_as_a_print(opening: bytes) -> bool:
    """Judge by the first bytes of a file, which may be wrapped. Not just any JSON does."""
    text = as_text(opening).lstrip()
    if text.startswith(("{", "[", "<")) and any(map(_is_print, embedded.starts_in(opening))):
        return True
    if text.startswith(("{", "[")):
        return any(sign in text for sign in ('"minutiae"', json_text.NAME, '"Data"'))
    spelled = hexadecimal.start_of(opening)
    is_long = len(spelled) > hexadecimal.OPENING / 8  # as a headerless dump is
    inner = spelled or base64_text.decoded(opening, whole=False) or b""
    return is_long or is_known(opening) or is_known(inner)


def _unwrapped(data: bytes, hints: Hints) -> tuple[str, list[Inner]] | None:
    """The name of the outermost wrapping and what it holds, if there is one."""
    for name, unwrap in UNMISTAKABLE.items():
        if held := unwrap(data):
            return name, held
    inner = None if is_known(data) else base64_text.decoded(data)
    # The greys of a faint dump can all be letters.
    if inner and (is_known(inner) or not raw.fits(data, hints.raw)):
        return _BASE64, [Inner(inner)]
    return None


def _may_hold_prints(data: bytes) -> bool:
    return markup.is_xml(data) or (markup.is_json(data) and not json_text.is_own(data))


def _is_print(data: bytes) -> bool:
    """Stricter than `is_known`, as the keys and signatures beside a print are random bytes."""
    if as_text(data[:1024]).lstrip().startswith(("{", "[", "<")):
        return cbeff.recognises(data) or containers.recognises(data) or json_text.is_own(data)
    return is_known(data) and (not data.startswith(b"BM") or data[6:10] == bytes(4))


def _embedded_parts(data: bytes, hints: Hints, wrappings: tuple[str, ...]) -> list[Part]:
    """The images in XML or JSON, and then the minutiae."""
    name, named = "XML" if markup.is_xml(data) else "JSON", unread.refusal_of(data)
    try:
        fields = embedded.fields_of(
            data, lambda held: _is_print(held) or raw.fits(held, hints.raw), MAX_DEPTH
        )
        held = [Inner(one) for one in dict.fromkeys(in_time(fields, hints.seconds)) if one]
    except RidgematchError as error:
        raise (error if error.code == Code.TOO_LARGE else named or error) from None
    if not held:
        raise (
            named
            or digitalpersona.refusal_of(data)
            or RidgematchError(
                f"{name}, but not a template, and with no image or standard record in base64",
                code=Code.UNKNOWN_FORMAT,
                remedy="if its prints are encrypted or a vendor's own, ask for an ISO record",
            )
        )
    return sorted(_parts_inside(held, hints, (*wrappings, name)), key=lambda part: not part.size)


def _parts_inside(held: list[Inner], hints: Hints, wrappings: tuple[str, ...]) -> list[Part]:
    """Of several files in one wrapping, one that cannot be read costs only itself."""
    if len(wrappings) > MAX_DEPTH:
        raise RidgematchError(
            f"past the limit of {MAX_DEPTH} wrappings: {', '.join(wrappings)}", code=Code.TOO_LARGE
        )
    parts: list[Part] = []
    hints = hints._replace(seconds=hints.seconds / len(held))
    for inner in held:
        try:
            found = parts_of(inner.data, hints._replace(raw=hints.raw or inner.raw), wrappings)
        except RidgematchError as error:
            if len(held) == 1:
                raise
            found = [unreadable_part(error, "block")]
        if len(found) == 1 and not found[0].position:
            found = [found[0]._replace(position=inner.position)]
        parts += found
        if len(parts) > MAX_PARTS:
            break
    return parts


def _unknown(data: bytes, hints: Hints, wrappings: tuple[str, ...]) -> RidgematchError:
    sure = [name for name in wrappings if name != _BASE64]  # plain words can pass for base64
    inside = f" inside {sure[-1]}" if sure else ""
    if hints.raw:
        return RidgematchError(
            f"{len(data)} bytes{inside} are not {hints.raw[0]}x{hints.raw[1]} pixels of 4, 8 or 16 "
            "bits, nor of a known format",
            code=Code.RAW_SIZE,
        )
    cause = f"the {len(data)} bytes{inside} are {_UNKNOWN}" if inside else _UNKNOWN
    if raw.may_be_raw(data):
        remedy = phrase("for a sensor dump use {raw}", raw=("WIDTH", "HEIGHT"))
        return RidgematchError(cause, code=Code.UNKNOWN_FORMAT, remedy=remedy)
    return RidgematchError(
        cause,
        code=Code.UNKNOWN_FORMAT,
        remedy="if it is a vendor's own template, or the bare minutiae of a card, ask for an image "
        "or an ISO record",
    )
