"""Regression limits on real data. The shipped models were fitted on these sets."""

import json
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

import ridgematch as rm
from benchmarks import formats as interchange
from benchmarks.hard_prints import latent
from benchmarks.support.peers import peer
from ridgematch.extract.locator import locate
from tests.helpers import MATE, ROOT, angle_between, codes_of
from training.augmentation.residue import frame
from training.databases import load

FIRST_RELEASE = "3e7824a"

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


def test_accuracy_and_calibration_on_every_set(data):
    results = [rm.evaluate(folder) for folder in sorted((data / "images").iterdir())]
    assert len(results) == 13
    assert not any(result.failures for result in results)
    assert max(result.eer for result in results) < 0.011
    assert np.mean([result.eer for result in results]) < 0.0025
    assert np.mean([result.fmr1000 for result in results]) < 0.006
    impostors = np.concatenate([result.scores[~result.genuine] for result in results])
    for score in (20, 30):
        assert 0.2 < np.mean(impostors >= score) * 10 ** (score / 10) < 2
    assert np.mean(impostors >= 40) < 2e-4


def test_the_paper_matcher(data):
    folders = data.glob("images/FVC200[02]_DB[123]_B")
    assert np.mean([rm.evaluate(folder, matcher="paper").eer for folder in folders]) < 0.055


def test_templates_of_other_software(data):
    assert rm.evaluate(data / "templates/secugen_FVC2002_DB1_B").eer < 0.02
    assert interchange.mixed_eer() < 0.03
    assert interchange.share_confirmed() > 0.75
    assert interchange.lowest_wsq_score() > 60


@pytest.mark.parametrize(
    "edition",
    ["ansi378v2004", "ansi378v2009", "ansi378v2009am1", "iso19794p2v2005", "iso19794p2v2011"],
)
def test_records_agree_with_fingerprintio(data, edition):
    stem = data / f"templates/fingerprintio/{edition}-sample"
    for view, theirs in enumerate(
        json.loads(stem.with_suffix(".json").read_text())["fingerprints"], 1
    ):
        ours = rm.load_template(stem.with_suffix(".dat"), view=view).minutiae
        x, y, angle = np.array(
            [(m["positionX"], m["positionY"], m["angle"]) for m in theirs["minutiae"]]
        ).T
        steps = 180 if "2009" in edition else 256
        assert (ours["x"].tolist(), ours["y"].tolist()) == (x.tolist(), y.tolist())
        assert angle_between(ours["direction"], -2 * np.pi * angle / steps).max() < 1e-5


def test_quirky_records_are_read_and_the_draft_layout_is_refused(data):
    folder = data / "templates"
    for file in [
        *folder.glob("biomdi/*.raw"),
        folder / "libbiomeval/fmr.iso2005",
        folder / "libbiomeval/fmr.ansi2004",
    ]:
        assert [len(rm.load_template(file, view=view)) for view in (1, 2)] == [27, 22]
    assert rm.compare(folder / "sourceafis/iso-probe.dat", folder / "sourceafis/iso-matching.dat")
    assert not rm.compare(
        folder / "sourceafis/iso-probe.dat", folder / "sourceafis/iso-nonmatching.dat"
    )
    with pytest.raises(rm.RidgematchError, match="draft layout"):
        rm.load_template(folder / "libbiomeval/fmr.ansi2007")


@pytest.mark.parametrize(
    ("file", "own", "last_user"),
    [
        ("102_over_105", "102_2", "105_1"),
        ("110_over_105", "110_2", "105_1"),
        ("110_tip_over_106", None, "106_1"),
    ],
)
def test_a_finger_on_residue(data, cases, file, own, last_user):
    frame, folder = cases / f"residue/{file}.png", data / "images/FVC2002_DB1_B"
    assert not rm.compare(frame, folder / f"{last_user}.tif")
    assert not own or rm.compare(frame, folder / f"{own}.tif")


def test_what_is_no_finger_is_refused(cases):
    files = [*cases.glob("residue/empty*"), *cases.glob("not-prints/*")]
    assert len(files) == 6
    for file in files:
        with pytest.raises(rm.RidgematchError, match=r"no finger|damaged"):
            rm.extract_template(file)


def test_a_sensor_s_corner_gives_no_minutiae(data):
    minutiae = rm.extract_template(data / "images/FVC2000_DB3_B/109_3.tif").minutiae
    assert (minutiae["x"] + minutiae["y"]).min() > 150


def test_advice_never_contradicts_a_documented_resolution(data):
    assert not [
        line for line in rm.evaluate(data / "images/FVC2000_DB3_B").warnings if "dpi" in line
    ]


def test_resolutions_and_transports(data, cases):
    files = [
        *cases.glob("resolution/*g"),
        *cases.glob("transport/*.txt"),
        cases / "transport/image_record.iso",
    ]
    assert (rm.score_matrix(files, [data / "images/FVC2002_DB1_B/101_1.tif"]) > 60).tolist() == [
        [True]
    ] * 11
    assert rm.compare(cases / "slaps/hand_a.png", cases / "slaps/hand_b.png")
    assert "mirror image" in rm.compare(*cases.glob("conventions/*.xyt")).warnings[-1]


def test_a_flipped_id_of_version_1_is_caught_by_its_index(data, cases, tmp_path):
    with rm.Gallery(
        shutil.copyfile(cases / "galleries/flipped_id.db", tmp_path / "g.db")
    ) as gallery:
        hits = gallery.identify(data / "images/FVC2002_DB1_B/102_2.tif")
    assert not hits
    assert "its id is damaged" in hits.warnings[1]


def test_every_record_is_read_or_refused_for_its_true_cause(data):
    causes = {
        "annexc.fir": "no fingerprint",  # these two hold scribbles
        "twofingers.fir": "no fingerprint",
    }
    for file in (data / "records").rglob("*.*"):
        if file.name not in causes:
            assert min(map(len, rm.extract_templates(file))) > 10
        else:
            with pytest.raises(rm.RidgematchError, match=causes[file.name]):
                rm.extract_templates(file)


@pytest.mark.parametrize(
    "name", ["type-9-14-m1.an2", "type-9-14-std.an2", "type-9-4-iafis.an2", "type9-13.an2k"]
)
def test_type_9_lies_on_the_image_of_its_file(data, name):
    result = rm.compare(*rm.extract_templates(data / "records/ansi-nist" / name))
    assert result.score > 100
    assert abs(result.transform.rotation) < 0.03


def test_the_slaps_of_the_ten_print_card(data):
    found = rm.extract_templates(data / "records/ansi-nist/type-4-tpcard.an2")
    rolled, flat = found[:10], found[10:]
    assert [one.finger for one in found] == [*range(1, 11), 10, 9, 8, 7, 6, 1, 2, 3, 4, 5]
    matches = np.argwhere(rm.score_matrix(flat, rolled) >= 40)
    assert len(matches) >= 9
    assert all(flat[a].finger == rolled[b].finger for a, b in matches)


def test_lettering_does_not_make_a_faint_ink_print_pass_for_residue(data):
    folder = data / "images/MINEX_1-25"
    assert rm.compare(folder / "012_03_1.png", folder / "012_03_2.png")


def test_templates_of_the_first_release_match_new_ones(data):
    if subprocess.run(["git", "cat-file", "-e", FIRST_RELEASE], cwd=ROOT, check=False).returncode:
        pytest.skip("needs the history of the repository")
    files = sorted((data / "images/FVC2002_DB1_B").iterdir())
    with peer(FIRST_RELEASE) as release:
        old = release("extract", files)
    assert {template[4] for template in old} == {1}  # the format's version
    scores, same = rm.score_matrix(old, files), np.equal.outer(*[np.arange(80) // 8] * 2)
    assert (scores[same] >= 40).mean() > 0.995
    assert (scores[~same] >= 40).sum() <= 3


@pytest.mark.parametrize(
    ("first", "second", "is_match", "codes"),
    [
        ("artwork/rosette_a.png", "artwork/rosette_b.png", False, []),
        ("artwork/rosette_a.png", "FVC2002_DB1_B/104_2.tif", True, []),
        ("artwork/rosette_b.png", "FVC2002_DB1_B/107_2.tif", True, []),
        ("artwork/barcode.png", "FVC2002_DB1_B/101_1.tif", True, []),
        ("odd-minutiae/frame_a.xyt", "odd-minutiae/frame_b.xyt", False, []),
        ("false-alarms/firm_tip.png", "FVC2004_DB1_B/102_3.tif", True, []),
        ("false-alarms/light_touch.png", "FVC2002_DB1_B/101_2.tif", True, []),
        ("coarse/a.png", "coarse/b.png", True, ["resolution_guessed"]),
        ("unwarned/103_beside_110.png", "FVC2002_DB1_B/110_2.tif", True, []),
        ("unwarned/fast_swipe.png", "unwarned/good_swipe.png", False, ["broken_swipe"]),
        ("grounds/crepe_a.jpg", "grounds/crepe_b.jpg", False, []),
        ("misread/grain_101_1.png", "misread/grain_101_2.png", True, []),
    ],
)
def test_hard_cases(data, cases, first, second, is_match, codes):
    result = rm.compare(cases / first, (data / "images" if "FVC" in second else cases) / second)
    assert (result.is_match, codes_of(result)) == (is_match, codes)


def test_a_faint_print_that_the_locator_overlooks_is_read_with_a_low_quality(data):
    folder = data / "images/FVC2000_DB3_B"
    faint = latent(np.array(Image.open(folder / "105_5.tif")), None, 3)
    assert not locate(faint)
    assert rm.inspect(faint).quality < 10
    assert rm.compare(faint, folder / "105_2.tif")


def test_faint_residue_on_an_empty_sensor_is_no_photo(data):
    database = load(data / "images/FVC2000_DB3_B")
    for seed in (8, 22, 53):
        with pytest.raises(rm.RidgematchError) as caught:
            rm.extract_template(frame(database, seed, "Empty frame", 0.02).image)
        assert caught.value.code == "no_finger"


@pytest.mark.parametrize("name", ["cream", "blue", "grey"])
def test_a_photo_in_any_light(cases, name):
    assert rm.compare(cases / f"photos/{name}.jpg", MATE).score > 100


@pytest.mark.parametrize("name", ["strip_105_1", "patch4_102_1", "patch6_102_1"])
def test_a_flaw_of_the_print_is_no_second_print_and_no_fault_of_the_sensor(cases, name):
    codes = codes_of(rm.inspect(cases / f"misread/{name}.png"))
    assert not {"several_prints", "dead_lines", "broken_swipe"} & set(codes)


@pytest.mark.parametrize("name", ["FVC2002_DB1_B", "FVC2004_DB2_B"], ids=["interlaced", "level"])
def test_a_sound_sensor_is_not_blamed(data, name):
    assert codes_of(rm.inspect(data / "images" / name / "101_3.tif")) == []


@pytest.mark.parametrize(
    ("file", "raw", "cause"),
    [
        ("grounds/hair.png", None, "no fingerprint found"),
        ("photos/blurred.jpg", None, "out of focus"),
        ("odd-minutiae/no_angles_a.iso", None, "has no angles"),
        ("odd-minutiae/radians_a.xyt", None, "are radians"),
        ("wrong-width/103_1_260as258.raw", (258, 336), "but at 260"),
        ("wrong-width/102_1_256x288.raw", (288, 256), "but at 256"),
    ],
)
def test_hard_cases_that_are_refused(cases, file, raw, cause):
    with pytest.raises(rm.RidgematchError, match=cause):
        rm.compare(cases / file, cases / file, raw=raw)


@pytest.mark.parametrize(
    ("file", "label", "positions"),
    [
        ("left_slap_upside_down.png", 14, [7, 8, 9, 10]),
        ("left_slap_upside_down.png", 13, [0] * 4),
        ("scarred_index.an2", None, [2, 3, 4, 5]),
    ],
)
def test_real_slaps_get_right_positions_or_none(cases, file, label, positions):
    found = rm.extract_templates(cases / "agency" / file, finger=label)
    assert [one.finger for one in found] == positions


def test_very_faint_ink_in_the_shape_of_a_fingertip_is_no_photo(data):
    assert rm.inspect(data / "images/MINEX_1-25/012_02_1.png").capture == "contact"
