"""What the cells of an imported table mean: an id, a finger and a date."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from dateutil import parser

from ...errors import RidgematchError
from ...formats.labels import SLAPS
from ...notices import Code
from ...notices.wording import shown_value

_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_MISSING = re.compile(r"|-|#?n/?a|nan|nat|none|null|unknown|0000-00-00.*", re.IGNORECASE)
_HANDS = {"right": 0, "r": 0, "left": 5, "l": 5}
_FINGERS = {"thumb": 1, "index": 2, "middle": 3, "ring": 4, "little": 5, "pinky": 5}
_YEAR_LAST = re.compile(r"(\d\d?) ?([./-]) ?(\d\d?) ?\2 ?\d\d(\d\d)?(?!\d)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_OLDEST = 1971  # an earlier year stands for "no date" in some database, or is a slip


def id_in(cell: str) -> str:
    """Text, whatever it looks like. Ids that were damaged could fall together, so they are bad."""
    if not cell:
        raise RidgematchError("it has no id", code=Code.BAD_ID)
    if _ROUNDED.fullmatch(cell):
        cause = f"a spreadsheet has rounded the id to {shown_value(cell)}"
        raise RidgematchError(cause, code=Code.BAD_ID, remedy="export that column as text")
    if "\ufffd" in cell:
        cause = "some letters of the id cannot be read"
        raise RidgematchError(cause, code=Code.BAD_ID, remedy="save the table as CSV UTF-8")
    return cell.replace("\xa0", " ")  # nobody who looks the id up would type the unbreakable one


def finger_in(cell: str) -> int:
    """An ISO position, or words such as `left index`; 0 if it is missing."""
    if _MISSING.fullmatch(cell):
        return 0
    found = re.fullmatch(r"(\d{1,3})([.,]0+)?", cell)
    if found and (int(found[1]) <= 15 or int(found[1]) in SLAPS):
        return int(found[1])
    words = set(re.findall(r"[^\W_]+", cell.lower())) - {"finger", "hand"}
    for hand in words & _HANDS.keys():
        if len(words) == 2 and (finger := _FINGERS.get(min(words - {hand}))):
            return _HANDS[hand] + finger
    raise RidgematchError(
        f"the finger {shown_value(cell)} is neither a position from 1 to 10 nor like 'left index'",
        code=Code.BAD_TABLE,
    )


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Judge dates such as 03/04/2020 by most of their column; None means that it takes a guess."""
    votes, matters = 0, False
    for found in filter(None, map(_YEAR_LAST.match, cells)):
        first, second = int(found[1]), int(found[3])
        votes += (first > 12 or (found[2] == "." and second <= 12)) - (second > 12)
        matters |= first != second and max(first, second) <= 12
    return votes >= 0 if votes or not matters else None


def date_in(cell: str, day_first: bool) -> datetime | None:
    """A date is in UTC unless it says otherwise, and None if it is missing."""
    if _MISSING.fullmatch(cell):
        return None
    with suppress(ValueError, OverflowError, OSError):
        date = _parsed(cell, day_first)
        date = date.astimezone(UTC) if date.tzinfo else date.replace(tzinfo=UTC)
        if date.year >= _OLDEST and date < datetime.now(UTC) + timedelta(days=1):
            return date
    cause = f"{shown_value(cell)} is not a whole date from {_OLDEST} to today"
    raise RidgematchError(cause, code=Code.BAD_TABLE, remedy="write it as 2024-03-31")


def _parsed(text: str, day_first: bool) -> datetime:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(days=float(text.replace(",", ".")))
    if re.fullmatch(r"\d{9,10}(\.\d+)?|\d{13}", text):  # since 1970, in seconds or thousandths
        return datetime.fromtimestamp(float(text) / (1000 if float(text) > 1e11 else 1), UTC)
    with suppress(ValueError):
        return datetime.fromisoformat(text)
    day_first &= bool(_YEAR_LAST.match(text))
    # The parser fills in whatever is missing, which two different defaults bring to light.
    one, other = (
        parser.parse(text[:64], default=datetime(2000 + n, n, n), dayfirst=day_first, tzinfos=_zone)
        for n in (1, 3)
    )
    if one != other:
        raise ValueError(text)
    return one


def _zone(_name: str | None, offset: int | None) -> int:
    """A zone's name may mean several, and a few hours are nothing to a date of enrolment."""
    return offset or 0
