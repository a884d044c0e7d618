"""Names in a picture. A letter that matplotlib's own font lacks would be drawn as a box."""

from functools import lru_cache

from matplotlib import rcParams
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font


def legible(text: str) -> str:
    """Put in an escape for each letter that no installed font has."""
    return "".join(one if _family_with(one) else ascii(one)[1:-1] for one in text)


def families_for(text: str) -> list[str]:
    """The usual fonts, then those that have the rest of its letters."""
    return list(dict.fromkeys([*rcParams["font.family"], *filter(None, map(_family_with, text))]))


@lru_cache(4096)
def _family_with(letter: str) -> str | None:
    upright = {
        one.name for one in fontManager.ttflist if (one.style, one.weight) == ("normal", 400)
    }
    # Last Resort has a box for every letter, and the STIX and cm fonts are for formulas.
    others = [name for name in upright if not name.startswith(("Last Resort", "STIX", "cm"))]
    for family in (rcParams["font.family"][0], *sorted(others)):
        try:
            if get_font(findfont(FontProperties(family=[family]))).get_char_index(ord(letter)):
                return family
        except (OSError, RuntimeError):  # a font that was removed, or that FreeType cannot scale
            continue
    return None
