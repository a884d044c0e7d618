"""The stages as plain calls."""

import io

import numpy as np
import pytest
from PIL import Image
from skimage.morphology import medial_axis, skeletonize

import ridgematch as rm
from ridgematch import stages
from ridgematch.extract.study import pattern
from ridgematch.synthesis.finger import grow_finger
from ridgematch.synthesis.impression import press
from tests.helpers import (
    MATE,
    PRINT,
    angle_between,
    errors,
    grey_of,
    points,
    run,
    saved,
    stripes,
)

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")

OF_IMAGES = stages.segment, stages.orientation, stages.period, stages.enhance


def composed(image, method, thin):
    mask = stages.segment(image)
    skeleton = thin(stages.binarize(stages.enhance(image, method), mask))
    return rm.make_template(stages.minutiae(skeleton, mask))


def test_composed_by_hand_they_find_the_product_s_minutiae(grey, templates):
    is_same = (
        abs(points(composed(grey, "network", stages.thin))[:, None] - points(templates["101_1"]))
        < 2
    )
    assert min(is_same.any(0).mean(), is_same.any(1).mean()) >= 0.95


@pytest.mark.parametrize(
    ("method", "thin"),
    [
        ("gabor", stages.thin),
        ("network", skeletonize),
        ("network", lambda b: medial_axis(b, rng=0)),
    ],
)
def test_a_stage_can_be_swapped(grey, method, thin):
    assert rm.compare(composed(grey, method, thin), MATE).score > 70


@pytest.mark.parametrize("shape", [(1, 1), (2, 70), (67, 3), (33, 129)])
@pytest.mark.parametrize("dtype", [bool, np.int16, ">f8", np.float16])
def test_any_size_type_and_stride(shape, dtype):
    noise = (
        np.random.default_rng(0).normal(0, 50, (2 * shape[1], shape[0])).astype(dtype).T[:, ::-2]
    )
    planes = [stage(noise) for stage in (*OF_IMAGES, stages.binarize, stages.thin)]
    assert {plane.shape for plane in (*planes, stages.enhance(noise, "gabor"))} == {shape}
    assert stages.minutiae(noise, noise).ndim == stages.singular_points(noise).ndim == 1


@pytest.mark.parametrize("stage", [*OF_IMAGES, stages.binarize, stages.thin, stages.minutiae])
@pytest.mark.parametrize("bad", ["101_1.png", None, np.zeros(9), np.zeros((0, 9)), [[1, 2], [3]]])
def test_what_is_no_image_gets_a_clear_error(stage, bad):
    with pytest.raises(rm.RidgematchError):
        stage(bad)


def test_a_mask_of_another_shape_is_named(grey):
    with pytest.raises(rm.RidgematchError, match=r"mask: has the shape \(96, 72\)"):
        stages.minutiae(grey, grey[::4, ::4])


def test_a_loop_s_core_and_delta_are_found_where_they_are():
    rng = np.random.default_rng(0)
    grey, _, truth = press(rng, grow_finger(rng, "loop"))
    found = stages.singular_points(grey)
    assert found["kind"].tolist() == [kind for *_, kind in truth] != []
    assert abs(np.c_[found["x"], found["y"]] - np.array(truth)[:, :2]).max() < 10
    assert angle_between(found["direction"][0], np.pi / 2) < 1  # it opens downward
    turned = stages.singular_points(np.rot90(grey))
    assert (
        angle_between(turned[turned["kind"] == 1]["direction"], found["direction"][0] - np.pi / 2)
        < 0.2
    )


def test_stages_in_a_row_run_the_network_once_and_notice_a_change(grey, monkeypatch):
    runs, run_once = [], stages.extract
    monkeypatch.setattr(stages, "extract", lambda image: runs.append(1) or run_once(image))
    grey[0, 0] = 7  # unlike any image of an earlier test
    for stage in (*OF_IMAGES, stages.singular_points, stages.pattern_class):
        stage(grey)
    stages.segment(grey)[:] = False
    assert stages.segment(grey).any() and len(runs) == 1
    grey[:] = 255
    assert not stages.segment(grey).any()


def test_the_pattern_class_follows_a_mirror_and_needs_the_middle(templates):
    classes = [stages.pattern_class(grey_of(f"{finger}_1")) for finger in range(101, 107)]
    assert [one.rpartition("_")[2] for one in classes] == ["loop", "whorl", "arch"] * 2
    rng = np.random.default_rng(0)
    ((core, delta),) = (finger := grow_finger(rng, "loop")).singular_points
    grey = press(rng, finger).grey
    sides = ["left_loop", "right_loop"][:: 1 if delta.real > core.real else -1]
    assert [stages.pattern_class(one) for one in (grey, grey[:, ::-1])] == sides
    assert stages.pattern_class(grey[:120]) is None
    for source in (PRINT.read_bytes(), rm.dump_template(templates["101_1"])):
        assert (
            f"Pattern     {classes[0].replace('_', ' ')}"
            in run("inspect", "-", input=source).stdout
        )


def test_a_flaw_on_the_rim_of_a_rolled_loop_does_not_make_it_a_whorl():
    places = np.indices((140, 140)).T @ [4, 4j]
    loop, flaw = (
        (np.angle(places - core) - np.angle(places - delta)) / 2
        for core, delta in ((262 + 222j, 382 + 382j), (34 + 402j, 34 + 462j))
    )
    assert pattern.pattern_class(loop + flaw, np.ones((140, 140), bool)) == "left_loop"


def test_the_rolled_fingers_of_a_card_get_their_class(data):
    """The classes are model-labelled, from the pictures."""
    card = data / "records/ansi-nist/type-4-tpcard.an2"
    found = [stages.pattern_class(rm.inspect(card, view=n).stages.image) for n in range(1, 11)]
    assert found == ["whorl"] * 9 + ["left_loop"]


@pytest.mark.parametrize("angle", np.radians([0, 30, 45, 90, 135]))
def test_ridges_are_counted_at_any_angle_without_the_points_own(angle):
    skeleton = stages.thin(stripes(angle, 9) > 0)
    across, along = 9 * np.array([-np.sin(angle), np.cos(angle)]), [np.cos(angle), np.sin(angle)]
    start = 96 + across * (round(96 * across.sum() / 81) - 96 * across.sum() / 81)
    for p, q, count in ((0, 6, 5), (-0.5, 5.5, 6), (0, 1, 0), (0, 0, 0)):
        ends = start + p * across, start + q * across + np.multiply(along, 4 * q)
        assert (
            stages.ridge_count(skeleton, *ends)
            == stages.ridge_count(skeleton, *ends[::-1])
            == count
        )
    for wrong in ((0, 192), (1, 2, 3), (np.nan, 1), "ab"):
        with pytest.raises(rm.RidgematchError, match="q: must be"):
            stages.ridge_count(skeleton, (0, 0), wrong)


def test_a_template_is_made_of_records_or_of_numbers(templates):
    minutiae = templates["101_1"].minutiae
    rows = np.array(minutiae.tolist())
    assert rm.make_template(minutiae) == rm.make_template(rows.tolist())
    assert rm.compare(rm.make_template(rows[:, :3]), MATE).score > 100
    for bad, cause in (
        (rows[:, :2], "3 to 5"),
        (rows * [1, 1, 57, 1, 1], "degrees"),
        (rows * np.nan, "NaN"),
    ):
        with pytest.raises(rm.RidgematchError, match=cause):
            rm.make_template(bad)


def test_each_stage_is_saved_at_the_size_of_the_source(grey, tmp_path):
    source = Image.fromarray(np.pad(grey, (150, 0), constant_values=255)).resize((876, 1068))
    (tmp_path / "a.png").write_bytes(saved(source, "PNG", dpi=(1000, 1000)))
    assert run("inspect", tmp_path / "a.png", "--save", tmp_path / "out").exit_code == 0
    files = {file.stem: Image.open(file) for file in (tmp_path / "out").iterdir()}
    assert set(files) == {"mask", "enhanced", "binary", "skeleton", "minutiae"}
    assert {image.size for image in files.values()} == {source.size}
    inside = np.asarray(files["mask"]) > 0
    assert np.corrcoef(np.asarray(files["binary"])[inside], np.asarray(source)[inside])[0, 1] > 0.7
    assert "already exists" in errors(run("inspect", PRINT, "--save", tmp_path / "out"))[0]


@pytest.mark.parametrize("make", [lambda: rm.compare(PRINT, MATE), lambda: rm.inspect(PRINT)])
def test_a_result_shows_itself_and_plots_anywhere(make):
    result, stream = make(), io.BytesIO()
    result.plot(stream)
    assert stream.getvalue() == result._repr_png_() == result.plot()._repr_png_()
    assert stream.getvalue().startswith(b"\x89PNG")
    with pytest.raises(rm.RidgematchError, match="writing bytes"):
        result.plot(io.StringIO())
