"""The tuning constants of matching. Lengths are pixels at 500 dpi, angles radians."""

from dataclasses import astuple, dataclass, fields
from functools import lru_cache
from math import radians

import numpy as np


@dataclass(frozen=True, eq=False)
class MatchSettings:
    """One set of values serves every sensor."""

    # Given by the paper.

    octant_distance: float = 10.0
    """t_d: pixels by which the neighbours in two matching octants may differ in distance."""

    octant_angle: float = radians(20)
    """t_psi: radians by which they may differ in direction."""

    first_threshold: float = 24.0
    """T_1: the displacement above which the first pruning drops a pair."""

    threshold_step: float = 4.0
    """By how much each threshold is below the one before."""

    # Left open by the paper; chosen on real prints from a grid of 30 to 300 pixels and 30 to 500
    # degrees. Looser values gain little EER and lose FMR1000. With values so tight that the paper's
    # stopping rule fires for a quarter of the mates, and not a twentieth, the EER nearly doubles.
    # What counts most is which minutiae serve as neighbours, and how much their quality weighs.

    paper_reach: float = 180.0
    """Pixels of distance that alone use up T_1, so c_1 = T_1 / reach^2."""

    paper_turn: float = radians(260)
    """Radians of direction that alone use up T_1, so c_2 = T_1 / turn^2."""

    neighbour_quality: float = 0.9
    """Share of a print's mean quality from which a minutia serves as an octant's neighbour."""

    neighbour_distance: float = 12.0
    """Pixels up to which it does not, since a small shift would move it into another octant."""

    quality_power: float = 4.0
    """The paper's q is our quality to this power, as ours crowds near 1."""

    final_reach: float = 60.0
    """Pixels from its mate at which a final pair no longer counts in the score."""

    final_turn: float = radians(45)
    """Radians at which it no longer does."""

    paper_least: int = 30
    """Minutiae that a smaller print counts as in the score, or crops would match impostors."""

    # The default matcher.

    hamming_limit: float = 105.0
    """Differing descriptor bits, of 256, at which two minutiae stop looking alike."""

    octant_share: float = 0.5
    """Share of a pair's weight that the paper's weight decides; likeness decides the rest."""

    starts: int = 6
    """Best-weighted pairs from which alignment is started."""

    reach: float = 40.0
    """As `paper_reach`. A start is already near the truth, so it can be tighter."""

    turn: float = radians(45)
    """As `paper_turn`."""

    last_threshold: float = 16.0
    """Where pruning stops; tighter would drop true pairs on stretched skin."""

    finalists: int = 2
    """Best rigid alignments that are bent to the skin and paired in full."""

    finalist_share: float = 0.5
    """Share of the best alignment's weight below which another is not worth the time."""

    chance_support: float = 0.005
    """Weight for each minutia of U that a rigid alignment needs; two impostors in three lack it."""

    hopeful_support: float = 0.2
    """Weight that is always enough, since large prints may overlap little."""

    hopeless_gain: float = 7.0
    """Log odds of all pairs below which the score is 0 without further evidence."""

    jitter: float = 3.0
    """Pixels of standard error in a minutia's position, along each axis."""

    direction_jitter: float = radians(12)
    """Radians of standard error in a minutia's direction."""

    direction_limit: float = 3.5
    """Standard errors of direction beyond which two minutiae are not even tried as a pair."""

    shift: float = 4.0
    """Pixels of standard deviation of the error in the rigid shift itself."""

    stretch: float = 0.08
    """Standard deviation of the scale and shear between two impressions."""

    bend: float = 6.0
    """Pixels of standard deviation of the skin's local displacement."""

    bend_range: float = 70.0
    """Pixels over which that displacement stays alike."""

    slack: float = 16.0
    """Pixels that a mate may lie from its rigid position at the centre of the alignment."""

    slack_growth: float = 0.17
    """Further pixels of slack for each pixel away from that centre."""

    pair_gain: float = 4.5
    """Log odds that a flawless pair brings, before its descriptors are heard."""

    likeness_gain: float = 6.0
    """Log odds added between descriptors that are unlike and ones that are the same."""

    # Evidence. The classifier is fitted with these, so changing one means fitting it again.

    usual_quality: float = 0.8
    """The mean that other software's qualities are scaled to, as it is about that of ours."""

    crowd_radius: float = 48.0
    """Pixels within which minutiae crowd each other, which makes chance pairs likelier."""

    usual_crowd: float = 4.0
    """Minutiae within that radius in an ordinary print, the central one included."""

    hull_edge: float = 24.0
    """Pixels over which a point goes from outside the hull of a print's minutiae to inside."""

    clear_radius: float = 8.0
    """Pixels round a point that must be clear for a minutia there to have been found."""

    flow_tolerance: float = radians(9)
    """Radians between two ridge orientations at which their agreement has halved."""

    flow_conflict: float = radians(30)
    """Radians from which they conflict in full, so that one bad cell has limited weight."""

    period_conflict: float = 0.22
    """The relative difference of two ridge periods that conflicts in full."""

    phase_reach: float = 24.0
    """Pixels from a pair at which its hold on the ridges' phase has halved."""

    # The firm spot of a print that may hold residue.

    firm_gain: float = 0.12
    """Share of all pairs' log odds which, if it lies on the spot, clears the match."""

    firm_overlap: float = 16.0
    """Pairs of clear neighbouring cells on it from which its ridges are heard."""

    firm_unsteadiness: float = 0.45
    """Their mean unsteadiness from which they contradict: mates have 0.1, impostors 0.9."""

    firm_minutiae: int = 4
    """Without ridges, the minutiae that each print must have on it, all unpaired, to contradict."""

    # Small prints. Their classifier is fitted with these too.

    small_area: int = 720
    """Cells up to which a print is small: 120 square millimetres, or a square of 215 pixels."""

    patch_margin: float = 4.0
    """Points that two small prints give away, as each of a finger's many patches is a chance."""

    scrap_area: int = 120
    """Cells up to which a print is a scrap, whose few minutiae may be another finger's too."""

    scrap_margin: float = 7.0
    """Points that a pair with a scrap gives away."""

    very_small_area: int = 540
    """Cells up to which it needs its own matcher even against a whole print: 90 mm2."""

    anchors: int = 10
    """Best minutiae of a small print that are laid on every minutia of the other."""

    small_starts: int = 4
    """Best of those starts that are aligned in full; 9 in 10 true ones come first."""

    start_flow: float = radians(16)
    """Radians between two ridge orientations at which their agreement at a start has halved."""

    flow_merit: float = 0.3
    """Merit of a start whose flow agrees, for each cell across the small print."""

    minutia_merit: float = 2.0
    """Merit of each further minutia that finds a mate, and of equal descriptors."""

    miss_merit: float = -0.6
    """Merit of each that lies on clear ridges, to be made up for by a mate."""

    least_merit: float = -0.5
    """Below this a start is not followed up."""

    start_slack: float = 10.0
    """As `slack`, from the anchor."""

    start_growth: float = 0.2
    """As `slack_growth`."""

    small_reach: float = 14.0
    """Pixels from its mate at which a minutia is unpaired, once the ridges fit."""

    small_turn: float = radians(35)
    """Radians at which it is."""

    warp_shift: float = 8.0
    """Pixels of standard deviation of the warp's constant terms from the rigid motion."""

    warp_stretch: float = 0.09
    """The same for its linear terms."""

    warp_bend: float = 0.0006
    """And for its quadratic ones: 6 pixels at a distance of 100."""

    phase_jitter: float = 0.12
    """Turns of standard error in the difference between two neighbouring cells' phase lags."""

    usual_unsteadiness: float = 0.15
    """The mean unsteadiness of the phase lag that mates have once they are warped."""

    contradiction: float = 24.0
    """Log odds against a match, times the square of the excess; unrelated ridges lose some 13."""

    # Resolutions in doubt.

    scale_step: float = 1.05
    """Ratio between the scales that are tried; half a step is far within what skin stretches."""

    assumed_slack: float = 1.17
    """Ratio of two ridge periods from which an assumed 500 dpi is doubted."""

    rescaling_cost: float = 3.0
    """Points that a pair loses when its scale is fitted, since impostors' ridges then agree too."""

    near_miss: float = 14.0
    """Score from which a pair is tried at four more scales."""

    odd_near_miss: float = 6.0
    """That score with a guess or an odd ridge period. For all pairs, it would be too slow."""

    clear_match: float = 60.0
    """Score from which it need not be."""

    searching_cost: float = 5.0
    """Points that it loses at those scales."""

    blind_cost: float = 6.0
    """Points that it loses when five scales are tried against minutiae alone."""

    # The first pass of a search.

    vote_leaders: int = 3
    """Heaviest votes that are tried as the centre of a block; a true one is nearly always here."""

    vote_reach: float = 50.0
    """Pixels by which agreeing votes may differ: loose, as one minutia sets the rotation."""

    vote_turn: float = radians(30)
    """Radians by which they may differ."""


SETTINGS = MatchSettings()


@lru_cache(maxsize=64)
def as_array(settings: MatchSettings) -> np.ndarray:
    """The settings as one record, which kernels read by the same names."""
    layout = [(field.name, "i4" if field.type is int else "f4") for field in fields(settings)]
    return np.array([astuple(settings)], layout)
