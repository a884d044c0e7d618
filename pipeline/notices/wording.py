"""Names, scores, counts and resolutions in words."""

import math
from collections.abc import Sequence

MEASURED_UP_TO = 60.0  # the scale is extrapolated above this score
_LONGEST_VALUE = 120  # characters


def printable(text: object) -> str:
    """Text that stays on its line and cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def shortened(text: object) -> str:
    """A value to show in a message. It may be a print given in the wrong place, so never all."""
    return str(text) if len(str(text)) <= _LONGEST_VALUE else f"{str(text)[:24]}..."


def shown_value(value: object) -> str:
    """Make a Python value fit to be shown."""
    return shortened(repr(value))


def meaning(score: float) -> str:
    """A score in plain words."""
    if score < 3:
        return "Most pairs of different fingers look this alike."
    if score > MEASURED_UP_TO:
        return "Different fingers look this alike less than once in a million pairs (extrapolated)."
    pairs = float(f"{10 ** (score / 10):.2g}")
    return f"Different fingers look this alike about once in {pairs:,.0f} pairs."


def shown(score: float) -> str:
    """Round down to one decimal, so that a near miss never reads as the threshold."""
    return f"{math.floor(score * 10 + 1e-9) / 10:.1f}"


def verdict(score: float, threshold: float) -> str:
    """A decision in one line."""
    decision = "Match" if score >= threshold else "No match"
    return f"{decision}: score {shown(score)}, threshold {shown(threshold)}."


def agreement(agreed: Sequence[tuple[tuple[int, int], tuple[int, int], float]]) -> str:
    """The fingers that agreed, each by its position or else by its number among the prints."""
    pairs = (
        " with ".join(
            f"finger {finger}" if finger else f"print {index + 1}"
            for index, finger in zip(prints, fingers, strict=True)
        )
        + f" ({shown(score)})"
        for prints, fingers, score in agreed
    )
    return f"Agreeing: {', '.join(pairs) or 'no finger'}."


def counted(count: int, noun: str, plural: str = "") -> str:
    """Word it as in `1 file` and `2,800 files`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def in_words(dpi: tuple[float, float]) -> str:
    """Word it as in `500 dpi` or `500x400 dpi`."""
    return f"{dpi[0]:.0f} dpi" if dpi[0] == dpi[1] else f"{dpi[0]:.0f}x{dpi[1]:.0f} dpi"


def rounded_dpi(across: float, down: float) -> int | tuple[int, int]:
    """Round it as a user would give it."""
    return round(across) if across == down else (round(across), round(down))
