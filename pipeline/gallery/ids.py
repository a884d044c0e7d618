"""Ids, as text and as bytes."""

from collections.abc import Iterable

from ..errors import RidgematchError
from ..notices import Code
from ..notices.wording import shown_value


def encoded_id(id: str) -> bytes:
    """Bytes, because SQLite's text holds neither NUL nor the surrogates of odd file names."""
    if not isinstance(id, str) or not id:
        raise RidgematchError(
            f"an id must be text and not empty, not {shown_value(id)}", code=Code.BAD_ID
        )
    return id.encode(errors="surrogatepass")


def distinct_ids(ids: Iterable[str]) -> list[str]:
    """Keep each once, in their order. Anything that is no id, such as a list, is an error."""
    return list({encoded_id(id): id for id in ids}.values())


def decoded_id(name: bytes) -> str:
    """The inverse; a damaged id comes out as near as it can."""
    try:
        return name.decode(errors="surrogatepass")
    except UnicodeDecodeError:
        return name.decode(errors="replace")
