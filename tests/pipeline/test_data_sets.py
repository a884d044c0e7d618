"""Evaluation of data sets that are not named as FVC's are."""

import json
import re

import numpy as np
import pytest

import ridgematch as rm
from ridgematch.evaluation.rates.confidence import interval
from ridgematch.evaluation.rates.error_rates import cumulative_match
from tests.helpers import ROOT, folder_of, run


@pytest.fixture
def data_set(tmp_path, templates):
    """Six fingers of two impressions, under the names that a function gives."""

    def make(name_of, folder="set"):
        files = {
            name_of(f, k): rm.dump_template(templates[f"10{f}_{k}"])
            for f in range(1, 7)
            for k in (1, 2)
        }
        return folder_of(tmp_path / folder, files)

    return make


SCHEMES = {
    "NIST SD4": lambda f, k: f"figs_{f % 2}/{'fs'[k - 1]}000{f}_0{f}.png",
    "NIST SD302": lambda f, k: f"0000230{f % 2}_{'UV'[k - 1]}_500_roll_0{f}.png",
    "SOCOFing": lambda f, k: (
        f"{('Real', 'Altered')[k - 1]}/{f // 2}__M_{('Left', 'Right')[f % 2]}"
        f"_index_finger{('', '_CR')[k - 1]}.BMP"
    ),
}


@pytest.mark.parametrize("name", SCHEMES)
def test_wrong_labels_are_doubted_and_the_manual_s_pattern_mends_them(data_set, name):
    folder = data_set(SCHEMES[name])
    assert "the labels look wrong; give them with --pattern" in run("evaluate", folder).stderr
    pattern = re.search(
        rf"\| {name} .*`'(.*)'`", (ROOT / "docs/command-line.md").read_text("utf-8")
    )[1]
    result = rm.evaluate(folder, pattern=pattern.replace(r"\|", "|"))
    assert (result.genuine.sum(), result.eer, result.warnings) == (6, 0, ())


def test_it_says_how_it_grouped_and_what_it_passed_over(data_set):
    folder = data_set(lambda f, k: f"{f}_{k}.rmt")
    (folder / "1_2.rmt").rename(folder / "1_2.txt")
    folder_of(folder, {"1_1.txt": b"Gender: M\n", "2_notes.json": b'{"class": "whorl"}'})
    result = run("evaluate", folder)
    assert "set: 6 fingers, 2 impressions each." in result.stdout
    assert "FNMR@40" in result.stdout
    assert result.stderr == f"warning: {folder}: passed over 2 files that are not prints\n"
    assert (
        "passed over 2 files that pattern does not fit"
        in rm.evaluate(folder, pattern="([1-5])_").warnings[1]
    )


def test_pooled_databases_are_doubted_and_people_are_not(data_set):
    pooled = rm.evaluate(data_set(lambda f, k: f"sensor {f % 2}/10{f}_{k}.rmt"))
    assert ["seems to hold 2 databases" in warning for warning in pooled.warnings] == [True]
    assert (
        rm.evaluate(
            data_set(lambda f, k: f"person {f % 3}/{('left', 'right')[f % 2]}_{k}.rmt", "people")
        ).warnings
        == ()
    )


@pytest.mark.parametrize(
    ("heading", "row", "encoding"),
    [
        ("file,finger\n", "sub/é{f}{k}.rmt,{f}\n", "utf-8"),
        (
            "sep=;\r\nMy prints;;\r\n;;\r\nNote; Finger ;FILE\r\n",
            ";00{f};sub\\é{f}{k}.rmt\r\n;;\r\n",
            "cp1252",
        ),
        ("file\tfinger\r", "'é{f}{k}\t{f} \r", "utf-16"),
        ('"file","finger"\n', '"set/sub/e\u0301{f}{k}.rmt","Doe, {f}"\n', "utf-8-sig"),
    ],
)
def test_labels_as_spreadsheets_save_them(data_set, tmp_path, heading, row, encoding):
    text = heading + "".join(row.format(f=f, k=k) for f in range(1, 7) for k in (1, 2))
    (tmp_path / "labels.csv").write_bytes(text.encode(encoding))
    result = rm.evaluate(data_set(lambda f, k: f"sub/é{f}{k}.rmt"), labels=tmp_path / "labels.csv")
    assert (result.genuine.sum(), result.eer, result.warnings) == (6, 0, ())


def test_unseen_differences_in_a_labels_file_part_no_finger(data_set, tmp_path):
    rows = (f"é{f}{k}.rmt,Zoë{gap}{f}\n" for f in range(1, 7) for k, gap in ((1, " "), (2, "\xa0")))
    (tmp_path / "labels.csv").write_bytes(b"file,finger,Gr\xf6\xdfe\n" + "".join(rows).encode())
    result = rm.evaluate(data_set(lambda f, k: f"é{f}{k}.rmt"), labels=tmp_path / "labels.csv")
    assert (result.genuine.sum(), result.warnings) == (6, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,id\n", "columns file and finger"),
        ("file,finger\n1/1.rmt,a\n1/1.rmt,b\n", "line 3 gives"),
        ("file,finger\n1.rmt,a\n", "could be 6 files"),
        ("file,finger\nx,a\n", "does not list any"),
    ],
)
def test_labels_that_cannot_be_right(data_set, tmp_path, text, cause):
    (tmp_path / "labels.csv").write_text(text)
    with pytest.raises(rm.RidgematchError, match=cause):
        rm.evaluate(data_set(lambda f, k: f"{f}/{k}.rmt"), labels=tmp_path / "labels.csv")


@pytest.mark.slow
@pytest.mark.parametrize("probes", ["thermal", ""])
def test_probes_against_references(data_set, tmp_path, probes):
    folder = data_set(lambda f, k: f"{('optical', 'thermal')[k - 1]}/10{f}.rmt")
    options = ["--pattern", r"(\d+)\."] * (not probes) + ["--json", "--report", tmp_path / "r.html"]
    (found,) = json.loads(
        run("evaluate", folder / probes, "--against", folder / "optical", *options).stdout
    )["databases"]
    assert (found["genuine_pairs"], found["impostor_pairs"], found["rank1"], found["cmc"]) == (
        6,
        30,
        1,
        [1] * 6,
    )
    assert "CMC curves" in (tmp_path / "r.html").read_text("utf-8")


def test_ranks_worked_by_hand():
    scores = np.array([[9, 1, 5, 2], [3, 8, 1, 4], [0, 0, 0, 0], [7, 7, 7, 7]])
    cmc = cumulative_match(scores, np.array([0, 2, 1, 5]), np.array([0, 1, 0, 2]))
    assert cmc.tolist() == pytest.approx([1 / 3, 2 / 3, 1])


def test_no_errors_leave_an_upper_bound():
    assert interval(np.zeros((400, 1)), 70).ravel().tolist() == pytest.approx([0, 0.0419], abs=1e-4)
