"""What each addition to the paper's matcher is worth."""

from collections import defaultdict

import numba
import numpy as np

from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from ridgematch.extract import Template
from ridgematch.match import score_pairs
from ridgematch.match.core.running import Scratch
from ridgematch.match.core.settings import SETTINGS, as_array
from ridgematch.match.default_matcher import gather_evidence
from ridgematch.match.paper.weights import weigh_all_pairs
from ridgematch.match.preparation.cache import prepare_all
from ridgematch.match.robust.starts import align_from_starts
from ridgematch.match.scoring.classifier import MINUTIA, RIDGE, classify
from training.databases import all_pairs, load

from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row


def main() -> None:
    rates = defaultdict(list)
    for folder in folders_to_measure(__doc__):
        if not folder.name.startswith("FVC"):
            continue
        database = load(folder)
        pairs, genuine = all_pairs(database.fingers)
        steps = _steps(database.templates(), pairs)
        for step, scores in steps.items():
            found = error_rates(error_curve(scores, genuine))
            rates[step].append((found.eer, found.fmr1000))
    print_heading("Matcher", "Mean EER %", "Mean FMR1000 %")
    for step, figures in rates.items():
        print_row([step, *(f"{100 * mean:.2f}" for mean in np.mean(figures, axis=0))])


def _steps(templates: list[Template], pairs: np.ndarray) -> dict[str, np.ndarray]:
    bare, whole = (prepare_all(templates, with_ridges) for with_ridges in (False, True))
    of_minutiae, of_ridges = (
        gather_evidence(bare, pairs).values,
        gather_evidence(whole, pairs).values,
    )
    scratch = Scratch()
    return {
        "The paper's matcher": score_pairs(templates, pairs, "paper"),
        "+ many starts, each from one well-weighted pair": _many_starts(
            whole.prints, pairs, as_array(SETTINGS), scratch.queue, scratch.fits
        ),
        "+ descriptors of the neighbouring minutiae in the weights": of_minutiae["support"],
        "+ pairing under skin distortion, scored as log odds": of_minutiae["gain"],
        "+ the classifier: unpaired minutiae, strain, quality": classify(of_minutiae, MINUTIA),
        "+ the ridge map, in descriptors and evidence": classify(of_ridges, RIDGE),
        "+ score normalisation for small and poor prints: the default matcher": score_pairs(
            templates, pairs, "default"
        ),
    }


@numba.njit
def _many_starts(
    prints: np.ndarray, pairs: np.ndarray, settings: np.ndarray, queue: np.ndarray, fits: np.ndarray
) -> np.ndarray:
    """The support of the best alignment of the 100 heaviest pairs, by the paper's weights alone."""
    support = np.zeros(len(pairs))
    for index, (first, second) in enumerate(pairs):
        u, v = prints[first], prints[second]
        count = weigh_all_pairs(u, v, settings[0], queue, False)
        likely = queue[np.argsort(-queue[:count].initial)[:100]]
        for start in range(align_from_starts(u, v, likely, len(likely), settings[0], queue, fits)):
            support[index] = max(support[index], fits[start].support)
    return support


if __name__ == "__main__":
    main()
