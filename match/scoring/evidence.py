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
