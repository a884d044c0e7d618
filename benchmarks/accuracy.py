"""Error rates on every database, with 95% intervals, beside the baselines."""

import csv
from collections import defaultdict

import numpy as np

import ridgematch as rm
from ridgematch.evaluation.rates.confidence import interval
from training.databases import data_folder

from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row


def main() -> None:
    baselines = _baselines()
    print_heading(
        "Database",
        "EER %",
        "FMR1000 %",
        "FNMR at 40 %",
        "FTE",
        "Paper matcher EER %",
        "SourceAFIS EER %",
        "NBIS EER %",
    )
    figures, rounds, trials = [], [], []
    for number, folder in enumerate(folders_to_measure(__doc__)):
        result = rm.evaluate(folder)
        missed = result.fnmr
        paper = rm.evaluate(folder, matcher="paper").eer
        row = np.array([result.eer, result.fmr1000, missed, paper, *baselines[folder.name]])
        resampled, count = np.roll(result.resampled[:, [0, 2]], number, 0), result.trials[0]
        _report(folder.name, row, interval(resampled, count), str(len(result.failures)))
        if folder.name.startswith("FVC"):
            figures.append(row)
            rounds.append(resampled)
            trials.append(count)
    _report(
        f"Mean of {len(figures)} FVC sets",
        np.mean(figures, axis=0),
        interval(np.mean(rounds, axis=0), sum(trials)),
        "",
    )


def _baselines() -> dict[str, list[float]]:
    """The EER of SourceAFIS and then of NBIS."""
    rates = defaultdict(list)
    with (data_folder().parent / "baselines.csv").open() as stream:
        for row in sorted(csv.DictReader(stream), key=lambda row: row["system"], reverse=True):
            rates[row["set"]].append(float(row["eer_percent"]) / 100)
    return rates


def _report(name: str, figures: np.ndarray, ends: np.ndarray, failures: str) -> None:
    cells = [f"{100 * figure:.2f}" for figure in figures]
    for column, (low, high) in enumerate(100 * ends.T):
        cells[column] += f" ({low:.2f}-{high:.2f})"
    print_row([name, *cells[:3], failures, *cells[3:]])


if __name__ == "__main__":
    main()
