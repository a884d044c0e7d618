"""What is wrong with a print that can still be used."""

from ...extract import Template
from ...extract.print_quality import mean_clarity, print_quality, readable_area
from ...extract.settings import SETTINGS

POOR_QUALITY = 20
UNCLEAR = 0.75  # mean clarity
_SMALL_AREA = 55  # square millimetres


def capture_advice(template: Template) -> str | None:
    """What is wrong with a faint or poor print, and what to do about it."""
    quality, area, causes = print_quality(template), readable_area(template), []
    if 0 < template.contrast < SETTINGS.fair_contrast:
        return (
            f"very faint (quality {quality} of 100), so it may be the trace of an earlier finger "
            "on the glass: clean the sensor, and press more firmly"
        )
    if 0 < area < _SMALL_AREA:
        causes.append(f"only {area:.0f} mm2 is readable (lay the finger flat and centred)")
    if quality < POOR_QUALITY and 0 < mean_clarity(template) < UNCLEAR:
        causes.append("the ridges are unclear (clean the sensor, and try another pressure)")
    if quality < POOR_QUALITY and not causes:
        causes.append(f"it has only {len(template)} minutiae (capture more of the finger)")
    verdict = f'poor print (quality {quality} of 100), so "no match" proves little: '
    return verdict + "; ".join(causes) if causes else None
