"""The picture of a case of duplicates: each finger that agrees, side by side."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from ..extract import Template
from ..formats.labels import finger_name
from ..notices.wording import printable, shown
from .drawing import backdrop_of, draw_backdrop, draw_minutiae
from .shown_print import ShownPrint

_PAIR = 5.2, 3.6  # inches
_LONGEST_ID = 24  # characters

Shared = tuple[tuple[str, str], tuple[int, int], tuple[int, int], float]
"""Two ids, the indices of their templates, their positions, and the score."""


def case_sheet(agreed: Sequence[Shared], prints: Sequence[tuple[Template, Template]]) -> Figure:
    """A frame for each pair of prints. Many pairs make a grid."""
    across = max(round((len(agreed) / 2) ** 0.5), 1)
    down = max(-(-len(agreed) // across), 1)
    figure = Figure(figsize=(_PAIR[0] * across, _PAIR[1] * down), layout="constrained")
    frames = figure.subfigures(down, across, squeeze=False, wspace=0.06).flat
    for frame, (ids, _, fingers, score), both in zip(frames, agreed, prints, strict=False):
        frame.suptitle(f"Score {shown(score)}", fontweight="bold")
        for axes, id, finger, template in zip(
            frame.subplots(1, 2), ids, fingers, both, strict=True
        ):
            _draw_print(axes, id, finger, template)
    return figure


def _draw_print(axes: Axes, id: str, finger: int, template: Template) -> None:
    draw_backdrop(axes, backdrop_of(ShownPrint(id, template, None)))
    draw_minutiae(axes, template, size=12)
    position = finger_name(finger) if finger else "position unknown"
    axes.set_title(f"{_legible(id)}\n{position}", fontsize="medium", parse_math=False)


def _legible(id: str) -> str:
    """Keep both ends of a long one. Letters that the font lacks would all be the same box."""
    font, half = get_font(findfont(FontProperties())), _LONGEST_ID // 2
    short = id if len(id) <= _LONGEST_ID else f"{id[:half]}...{id[-half:]}"
    return "".join(c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in printable(short))
