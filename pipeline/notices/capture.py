"""What is wrong with a print that can still be used."""

from ..extract import Template
from ..extract.core.settings import SETTINGS
from ..extract.template.measures import (
    is_of_small_sensor,
    mean_clarity,
    print_quality,
    readable_area,
)
from ..extract.template.memory import remembered
from .codes import Code
from .notice import Notice
from .wording import counted

POOR_QUALITY = 20
UNCLEAR = 0.75  # mean clarity
AS_RESIDUE = 28  # grey levels from ridge to valley; 1 real print in 700 is so faint
_POOR_AREA = 55  # square millimetres
_SCANT_AREA, _SCANT_MINUTIAE = 20, 3  # below which a small sensor's print often misses its mate
LATENT = Notice(
    Code.UNCALIBRATED,
    "it is labelled latent, and the score's scale is not measured for latent prints",
    "have an examiner check any result",
)


@remembered
def capture_advice(template: Template) -> Notice | None:
    """What is wrong with a faint or poor print, and what to do about it."""
    if 0 < template.contrast < SETTINGS.fair_contrast:
        return Notice(
            Code.FAINT_PRINT,
            f"very faint (quality {print_quality(template)} of 100), so it may be the residue of "
            "an earlier finger on the glass: clean the sensor, and press more firmly",
        )
    if is_of_small_sensor(template):
        return _small_sensor_advice(template)
    return _poor_print_advice(template)


def photo_advice(template: Template) -> Notice | None:
    """Advise on a finger that touched no sensor."""
    if (quality := print_quality(template)) >= POOR_QUALITY:
        return None
    cause = f'poor photo (quality {quality} of 100), so "no match" proves little'
    return Notice(Code.POOR_PRINT, cause, "come closer, turn on the flash, and tap to focus")


def _poor_print_advice(template: Template) -> Notice | None:
    quality, area, causes = print_quality(template), readable_area(template), []
    if 0 < area < _POOR_AREA:
        causes.append(f"only {area:.0f} mm2 is readable (lay the finger flat and centred)")
    if quality < POOR_QUALITY and 0 < mean_clarity(template) < UNCLEAR:
        causes.append("the ridges are unclear (clean the sensor, and try another pressure)")
    if quality < POOR_QUALITY and not causes:
        causes.append(f"it has only {len(template)} minutiae (capture more of the finger)")
    verdict = f'poor print (quality {quality} of 100), so "no match" proves little: '
    return Notice(Code.POOR_PRINT, verdict + "; ".join(causes)) if causes else None


def _small_sensor_advice(template: Template) -> Notice | None:
    area, is_clear = readable_area(template), mean_clarity(template) >= UNCLEAR
    if area >= _SCANT_AREA and len(template) >= _SCANT_MINUTIAE and is_clear:
        return None
    return Notice(
        Code.POOR_PRINT,
        f"little to go on ({counted(len(template), 'minutia', 'minutiae')} on {area:.0f} mm2"
        f"{'' if is_clear else ' of unclear ridges'}), "
        'so "no match" proves little: try another part of the finger, and enrol many captures',
    )
