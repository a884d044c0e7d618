"""Prometheus metrics. They count requests, and hold no id."""

import math

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from ..errors import RidgematchError
from ..gallery.engine import GalleryEngine


class Metrics:
    """The counts and timings of one service."""

    def __init__(self, gallery: GalleryEngine) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Counter(
            "ridgematch_requests",
            "Requests, by what they asked and how they ended",
            ["operation", "outcome"],
            registry=registry,
        )
        self.seconds = Histogram(
            "ridgematch_request_seconds", "Time to the answer", ["operation"], registry=registry
        )
        self.in_flight = Gauge("ridgematch_in_flight", "Requests under way", registry=registry)
        templates = Gauge("ridgematch_templates", "NaN if the gallery is away", registry=registry)
        templates.set_function(lambda: _count(gallery))


def _count(gallery: GalleryEngine) -> float:
    try:
        return gallery.count()
    except RidgematchError:
        return math.nan
