"""What the locator decides: whether there is a finger, where, and as a print or as a photo."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from PIL import Image
from skimage import data as pictures

import ridgematch as rm
from ridgematch.extract import extract
from ridgematch.extract.fingers.page import find_prints
from ridgematch.extract.locator import locate
from ridgematch.extract.locator.network import look_at
from ridgematch.extract.template.measures import print_quality, ridge_period
from samples.cloth import streaks
from samples.photos.generate import photograph, sample_finger
from samples.photos.poses import Digit
from tests.helpers import MATE, PHOTOS, PRINT, codes_of, grey_of, run, saved

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")

PHOTO = np.array(Image.open(PHOTOS[0]))


def refusal_of(image, **options):
    with pytest.raises(rm.RidgematchError) as caught:
        rm.extract_template(image, **options)
    return caught.value


@pytest.mark.parametrize("name", ["astronaut", "brick", "cat", "coffee", "grass", "gravel", "page"])
def test_a_picture_of_something_else_is_refused_and_not_told_to_come_closer(name):
    picture = Image.fromarray(getattr(pictures, name)())
    for form in (picture, picture.convert("L"), picture.crop((100, 20, 260, 180))):
        error = refusal_of(form)
        assert (error.code, "camera" in str(error)) == ("no_finger", False)


@pytest.mark.parametrize("seed", range(6))
def test_grain_is_refused_also_when_a_resolution_is_given(seed):
    assert {refusal_of(streaks(seed), dpi=dpi).code for dpi in (None, 500)} == {"no_finger"}


@pytest.mark.parametrize("scale", [0.35, 0.5, 0.8, 1, 1.7, 3])
def test_the_period_is_found_at_any_scale(grey, templates, scale):
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    skin = locate(cv2.resize(grey, None, None, scale, scale, method))
    assert skin.is_print
    assert skin.period == pytest.approx(scale * ridge_period(templates["101_1"]), rel=0.12)


def test_a_coarse_sensor_of_96_pixels_needs_no_tag():
    def captured(stem):
        return cv2.resize(grey_of(stem)[96:288, 48:240], (96, 96), interpolation=cv2.INTER_AREA)

    first, second = captured("103_1"), captured("103_2")
    assert rm.inspect(first).template.dpi[0] == pytest.approx(250, rel=0.15)
    assert rm.compare(first, second).score > 0.8 * rm.compare(first, second, dpi=250).score


def test_a_tall_picture_is_seen_alike_in_bands_and_whole(grey, monkeypatch):
    tall = np.tile(cv2.pyrDown(grey), (4, 1))
    whole = look_at(tall).skin
    monkeypatch.setattr("ridgematch.extract.locator.network._BAND", 1)
    np.testing.assert_allclose(look_at(tall).skin, whole, atol=1)


@pytest.mark.parametrize("light", [(0.6, 0.9, 1.35), (1.2, 1, 0.6), None], ids=str)
def test_a_photo_needs_no_colour(light):
    tinted = (PHOTO * light).clip(0, 255) if light else PHOTO.mean(2)
    found = rm.inspect(tinted.astype(np.uint8))
    assert (found.capture, rm.compare(found.template, MATE).is_match) == ("photo", True)


def test_two_fingers_photographed_on_one_cloth_do_not_match():
    cloth = np.pad(streaks(3), (0, 380), "reflect")[..., None] / 255

    def on_cloth(finger):
        photo = photograph(
            [sample_finger(finger)], [Digit(250 + 60j, -1j, 130)], (700, 700), ground=cloth
        )
        return cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY)

    first = rm.extract_templates(on_cloth(101))
    assert rm.compare(first, PRINT)
    assert not rm.compare(first, on_cloth(102))


def test_quality_falls_where_the_locator_doubts(grey):
    whole, skin = extract(grey), locate(grey)
    skin = skin._replace(odds=0)
    doubts = (
        skin._replace(cells=np.minimum(skin.cells, odds), clutter=0) for odds in (9, -3.6, -3.9)
    )
    sure, doubted, more = (
        print_quality(find_prints(whole, one, (), 1).prints[0].template) for one in doubts
    )
    assert print_quality(whole.template) == sure > doubted > more


def test_a_stored_template_is_not_judged_by_its_looks(templates):
    """Earlier releases stored what they took for prints, and those must go on opening."""
    straight = templates["101_1"].cells.copy()
    straight["orientation"] = 0
    stored = rm.dump_template(replace(templates["101_1"], cells=straight))
    assert "no_finger" not in codes_of(rm.inspect(stored))


def test_each_side_of_a_comparison_may_be_told_its_capture():
    assert rm.compare(PHOTOS[0], PRINT, capture_a="photo", capture_b="contact")
    with pytest.raises(rm.RidgematchError, match="no finger is seen in this photo"):
        rm.compare(PHOTOS[0], PRINT, capture_b="photo")
    assert run("compare", PHOTOS[0], PRINT, "--capture-b", "photo").exit_code == 2
    both = rm.compare(PRINT, MATE, capture="photo", capture_a="contact", capture_b="contact")
    assert codes_of(both) == ["option_ignored"]


def test_a_print_that_was_binarised_with_grain_keeps_its_scale():
    def grainy(stem):
        large = cv2.resize(grey_of(stem), None, None, 1.3, 1.3).astype(np.float32)
        large += cv2.GaussianBlur(np.random.default_rng(0).normal(0, 120, large.shape), (0, 0), 0.8)
        return saved((255 * (large > 140)).astype(np.uint8), "PNG")

    assert rm.compare(grainy("101_1"), grainy("101_2")).score > 60


def test_a_swipe_with_a_smudged_band_is_one_print():
    strip = np.vstack([grey_of("105_1")[40:340, 60:230], grey_of("105_2")[340:40:-1, 60:230]])
    strip[270:330] = cv2.blur(strip, (25, 25))[270:330]
    assert len(rm.extract_templates(strip)) == 1


@pytest.mark.parametrize("alter", [np.fliplr, np.rot90, lambda patch: 255 - patch])
def test_one_altered_patch_of_skin_is_not_blamed_on_the_sensor(grey, alter):
    grey[140:230, 100:190] = alter(grey[140:230, 100:190].copy())
    assert not {"dead_lines", "broken_swipe"} & set(codes_of(rm.inspect(grey)))
