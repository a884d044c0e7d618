"""Finger positions and impression types, in the codes that ISO, ANSI and NIST records share."""

from collections.abc import Collection

IMPRESSIONS = {"plain": 0, "rolled": 1, "latent": 4, "swipe": 8}
CONTACTLESS, _OTHER_IMPRESSION, UNKNOWN_IMPRESSION = 24, 28, 29
POSITION_REMARK, IMPRESSION_REMARK = "FINGER_POSITION", "IMPRESSION_TYPE"  # in WSQ and PNG

# The fingers of each slap, from left to right as the image shows them.
SLAPS = {
    **{13: (2, 3, 4, 5), 14: (10, 9, 8, 7), 15: (6, 1)},
    **{40: (2, 3), 41: (3, 4), 42: (4, 5), 43: (8, 7), 44: (9, 8), 45: (10, 9), 46: (7, 2)},
    **{47: (2, 3, 4), 48: (3, 4, 5), 49: (9, 8, 7), 50: (10, 9, 8)},
    **{51: (2, 3, 4, 5), 52: (10, 9, 8, 7), 53: (1, 2, 3, 4, 5), 54: (10, 9, 8, 7, 6)},
    55: (8, 7, 2, 3),
}
_FINGERS = ("thumb", "index finger", "middle finger", "ring finger", "little finger")
_POSITIONS = {
    **dict(enumerate((f"{hand} {name}" for hand in ("right", "left") for name in _FINGERS), 1)),
    **{code: "fingers " + " and ".join(map(str, sorted(own))) for code, own in SLAPS.items()},
    13: "right slap",
    14: "left slap",
    15: "both thumbs",
}
_TYPES = {
    **dict.fromkeys((0, 2, 20, 22), "plain"),
    **dict.fromkeys((1, 3, 9, 21, 23), "rolled"),
    **dict.fromkeys((4, 5, 6, 7), "latent"),
    8: "swipe",
    **dict.fromkeys((24, 25, 26, 27, 41, 42), "contactless"),
}
# What to write for a kind whose own code a standard lacks: the first of these that it has.
_NEAREST = {
    "plain": (0,),
    "rolled": (1,),
    "latent": (_OTHER_IMPRESSION, 2),
    "contactless": (CONTACTLESS, 0),
}


def finger_name(position: int) -> str:
    """Word it as in `position 7, left index finger`."""
    return f"position {position}" + (f", {_POSITIONS[position]}" if position in _POSITIONS else "")


def impression_name(code: int | None) -> str | None:
    """One of `IMPRESSIONS` or `contactless`, if the code is of such a kind."""
    return None if code is None else _TYPES.get(code)


def impression_of(code: int) -> int | None:
    """The codes that say nothing give None."""
    if code < UNKNOWN_IMPRESSION:
        return code
    return CONTACTLESS if impression_name(code) == "contactless" else None


def allowed_impression(code: int | None, allowed: Collection[int]) -> int:
    """The nearest of the codes that a standard defines."""
    nearest = _NEAREST.get(impression_name(code) or "", ())
    wanted = (*(() if code is None else (code,)), *nearest, UNKNOWN_IMPRESSION, 0)
    return next(one for one in wanted if one in allowed)
