"""The paper's matcher, with our choices and literally, on set B of the paper's six databases."""

import warnings

import numpy as np

import ridgematch as rm
from ridgematch.evaluation.paper_table import paper_row
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from ridgematch.input.resolution import known_database
from ridgematch.match import score_pairs
from training.databases import all_pairs, load

from .support.held_out import folders_to_measure
from .support.tables import print_heading, print_row

MATCHERS = "paper", rm.PaperMatcher(literal=True)


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    print_heading("Database", "The paper, set A", "`paper`, set B", "`literal`, set B")
    rows, converged = [], []
    for folder in folders_to_measure(__doc__):
        size = rm.extract_template(next(folder.glob("*_1.*"))).size
        if not (paper := paper_row(known_database(folder, size))):
            continue
        database = load(folder)
        templates, (pairs, genuine) = database.templates(), all_pairs(database.fingers)
        curves = (error_curve(score_pairs(templates, pairs, one), genuine) for one in MATCHERS)
        rows.append([paper.eer, *(error_rates(curve).eer for curve in curves)])
        converged += [rm.register(templates[a], templates[b]).converged for a, b in pairs[genuine]]
        print_row([paper.dataset, *(f"{100 * eer:#.3g}" for eer in rows[-1])])
    print_row(["Mean", *(f"{100 * eer:#.3g}" for eer in np.mean(rows, axis=0))])
    print(f"\n`register` converges for {np.mean(converged):.1%} of {len(converged):,} mates.")


if __name__ == "__main__":
    main()
