"""Scores, counts and resolutions in words."""

import math

MEASURED_UP_TO = 60.0  # the scale is extrapolated above this score


def meaning(score: float) -> str:
    """A score in plain words."""
    if score < 3:
        return "Most pairs of different fingers look this alike."
    if score > MEASURED_UP_TO:
        return "Different fingers look this alike less than once in a million pairs (extrapolated)."
    pairs = float(f"{10 ** (score / 10):.2g}")
    return f"Different fingers look this alike about once in {pairs:,.0f} pairs."


def shown(score: float) -> str:
    """To one decimal, rounded down, so that a near miss never reads as the threshold."""
    return f"{math.floor(score * 10 + 1e-9) / 10:.1f}"


def verdict(score: float, threshold: float) -> str:
    """A decision in one line."""
    decision = "Match" if score >= threshold else "No match"
    return f"{decision}: score {shown(score)}, threshold {shown(threshold)}."


def counted(count: int, noun: str, plural: str = "") -> str:
    """As in `1 file` and `2,800 files`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def in_words(dpi: tuple[float, float]) -> str:
    """As in `500 dpi` or `500x400 dpi`."""
    return f"{dpi[0]:.0f} dpi" if dpi[0] == dpi[1] else f"{dpi[0]:.0f}x{dpi[1]:.0f} dpi"
