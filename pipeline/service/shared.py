"""All that the requests of one service share."""

from contextlib import suppress
from dataclasses import dataclass, field

from ..errors import RidgematchError
from ..gallery.attempts import Attempts
from ..gallery.engine import GalleryEngine
from .access.audit import Audit, Event
from .access.tokens import Tokens
from .connections import Connections
from .metrics import Metrics
from .readers import Readers


@dataclass
class Shared:
    gallery: GalleryEngine
    readers: Readers
    tokens: Tokens
    audit: Audit = field(default_factory=Audit)
    most_failures: int | None = None

    def __post_init__(self) -> None:
        self.attempts = Attempts(self.gallery, self.most_failures)
        self.connections, self.metrics = Connections(), Metrics(self.gallery)

    def note_refusal(self, event: Event, code: str) -> None:
        """It stands even if it cannot be recorded."""
        self.metrics.requests.labels(event.operation or "none", code).inc()
        with suppress(RidgematchError):
            self.audit.record_refusal(event, code)
