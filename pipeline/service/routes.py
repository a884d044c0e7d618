"""What each route does. These run on worker threads."""

from base64 import b64encode
from collections.abc import Callable
from functools import partial
from heapq import nsmallest
from operator import itemgetter
from typing import Any, NamedTuple

from pydantic import BaseModel

from ..errors import RidgematchError
from ..extract.template import finger_of
from ..input.sources import Given
from ..notices import Code, Notice, warning_members
from ..notices.wording import meaning
from ..operations import as_json
from ..operations import compare as comparing
from ..operations import extract as extracting
from ..operations import identify as identifying
from ..operations import verify as verifying
from ..operations.enrolment import add as adding
from ..operations.enrolment import enrol as enrolling
from ..operations.enrolment.sitting import MIN_QUALITY
from ..operations.reading.files import Wanted
from ..output.plain_data import Json
from . import registry
from .access import door
from .access.tokens import Role
from .api import bodies, schemas
from .calls import Answer, Call, Page, picture_of, preview_of


def compare(call: Call, body: bodies.Compare) -> Answer:
    """Say whether two prints, or two people's, are of the same finger."""
    reader = partial(call.reader.read, with_stages=body.plot)
    page = call.page or Page({}, is_narrow=False)
    result = comparing.compare(*body.sides(page.file_names), body.options(), body.point(), reader)
    answer = as_json.of_comparison(result, call.terms)
    if call.page:
        answer["meaning"] = meaning(result.match.score)
    if body.plot:
        dpi = 220 if page.is_narrow else 110
        answer["plot"] = picture_of(partial(result.figure, page.is_narrow), dpi)
    return answer, _verdict(answer)


def extract(call: Call, body: bodies.Extract) -> Answer:
    """Make the template of a print, or of each finger of a hand or a card."""
    (given,) = call.named([Given(body.print, body.options(body.impression), "print")])
    reader = partial(call.reader.read, with_stages=body.plot)
    contents = extracting.extract(given, Wanted.EVERY if body.all else Wanted.BEST, reader)
    prints, notices = [], list(contents.notices)
    for found in contents.prints:
        data, losses = extracting.encode(found.template, body.format, found.name)
        notices += losses
        prints.append(
            {"template": b64encode(data).decode(), "quality": found.quality}
            | {"finger": finger_of(found.template.finger)}
            | ({"plot": preview_of(found.subject)} if body.plot else {})
            | warning_members([*found.notices, *losses], call.terms)
        )
    best = max(prints, key=itemgetter("quality"))
    answer = {name: best[name] for name in ("template", "quality")}
    if body.all:
        answer["prints"] = prints
    elif body.plot:
        answer["plot"] = best["plot"]
    return answer | warning_members(notices, call.terms), "done"


def enrol(call: Call, body: bodies.Enrol) -> Answer:
    """Check the `prints` of one sitting and store them; or store one `print` as it is."""
    gallery, givens, read = call.shared.gallery, call.named(body.givens()), call.reader.read
    one_finger = call.caller.role < Role.ADMIN
    if body.prints:
        least = MIN_QUALITY if body.min_quality is None else body.min_quality
        how = body.replace, body.unique is not False
        done = enrolling.enrol(gallery, body.id, givens, least, *how, read, one_finger)
        answer, outcome = as_json.of_enrolment(done, call.terms), done.result.code or "stored"
    elif body.min_quality is None:
        notices: list[Notice] = []
        prints, how = [(body.id, givens[0].source, "print")], (body.replace, bool(body.unique))
        adding.add(gallery, prints, body.options(), *how, notices.extend, read, one_finger)
        answer, outcome = warning_members(notices, call.terms), "stored"
    else:
        raise RidgematchError("min_quality: it goes with prints, not print", code=Code.BAD_OPTION)
    return {"templates": gallery.count(body.id), **answer}, outcome


def verify(call: Call, body: bodies.Verify) -> Answer:
    """Check one person's prints against one id."""
    _admit(call, body, whose := f"id {body.id}")
    gallery, read = call.shared.gallery, call.reader.read
    result = verifying.verify(gallery, body.id, call.named(body.givens()), body.point(), read)
    return _settled(call, whose, as_json.of_verification(result, call.terms), result.notices)


def identify(call: Call, body: bodies.Identify) -> Answer:
    """Search the gallery for one person's prints."""
    _admit(call, body, whose := f"token {call.caller.name}")
    gallery, read = call.shared.gallery, call.reader.read
    result = identifying.identify(
        gallery, call.named(body.givens()), body.point(), body.top, reader=read
    )
    answer = _settled(call, whose, as_json.of_identification(result, call.terms), result.notices)
    call.event.id = result.hits[0].id if result.is_match else None
    return answer


def remove(call: Call, body: bodies.Remove) -> Answer:
    """Erase the templates of an id, or those of one of its fingers."""
    count, notices = call.shared.gallery.remove([body.id], body.finger)
    return {"removed": count} | (warning_members(notices, call.terms) if notices else {}), "removed"


def people(call: Call, body: bodies.People) -> Answer:
    """List the ids in their sorted order, with their fingers."""
    everybody, notices = call.shared.gallery.people()
    wanted = body.contains.casefold()
    ids = [id for id in everybody if wanted in id.casefold()] if wanted else list(everybody)
    rest = ids if body.after is None else [id for id in ids if id > body.after]
    page = nsmallest(body.limit, rest)
    return {
        "people": [as_json.of_person(id, everybody[id]) for id in page],
        "next": page[-1] if len(page) < len(rest) else None,
        "total": len(ids),
        **warning_members(notices, call.terms),
    }, "done"


def person(call: Call, body: bodies.Person) -> Answer:
    """Give the fingers, qualities and dates of one id."""
    details, notices = call.shared.gallery.person(body.id)
    warnings = warning_members(notices, call.terms) if notices else {}
    return as_json.of_person(body.id, details) | warnings, "done"


def whoami(call: Call, body: bodies.Nothing) -> Answer:
    """Say whose token this is."""
    return {"name": call.caller.name, "role": call.caller.role.name.lower()}, "done"


class Route(NamedTuple):
    """`POST /v1/NAME`."""

    name: str
    run: Callable[[Call, Any], Answer]
    least: Role
    answer: type[BaseModel]
    change: str = ""  # the outcome that is recorded before the gallery changes


ROUTES = (
    Route("compare", compare, Role.DESK, schemas.Comparison),
    Route("extract", extract, Role.DESK, schemas.Extraction),
    Route("enrol", enrol, Role.DESK, schemas.Enrolment, "stored"),
    Route("verify", verify, Role.DOOR, schemas.Verification),
    Route("identify", identify, Role.DOOR, schemas.Identification),
    Route("remove", remove, Role.ADMIN, schemas.Removal, "removed"),
    Route("list", people, Role.DESK, schemas.Listing),
    Route("person", person, Role.DESK, schemas.Profile),
    Route("whoami", whoami, Role.DOOR, schemas.Caller),
    Route("unlock", registry.unlock, Role.DESK, schemas.Unlocking, "unlocked"),
    Route("review", registry.review, Role.DESK, schemas.Review),
    Route("keep-apart", registry.keep_apart, Role.ADMIN, schemas.Apart, "kept_apart"),
    Route("join", registry.join, Role.ADMIN, schemas.Changed, "joined"),
    Route("rename", registry.rename, Role.ADMIN, schemas.Changed, "renamed"),
)


def _admit(call: Call, body: bodies.Deciding, whose: str) -> None:
    if call.caller.role is Role.DOOR:
        door.check_point(body.fmr, body.threshold, body.matcher)
    call.shared.attempts.admit(whose)


def _settled(call: Call, whose: str, answer: Json, notices: tuple[Notice, ...]) -> Answer:
    call.shared.attempts.settle(whose, answer["match"])
    is_door = call.caller.role is Role.DOOR
    return door.for_door(answer, notices, call.terms) if is_door else answer, _verdict(answer)


def _verdict(answer: Json) -> str:
    return "match" if answer["match"] else "no_match"
