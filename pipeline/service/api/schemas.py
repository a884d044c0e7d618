"""The shape of each answer, for `/openapi.json`. A test holds the answers to it."""

from pydantic import BaseModel, Field


class Error(BaseModel):
    error: str
    code: str


class Health(BaseModel):
    status: str


class Warned(BaseModel):
    warnings: list[str]
    warning_codes: list[str]


class Agreement(BaseModel):
    prints: list[int]
    fingers: list[int]
    score: float


class Motion(BaseModel):
    rotation: float
    dx: float
    dy: float


class Comparison(Warned):
    match: bool
    score: float
    threshold: float
    pairs: int
    transform: Motion | None
    quality: list[int]
    prints: list[int]
    fingers: list[int]
    agreed: list[Agreement]
    plot: str | None = None
    meaning: str | None = Field(None, description="The score in words, for the console alone")


class Extracted(Warned):
    template: str = Field(description="In base64")
    quality: int
    finger: int = Field(description="Its position; 0 if unknown")
    plot: str | None = Field(None, description="As a data URI, if it was asked for")


class Extraction(Warned):
    """The template of the clearest print, with the warnings on all."""

    template: str = Field(description="In base64")
    quality: int
    plot: str | None = Field(None, description="As a data URI, if it was asked for without `all`")
    prints: list[Extracted] | None = Field(None, description="With `all`")


class Capture(BaseModel):
    accepted: bool
    quality: int
    code: str | None


class Enrolment(Warned):
    """The members after `templates` answer `prints` only."""

    templates: int
    stored: int | None = None
    fingers: list[int] | None = None
    captures: list[Capture] | None = None
    code: str | None = None
    other_id: str | None = None
    needs_more: bool | None = None
    added_skin: bool | None = None


class Verification(Warned):
    """A door gets no score, threshold or fingers."""

    match: bool
    score: float | None = None
    threshold: float | None = None
    agreed: list[Agreement] | None = None


class Candidate(BaseModel):
    id: str
    match: bool
    score: float | None = None
    print: int | None = None
    agreed: list[Agreement] | None = None


class Identification(Warned):
    """A door gets only the ids that match."""

    match: bool
    candidates: list[Candidate]
    threshold: float | None = None
    templates: int | None = None


class Removal(BaseModel):
    removed: int
    warnings: list[str] | None = None
    warning_codes: list[str] | None = None


class Entry(BaseModel):
    finger: int
    quality: int
    enrolled: str | None = Field(description="ISO 8601, in UTC")
    minutiae_only: bool = Field(description="It has no ridge map, and misses more often")


class Person(BaseModel):
    id: str
    templates: int
    fingers: list[int]
    prints: list[Entry]


class Listing(Warned):
    people: list[Person]
    total: int = Field(description="How many people all the pages hold")
    next: str | None = Field(description="The `after` of the next page, if there is one")


class Profile(Person):
    warnings: list[str] | None = None
    warning_codes: list[str] | None = None


class Caller(BaseModel):
    name: str
    role: str = Field(description="door, desk or admin")


class Unlocking(BaseModel):
    failures: int = Field(description="How many failed attempts were forgotten")


class SharedFinger(Agreement):
    ids: list[str]
    plots: list[str] | None = Field(None, description="With `plot`, both prints as data URIs")


class Case(BaseModel):
    ids: list[str]
    score: float
    agreed: list[SharedFinger]


class Review(Warned):
    cases: list[Case]
    next: str | None = Field(description="The `after` of the next page, if there is one")
    unsearched: int = Field(description="Templates that a further request will search for")


class Apart(BaseModel):
    ids: list[str]


class Changed(Warned):
    id: str
    templates: int
