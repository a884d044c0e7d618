import csv
import shutil
from pathlib import PurePath

import numpy as np
import pytest
from pyeer.eer_info import get_eer_stats

import ridgematch as rm
from ridgematch.evaluation.design.naming import fingers_of
from ridgematch.evaluation.design.protocols import wanted_pairs
from ridgematch.evaluation.rates.confidence import interval, resampled_rates
from ridgematch.evaluation.rates.error_rates import error_curve, error_rates
from tests.helpers import IMPOSTOR, MATE, PRINT, SAMPLES, folder_of


def rates(genuine, impostor):
    return error_rates(
        error_curve(
            np.r_[genuine, impostor], np.arange(len(genuine) + len(impostor)) < len(genuine)
        )
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_eer_agrees_with_pyeer(seed):
    rng = np.random.default_rng(seed)
    genuine, impostor = (
        rng.normal(mean, 1, size).round(1 + seed % 3).clip(0)
        for mean, size in ((2.5, 280), (0, 2880))
    )
    theirs, ours = get_eer_stats(genuine.tolist(), impostor.tolist()), rates(genuine, impostor)
    assert ours.eer == pytest.approx(theirs.eer)
    assert ours.zero_fmr == pytest.approx(theirs.fmr0)


def test_rates_of_a_case_worked_by_hand():
    found = rates([985.5, 990, 999, 2000], np.arange(1000))
    assert (found.fmr100, found.fmr1000, found.zero_fmr) == (0.25, 0.5, 0.75)
    assert (found.zero_fnmr, found.eer) == pytest.approx((0.014, 0.007))
    assert rates([0, 0], [0, 0]).eer == 0.5


@pytest.mark.parametrize(
    ("count", "protocol", "impostors"),
    [(10, "all", 2880), (10, "fvc", 45), (100, "all", 316_800), (100, "fvc", 4950)],
)
def test_protocols_have_the_published_pair_counts(count, protocol, impostors):
    fingers = np.repeat(np.arange(count), 8)
    first, second = fingers[np.argwhere(wanted_pairs(fingers, protocol))].T
    assert ((first == second).sum(), (first != second).sum()) == (28 * count, impostors)


@pytest.mark.parametrize(
    "groups",
    [
        [["1_1.tif", "1_2.tif"], ["11_1.tif"]],
        [["012_3_1.tif", "012_3_2.png"], ["012_4_1.tif"]],
        [["a/1.png", "a/2.png"], ["b/1.png"]],
        [["a/scan_1.png", "a/scan_2.png"], ["b/scan_1.png", "b/scan_2.png"]],
        [["a/monday_x.png", "a/friday_y.png"], ["b/z.png"]],
        [["a/left_1.png", "a/left_2.png"], ["a/right_1.png"]],
    ],
)
def test_naming_schemes(groups):
    labels = fingers_of([PurePath(name) for group in groups for name in group])
    assert [labels.count(label) for label in dict.fromkeys(labels)] == [
        len(group) for group in groups
    ]


def test_the_interval_resamples_fingers_not_pairs():
    fingers = np.repeat(np.arange(10), 8)
    first, second = fingers[np.argwhere(wanted_pairs(fingers, "all"))].T
    scores = np.where((first == second) & (first != 0), 100, 0)  # one finger always fails
    low, high = interval(resampled_rates(scores, first == second, np.c_[first, second]), 70)[:, 3]
    assert low == 0
    assert high == pytest.approx(0.3, abs=0.11)


def test_a_messy_folder(tmp_path):
    folder = shutil.copytree(SAMPLES, tmp_path / "set")
    folder_of(
        folder,
        dict.fromkeys(["Thumbs.db", ".DS_Store", "._101_1.png", "README.txt", "103_2.png"], b"x"),
    )
    (folder / "102_1.png").unlink()
    result = rm.evaluate(folder, protocol="fvc")
    assert (result.genuine.sum(), (~result.genuine).sum()) == (33, 15)
    assert "passed over 4 files" in result.warnings[0]
    assert ["103_2.png" in failure for failure in result.failures] == [True]
    failed = (result.pairs == result.files.index("103_2.png")).any(1)
    assert result.scores[failed].tolist() == [0, 0, 0]
    assert result.zero_fmr == pytest.approx(3 / 33)


@pytest.mark.parametrize(
    "names", [("a.png", "b.png"), ("1_1.png", "2_1.png"), ("1_1.png", "1_2.png")]
)
def test_a_folder_without_both_kinds_of_pair_explains_the_naming(tmp_path, names):
    with pytest.raises(rm.RidgematchError, match="FINGER_IMPRESSION"):
        rm.evaluate(folder_of(tmp_path, dict.fromkeys(names, PRINT)))


def test_linked_subfolders_count_once(tmp_path):
    folder = folder_of(tmp_path / "set", {"a/1.png": PRINT, "a/2.png": MATE})
    (folder / "b").symlink_to(folder_of(tmp_path / "elsewhere", {"1.png": IMPOSTOR}))
    (folder / "a/back").symlink_to(folder)
    assert rm.evaluate(folder).files == ("a/1.png", "a/2.png", "b/1.png")


def test_scores_are_unrounded_and_names_stay_text(tmp_path):
    folder = folder_of(
        tmp_path / "set", {"=1+1_1.png": PRINT, "=1+1_2.png": MATE, 'é, "b"_1.png': IMPOSTOR}
    )
    rm.evaluate(folder).save_scores(tmp_path / "scores.csv")
    heading, *rows = csv.reader((tmp_path / "scores.csv").read_text("utf-8").splitlines())
    assert heading == ["probe", "candidate", "genuine", "score"]
    assert rows[0] == ["'=1+1_1.png", "'=1+1_2.png", "1", repr(rm.compare(PRINT, MATE).score)]
    assert rows[1][1:3] == ['é, "b"_1.png', "0"]


@pytest.mark.parametrize(("prints", "pictures"), [(True, 3), (False, 0)])
def test_the_report_is_self_contained_and_escapes_names(tmp_path, prints, pictures):
    files = {"<b>$_1.png": PRINT, "<b>$_2.png": MATE, "x_1.png": IMPOSTOR, "y<i>_1.png": b"x"}
    rm.evaluate(folder_of(tmp_path / "<u>$\\frac$", files)).save_report(
        tmp_path / "r.html", prints=prints
    )
    page = (tmp_path / "r.html").read_text()
    assert not any(text in page for text in ("<b>", "<i>", "<u>", "http:", "https:", "<script"))
    assert "y&lt;i&gt;_1.png" in page
    assert page.count("data:image/png") == 4
    assert page.count("data:image/jpeg") == pictures


@pytest.mark.parametrize("odd", ["\r", "\n", "\r\n", ",", '"'])
def test_no_name_splits_a_row_of_the_score_file(templates, tmp_path, odd):
    for stem in ("101_1", "101_2", "102_1"):
        rm.save_template(templates[stem], tmp_path / f"set/a{odd}{stem}.rmt")
    rm.evaluate(tmp_path / "set").save_scores(tmp_path / "scores.csv")
    with (tmp_path / "scores.csv").open(newline="") as stream:
        _, *rows = csv.reader(stream)
    assert [(row[0][: 1 + len(odd)], len(row)) for row in rows] == [(f"a{odd}", 4)] * 3
