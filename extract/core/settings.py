"""The tuning constants of extraction. Lengths are pixels at 500 dpi."""

from dataclasses import dataclass

BLOCK = 4
"""Side in pixels of the squares on which mask, orientation and period are computed."""


@dataclass(frozen=True)
class ExtractSettings:
    """One set of values serves every sensor."""

    texture_share: float = 0.06
    """Share of the image's highest local range below which a margin is blank and cut off."""

    contrast_window: float = 7.0
    """Sigma in pixels of the local mean and contrast: about a ridge period. Trained with."""

    contrast_floor: float = 0.1
    """Share of the print's contrast that limits the gain on blank ground. Trained with."""

    negative_ground: float = 0.15
    """Ground this dark marks a negative: 0 is as dark as the dark lines, 1 as the light ones."""

    well_read_periods: tuple[float, float] = (8.0, 12.0)
    """Mean ridge periods beyond which a print is resized for the network, and read again."""

    best_read_period: float = 9.7
    """The period to which it is resized."""

    min_clarity: float = 0.25
    """Clarity (0-1) below which the enhanced ridges are guesses, and left out of the mask."""

    min_area: int = 2500
    """Square pixels of the smallest region that counts as skin: some five ridges across."""

    piece_gap: int = 44
    """Pixels of blank that may part two pieces of one print, as a crease or a dry band does."""

    whole_print: int = 25_000
    """Square pixels from which a region may be a print of its own, however near another."""

    rival_share: float = 0.3
    """Share of the chosen print's area from which another region may be a print of its own."""

    faint_piece: float = 0.35
    """Share of the firmest region's clear contrast below which another region is not skin."""

    amplitude_window: float = 6.0
    """Sigma in pixels over which the grey levels from ridge to valley are measured."""

    firm_share: float = 0.07
    """Share of a print that counts as its firmest part."""

    firm_area: int = 4000
    """Square pixels that do so at most, so that a fingertip outweighs a large residue."""

    faint_pressure: float = 0.7
    """Pressure (0-1) below which a part may be residue. The residue model is fitted with it."""

    least_touch: int = 64
    """Diameter in pixels of the smallest patch that can stand for the finger's pressure."""

    shadow_limit: float = 1.3
    """Pressure for each unit of amplitude up to which light ground is believed to be touched."""

    min_residue: int = 4800
    """Square pixels from which residue holds enough minutiae to matter."""

    sure_residue: float = -0.5
    """Log odds from which a faint region is dropped. The fit has weighed what a finger loses."""

    possible_residue: float = -4.0
    """Log odds from which it is kept only under suspicion."""

    lone_print: tuple[int, int] = (420, 640)
    """Width and height in pixels up to which skin in one piece is not searched for a hand."""

    least_lobe: int = 24
    """Pixels from the middle of the narrowest part of an image that is judged by itself."""

    faint_print: float = 0.35
    """Share of the firmest print's contrast below which another may be residue."""

    least_fingertip: int = 48
    """Pixels from the middle of the narrowest fingertip to its edge."""

    neck: float = 0.88
    """Share of a fingertip's width to which skin must narrow for another to begin."""

    joint_share: float = 0.16
    """Share of the best fingertip's curved ridges below which a region is a lower joint."""

    ridge_blur: float = 0.8
    """Sigma in pixels that hides the seams between the network's blocks."""

    trace_length: int = 14
    """Skeleton pixels followed from a minutia to find its direction: 1.5 ridge periods."""

    min_branch: int = 7
    """Skeleton pixels below which a branch is a spur, a bridge, a speck or the side of a hole."""

    max_break: float = 7.0
    """Pixels between two facing endings up to which they are one broken ridge."""

    border: float = 6.0
    """Pixels from the edge of the mask within which ridges end only because the print does."""

    ending_shift: float = 0.5
    """Ridge periods from the end of a skeleton to the valley fork, where an ending belongs."""

    min_quality: float = 0.1
    """Chance of being found again below which a minutia costs more than it brings."""

    phase_window: float = 3.5
    """Sigma in pixels over which a cell's phase is read: narrow, to follow it near a minutia."""

    half_marks: float = 15.0
    """Sure minutiae on clear ridges that make a print of quality 50: about half a usual print."""

    small_sensor: float = 85.0
    """Square millimetres up to which an image is that of a small sensor: 180 pixels square."""

    least_contrast: int = 10
    """Grey levels from ridge to valley of any finger: the faintest has 23, and 2% residue 8."""

    fair_contrast: int = 36
    """Grey levels from ridge to valley below which a print may be residue; 1 real one in 200 is."""

    unrated_quality: float = 0.7
    """What a minutia counts for in that quality when other software found it."""


SETTINGS = ExtractSettings()
