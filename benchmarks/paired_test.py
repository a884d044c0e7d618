"""How often the paired test tells two systems apart, on simulated scores. Needs no data.

Fingers and impressions are easy or hard for both systems alike, and each system has luck of its
own with every finger, impression and pair. The test should reject 5% of equally good systems.
"""

import numpy as np

from ridgematch.evaluation.rates.confidence import paired_test
from training.databases import all_pairs

from .support.tables import print_heading, print_row

TRIALS, LEVEL = 200, 0.05
DESIGNS = (10, 8), (25, 3)  # fingers, and impressions of each
MATES, WORSE = 3.6, 0.7  # the mean genuine score, and by how much a worse system's is lower


def main() -> None:
    print_heading("Fingers x impressions", "Equally good, rejected %", "One worse, rejected %")
    for fingers, impressions in DESIGNS:
        rates = (
            np.mean([trial(seed, fingers, impressions, loss) < LEVEL for seed in range(count)])
            for loss, count in ((0, TRIALS), (WORSE, TRIALS // 5))
        )
        print_row([f"{fingers} x {impressions}", *(f"{100 * rate:.1f}" for rate in rates)])


def trial(seed: int, count: int, impressions: int, loss: float) -> float:
    """The p-value of one experiment."""
    rng, fingers = np.random.default_rng(seed), np.arange(count).repeat(impressions)
    pairs, genuine = all_pairs(fingers)

    def luck() -> np.ndarray:
        of_prints = rng.normal(0, 0.2, count)[fingers] + rng.normal(0, 0.3, len(fingers))
        return genuine * of_prints[pairs].sum(1) + rng.normal(0, 0.7, len(pairs))

    shared = luck()
    first, second = (genuine * mean + shared + luck() for mean in (MATES, MATES - loss))
    return paired_test(first, second, genuine, fingers[pairs])[1]


if __name__ == "__main__":
    main()
