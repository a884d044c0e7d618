"""What is counted for and against a match."""

import numpy as np

OF_MINUTIAE = (
    "pairs",
    "gain",  # the pairs' log odds against chance
    "sure_gain",  # the same, weighted by quality
    "support",  # weight of the rigid alignment
    "rival_support",  # and of the next best one: high when anything fits anything
    "likeness",  # of the pairs' descriptors
    "octants",  # the pairs' S_NN
    "quality",  # of the pairs
    "strain",  # squared surprise of the pairs' positions
    "turn",  # squared difference of their directions
    "same_kind",  # excess of equal over unequal types, or the reverse: a negative swaps them all
    "spread",  # of the pairs, in square pixels
    "fewer_missed",  # quality left unpaired among the other's minutiae, in one print
    "more_missed",  # and in the other
    "fewer_minutiae",
    "more_minutiae",
    "crowding",  # of the pairs
)
OF_RIDGES = (
    "fewer_missed_clear",  # quality left unpaired where the other print is clear
    "more_missed_clear",
    "overlap",  # cells, weighted by clarity like all that follow
    "flow_agreement",
    "flow_conflict",
    "period_conflict",
    "near_overlap",  # weighted also by nearness to a pair
    "near_phase",  # ridges lie on ridges there
    "phase",  # and everywhere
    "short_unsteadiness",  # the phase lag changes between neighbouring cells
    "long_overlap",
    "long_unsteadiness",  # and between cells three apart
)
EVIDENCE = np.dtype([(name, "f4") for name in OF_MINUTIAE + OF_RIDGES])

OF_SMALL_PRINTS = (
    "pairs",
    "quality",  # of the pairs
    "closeness",  # the same, weighted by how near they lie
    "own_missed",  # quality left unpaired in the small print, where the other is clear
    "other_missed",  # and the reverse
    "own_minutiae",
    "own_area",  # cells, weighted by clarity like those that follow
    "other_area",
    "swell",  # squared, of the warp
    "shear",
    "bend",
    "overlap",
    "flow_agreement",
    "flow_conflict",
    "period_conflict",
    "short_unsteadiness",
    "long_overlap",
    "long_unsteadiness",
    "curvature",  # of the flow: the more of it, the more its agreement is worth
    "own_kinks",  # where the ridges depart from a plane wave, as they do near a minutia
    "other_kinks",
    "shared_kinks",
    "slips",  # the phase lag jumps
)
SMALL_EVIDENCE = np.dtype([(name, "f4") for name in OF_SMALL_PRINTS])
