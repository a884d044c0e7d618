"""Templates that each release has stored, against today's probes and against that release's own.

The shipped models of every version have seen these prints.
"""

import warnings

import numpy as np

import ridgematch as rm
from training.databases import all_pairs, folders, load

from .support.peers import RELEASES, peer
from .support.tables import print_heading, print_row


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    databases = [load(folder) for folder in folders()]
    probes = [[rm.extract_template(file) for file in one.files] for one in databases]
    print_heading("Stored by", "Mates", "Missed at 40 by that release %", "By today's probes %")
    for commit in RELEASES:
        then, now = [], []
        with peer(commit) as release:
            for database, new in zip(databases, probes, strict=True):
                pairs, genuine = all_pairs(database.fingers)
                stored = release("extract", database.files)
                then += release("scores_of", stored, pairs[genuine].tolist())
                old = list(map(rm.load_template, stored))
                for a, b in pairs[genuine]:
                    now += rm.compare(old[a], new[b]).score, rm.compare(old[b], new[a]).score
        missed = (f"{100 * np.mean(np.array(scores) < 40):.2f}" for scores in (then, now))
        print_row([commit, f"{len(then):,}", *missed])


if __name__ == "__main__":
    main()
