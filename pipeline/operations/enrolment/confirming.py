"""Whether each capture of a finger can be traced to the others. Small ones need not overlap."""

from collections.abc import Sequence

import numpy as np

from ...extract import Template
from ...match.people.fingers import Verdict, area_of, groups_of, links_among, verdict_on
from ...notices import Code, Notice
from ...notices.wording import counted
from .sitting import Finger, Print, different_fingers

_STRAYS = 1 / 4  # of a sitting's captures, that may be left out before it is refused as mixed

Part = list[Print]
"""Captures that match each other."""


def confirm(finger: Finger, earlier: Sequence[Template]) -> list[Notice]:
    """Leave out the captures that are of another finger, and warn of those that may be.

    They are traced to the `earlier` templates of the finger, or else to most of the sitting.
    """
    parts = _parts(finger.prints)
    trusted = list(earlier) or _templates(parts.pop(0))
    doubts = _untraced(parts, trusted)
    strays = [one for part, verdict in doubts if verdict is Verdict.DIFFERENT for one in part]
    if len(strays) > _STRAYS * len(finger.prints):
        raise different_fingers(finger.position)
    for one in strays:
        cause = "it matches no other capture of this finger"
        one.leave_out(Code.DIFFERENT_FINGERS, cause, "move the finger less between captures")
    unsure = sum(len(part) for part, verdict in doubts if verdict is Verdict.UNSURE)
    if not unsure:
        return []
    cause = f"{counted(unsure, 'capture')} could not be confirmed to be of the same finger"
    return [Notice(Code.UNCONFIRMED, cause, "make sure of who is at the sensor")]


def _parts(prints: list[Print]) -> list[Part]:
    """The one that shows most skin comes first."""
    groups = groups_of(links_among(tuple(_templates(prints))))
    parts = [[prints[n] for n in np.flatnonzero(groups == group)] for group in np.unique(groups)]
    return sorted(parts, key=lambda part: -area_of(_templates(part)))


def _untraced(parts: list[Part], trusted: list[Template]) -> list[tuple[Part, Verdict]]:
    """Find those that match nothing trusted. The others become trusted, and add to the evidence."""
    verdicts = [(part, verdict_on(_templates(part), trusted)) for part in parts]
    traced = [one for part, verdict in verdicts if verdict is Verdict.SAME for one in part]
    rest = [part for part, verdict in verdicts if verdict is not Verdict.SAME]
    return _untraced(rest, trusted + _templates(traced)) if traced else verdicts


def _templates(prints: Sequence[Print]) -> list[Template]:
    return [one.template for one in prints]
