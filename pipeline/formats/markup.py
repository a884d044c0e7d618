"""XML and JSON, parsed in time and memory that grow no faster than the text."""

import json
import re
from typing import TYPE_CHECKING

from ..errors import RidgematchError
from ..notices import Code
from .text import as_text

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_XML = re.compile(r"\s*+<(?:\?xml|!--|(?!html\b)[a-z_][\w:.-]*+(?:\s++[\w/>]|/?>))", re.IGNORECASE)
_JSON = re.compile(r'\s*+(?:\[\s*+)*+(?:\{\s*+"[^"\ufffd]*+"\s*+:|(?<=[\[\s])"[\w+/])')
_MOST_ITEMS = 200_000  # tags and attributes, or values
_LONGEST_NAMESPACE = 1000  # characters; a longer one is made to exhaust parsers that expand it


def is_xml(data: bytes) -> bool:
    """Whether bytes start as XML does, other than a web page."""
    return bool(_XML.match(as_text(data[:1024])))


def is_json(data: bytes) -> bool:
    """Whether bytes start as a JSON object does, or a list of objects or of strings."""
    return bool(_JSON.match(as_text(data[:1024])))


def xml_tree(data: bytes) -> "Element":
    """The root element. Tags have lost their prefixes, and namespaces are never expanded."""
    from xml.etree.ElementTree import TreeBuilder
    from xml.parsers.expat import ExpatError, ParserCreate

    text = as_text(data).strip().replace("\0", "")  # or the parser would take it for UTF-16
    _check_count(text.count("<") + text.count("="), "XML tags and attributes")
    if "<!DOCTYPE" in text:  # only that can define an entity, or name another file
        raise RidgematchError(
            "XML with a document type, which is never read, as it can expand without bound",
            code=Code.UNKNOWN_FORMAT,
            remedy="remove its DOCTYPE",
        )
    tree, parser = TreeBuilder(), ParserCreate()

    def start(name: str, attributes: dict[str, str]) -> None:
        namespaces = (value for key, value in attributes.items() if key.startswith("xmlns"))
        if max(map(len, namespaces), default=0) > _LONGEST_NAMESPACE:
            raise RidgematchError(
                f"an XML namespace is past the limit of {_LONGEST_NAMESPACE:,} characters",
                code=Code.TOO_LARGE,
            )
        tree.start(name.rpartition(":")[2], attributes)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, tree.end
    parser.CharacterDataHandler = tree.data
    try:
        parser.Parse(text, True)
    except (ExpatError, ValueError) as error:
        raise RidgematchError(
            f"the file is truncated or damaged: its XML cannot be read ({error})",
            code=Code.DAMAGED_FILE,
        ) from None
    return tree.close()


def json_value(data: bytes) -> object:
    """Parse it into lists, objects and values."""
    _check_count(sum(map(data.count, (b",", b"[", b"{"))), "JSON values")
    try:
        return json.loads(as_text(data).rstrip("\0"))
    except (ValueError, RecursionError):
        raise RidgematchError("JSON that is truncated or damaged", code=Code.DAMAGED_FILE) from None


def _check_count(count: int, items: str) -> None:
    if count > _MOST_ITEMS:
        raise RidgematchError(f"past the limit of {_MOST_ITEMS:,} {items}", code=Code.TOO_LARGE)
