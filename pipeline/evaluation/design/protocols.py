"""Which pairs are compared."""

from numbers import Integral
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import RidgematchError
from ...notices import Code, Notice, phrase
from ...notices.wording import counted, printable, shown_value
from .naming import NAMING, Labelled, Naming

PROTOCOLS = ("all", "fvc")


class Design(NamedTuple):
    """The files of one evaluation, and which are compared. References come after their probes."""

    folder: Path
    protocol: str
    files: tuple[str, ...]
    paths: list[Path]
    fingers: np.ndarray  # a number for each file
    wanted: np.ndarray  # a mask of the first files by those from `first_reference` on
    first_reference: int  # 0 if all files are compared among themselves
    notices: list[Notice]
    enrolled: int = 0  # references of each finger that count as one, as in a gallery

    def pairs(self) -> np.ndarray:
        """Rows of two indices into `files`."""
        return np.argwhere(self.wanted) + np.array([0, self.first_reference])


def design_of(
    folder: Path,
    protocol: str,
    naming: Naming,
    against: Path | None = None,
    enrol: int | None = None,
) -> Design:
    """Refuses files that give no genuine or no impostor pair."""
    if not isinstance(protocol, str) or protocol not in PROTOCOLS:
        raise RidgematchError(
            f"unknown protocol {shown_value(protocol)}; choose from {', '.join(PROTOCOLS)}",
            code=Code.BAD_OPTION,
        )
    if enrol is not None:
        _check_enrol(enrol, protocol, against)
        return _with_enrolment(design_of(folder, protocol, naming), int(enrol))
    if against and protocol != "all":
        raise RidgematchError(
            phrase("{against} compares every probe with every reference; it takes no {protocol}"),
            code=Code.BAD_OPTION,
        )
    references = (
        naming.label(against, stem_will_do=True) if against else Labelled(folder, [], [], [])
    )
    taken = [references.folder / name for name in references.names]
    probes = naming.label(folder, stem_will_do=bool(against), without=taken)
    _, fingers = np.unique(probes.fingers + references.fingers, return_inverse=True)
    count = len(probes.names) if against else 0
    wanted = np.ones((count, len(taken)), bool) if against else wanted_pairs(fingers, protocol)
    same = fingers[: len(wanted), None] == fingers[count:]
    if not (wanted & same).any():
        cause = (
            "no probe is of a reference's finger" if against else "no two files are of one finger"
        )
        raise RidgematchError(f"{printable(folder)}: {cause}", code=Code.BAD_LABELS, remedy=NAMING)
    if not (wanted & ~same).any():
        raise RidgematchError(
            f"{printable(folder)}: all files are of one finger", code=Code.BAD_LABELS, remedy=NAMING
        )
    files = *probes.names, *(references.folder.resolve().name / name for name in references.names)
    paths = [folder / name for name in probes.names] + taken
    notices = (
        probes.notices + references.notices + (naming.listed.notices() if naming.listed else [])
    )
    return Design(
        folder,
        protocol,
        tuple(name.as_posix() for name in files),
        paths,
        fingers,
        wanted,
        count,
        notices,
    )


def _check_enrol(enrol: object, protocol: str, against: Path | None) -> None:
    if isinstance(enrol, bool) or not isinstance(enrol, Integral) or int(enrol) < 1:
        cause = f"the captures to enrol must be a count of 1 or more, not {shown_value(enrol)}"
        raise RidgematchError(cause, code=Code.BAD_OPTION)
    if against or protocol != "all":
        raise RidgematchError(
            phrase("enrolling captures sets the pairs itself; it takes no {against} or {protocol}"),
            code=Code.BAD_OPTION,
        )


def _with_enrolment(design: Design, count: int) -> Design:
    """The first files of each finger become its references, and the others are the probes."""
    earlier = np.tril(design.fingers[:, None] == design.fingers, -1).sum(1)
    is_probe = earlier >= count
    if not is_probe.any():
        cause = f"no finger has more than {counted(count, 'capture')}, so none is left to verify"
        raise RidgematchError.of(Notice(Code.BAD_OPTION, cause).about(design.folder))
    notices, idle = list(design.notices), int((np.bincount(design.fingers) <= count).sum())
    if idle:
        cause = f"no capture is left to verify for {counted(idle, 'finger')}"
        notices.append(Notice(Code.PASSED_OVER, cause).about(design.folder))
    order, probes = np.argsort(~is_probe, stable=True).tolist(), int(is_probe.sum())
    return design._replace(
        files=tuple(design.files[file] for file in order),
        paths=[design.paths[file] for file in order],
        fingers=design.fingers[order],
        wanted=np.ones((probes, len(order) - probes), bool),
        first_reference=probes,
        notices=notices,
        enrolled=count,
    )


def wanted_pairs(fingers: np.ndarray, protocol: str) -> np.ndarray:
    """A square mask of the pairs to compare, each once.

    `all` takes every pair; `fvc` takes the genuine ones, and impostors from first impressions.
    """
    wanted = ~np.tri(len(fingers), dtype=bool)
    if protocol == "fvc":
        first = np.zeros(len(fingers), bool)
        first[np.unique(fingers, return_index=True)[1]] = True
        wanted &= (fingers[:, None] == fingers) | (first[:, None] & first)
    return wanted
