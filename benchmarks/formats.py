"""Accuracy on the templates of other software, and whether our exports keep its conventions."""

import warnings

import numpy as np

import ridgematch as rm
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from training.databases import data_folder, load

from .support.tables import print_heading, print_row


def main() -> None:
    warnings.simplefilter("ignore", rm.RidgematchWarning)
    print_heading("Measure", "Result")
    for name in ("secugen_FVC2002_DB1_B", "secugen_FVC2002_DB3_B", "mindtct_FVC2002_DB1_B"):
        print_row(
            [f"EER of `{name}`", f"{rm.evaluate(data_folder() / 'templates' / name).eer:.2%}"]
        )
    print_row(["EER of our images against mindtct's other impressions", f"{mixed_eer():.2%}"])
    print_row(
        [
            "Our exported minutiae with one of mindtct's within 10 px and 30 degrees",
            f"{share_confirmed():.1%}",
        ]
    )
    print_row(["Lowest score of a WSQ file against its TIFF original", f"{lowest_wsq_score():.0f}"])


def mixed_eer() -> float:
    database = load(data_folder() / "images/FVC2002_DB1_B")
    theirs = [
        data_folder() / f"templates/mindtct_FVC2002_DB1_B/{file.stem}.xyt"
        for file in database.files
    ]
    other = ~np.eye(len(theirs), dtype=bool)
    genuine = database.fingers[:, None] == database.fingers
    return error_rates(
        error_curve(rm.score_matrix(database.files, theirs)[other], genuine[other])
    ).eer


def share_confirmed() -> float:
    """Compares the text of the two files, so that our own reader has no say."""
    confirmed = []
    for file in sorted((data_folder() / "images/FVC2002_DB1_B").iterdir()):
        ours = np.loadtxt(rm.dump_template(rm.extract_template(file), "xyt").splitlines())
        theirs = np.loadtxt(data_folder() / f"templates/mindtct_FVC2002_DB1_B/{file.stem}.xyt")
        dx, dy, turn, _ = (ours[:, None] - theirs).transpose(2, 0, 1)
        confirmed.append(((np.hypot(dx, dy) <= 10) & (abs((turn + 180) % 360 - 180) <= 30)).any(1))
    return float(np.concatenate(confirmed).mean())


def lowest_wsq_score() -> float:
    files = (data_folder() / "wsq").iterdir()
    return min(
        rm.compare(f, data_folder() / f"images/FVC2000_DB1_B/{f.stem}.tif").score for f in files
    )


if __name__ == "__main__":
    main()
