"""CBEFF, the envelope of biometric records: on PIV cards, in passports, and in MOSIP's XML."""

from collections import Counter

from ....errors import RidgematchError
from ....notices import Code
from ...parts import Inner
from . import cards, xml_records
from .block import FINGER


def recognises(data: bytes) -> bool:
    """Whether bytes start as one of the three does."""
    return cards.recognises(data) or xml_records.recognises(data)


def unwrap(data: bytes) -> list[Inner] | None:
    """The blocks of fingers. Those of faces, irises and the like are passed over."""
    if not recognises(data):
        return None
    blocks = (cards if cards.recognises(data) else xml_records).blocks_of(data)
    if fingers := [one for one in blocks if one.modality == FINGER and one.data]:
        return [Inner(one.data, one.position) for one in fingers]
    counts = Counter(one.modality if one.data else "nothing" for one in blocks)
    held = ", ".join(f"{count} of {modality}" for modality, count in counts.most_common(5))
    raise RidgematchError(
        "a CBEFF file without a fingerprint; it holds "
        + (f"these blocks: {held}" if held else "no data blocks"),
        code=Code.NO_PRINTS,
    )
