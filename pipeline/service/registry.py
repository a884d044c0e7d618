"""The routes by which duplicates are reviewed and decided, and ids are looked after."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import RidgematchError
from ..gallery import attempts
from ..match import match
from ..notices import Code, Notice, warning_members
from ..operations.registry import decisions
from ..operations.registry import review as reviewing
from ..output.plain_data import Json
from ..parallel.executors import core_count
from ..plots.shown_print import ShownPrint
from .access.tokens import Role
from .api import bodies
from .calls import Answer, Call, preview_of

_SEARCHING = threading.Lock()
_MOST_PICTURED = 40  # pairs of prints, of one case


def review(call: Call, body: bodies.Review) -> Answer:
    """Search for those who are new, and list the open cases in the order of their first ids."""
    if body.plot and call.caller.role < Role.ADMIN:
        cause = "plot: a case's picture redraws stored prints, so it takes the role admin"
        raise RidgematchError(cause, code=Code.FORBIDDEN)
    with _turn_to_search(body.seconds) as seconds:
        jobs = max(core_count() - 1, 1)  # a core is left to the doors
        cases, unsearched, notices = reviewing.review(call.shared.gallery, jobs, seconds=seconds)
    rest = sorted(
        (one for one in cases if body.after is None or one.ids[0] > body.after),
        key=lambda one: one.ids[0],
    )
    page = rest[: 1 if body.plot else body.limit]
    listed, outcome = [case.to_dict() for case in page], "done"
    if body.plot and page:
        _add_pictures(call, listed[0]["agreed"][:_MOST_PICTURED])
        outcome = "shown"
        call.event.id, call.event.others = page[0].ids[0], page[0].ids[1:]
    return {
        "cases": listed,
        "next": page[-1].ids[0] if len(page) < len(rest) else None,
        "unsearched": unsearched,
        **warning_members(notices, call.terms),
    }, outcome


def keep_apart(call: Call, body: bodies.KeepApart) -> Answer:
    """Close a case: these ids are different people."""
    call.event.id, call.event.others = body.ids[0], tuple(body.ids[1:])
    decisions.keep_apart(call.shared.gallery, body.ids)
    return {"ids": list(dict.fromkeys(body.ids))}, "kept_apart"


def join(call: Call, body: bodies.Join) -> Answer:
    """Make one id of two that are one person's."""
    call.event.id, call.event.others = body.keep, (body.other,)
    _, notices = decisions.join(call.shared.gallery, body.keep, body.other)
    return _changed(call, body.keep, notices), "joined"


def rename(call: Call, body: bodies.Rename) -> Answer:
    """Give an id another name."""
    call.event.others = (body.to,)
    return _changed(
        call, body.to, decisions.rename(call.shared.gallery, body.id, body.to)
    ), "renamed"


def unlock(call: Call, body: bodies.Unlock) -> Answer:
    """End the wait of an id or of a token."""
    # What is no token's name may be a token, which the log must never hold.
    if body.token and call.shared.tokens.has_name(body.token):
        call.event.others = (body.token,)
    return {"failures": attempts.unlock(call.shared.gallery, body.id, body.token)}, "unlocked"


def _add_pictures(call: Call, agreed: list[Json]) -> None:
    """Show both prints of each shared finger, with rings round the minutiae that are paired."""
    ids = {id for finger in agreed for id in finger["ids"]}
    stored = {id: call.shared.gallery.entries_of(id)[0] for id in ids}
    for finger in agreed:
        try:
            both = [
                stored[id][n].template
                for id, n in zip(finger["ids"], finger["prints"], strict=True)
            ]
        except IndexError:
            cause = "a template of this case has been erased meanwhile"
            raise RidgematchError(cause, code=Code.NO_SUCH_FINGER, remedy="ask again") from None
        pairs = match(both[0], both[1], "default").pairs
        finger["plots"] = [
            preview_of(ShownPrint("", template, None), [pair[side] for pair in pairs])
            for side, template in enumerate(both)
        ]


@contextmanager
def _turn_to_search(seconds: float) -> Iterator[float]:
    """The seconds that a request may search for; none while another one does."""
    has_turn = seconds > 0 and _SEARCHING.acquire(blocking=False)
    try:
        yield seconds if has_turn else 0
    finally:
        if has_turn:
            _SEARCHING.release()


def _changed(call: Call, id: str, notices: list[Notice]) -> Json:
    size = call.shared.gallery.count(id)
    return {"id": id, "templates": size, **warning_members(notices, call.terms)}
