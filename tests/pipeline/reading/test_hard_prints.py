"""Prints on patterned paper, of poor skin, and from small or coarse sensors."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import ridgematch as rm
from benchmarks.hard_prints import latent, on_paper
from benchmarks.support.unseen_paper import UNSEEN, fans, rays
from ridgematch.extract import extract
from ridgematch.extract.fingers.repeats import repeating
from ridgematch.extract.fingers.security_paper import EVERYWHERE, lifted, regularity_of
from ridgematch.extract.fingers.trust import is_on_paper
from ridgematch.extract.locator import locate
from ridgematch.extract.ridges.network import read_ridges, read_ridges_steadily
from ridgematch.extract.ridges.normalization import normalize
from samples.security_paper import cross_hatching, draw, hatching, relief, waves
from tests.helpers import MATE, grey_of
from training.augmentation import poor_skin

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


def on(pattern, stem, seed=1):
    return on_paper((pattern,), np.pad(grey_of(stem), 50, "edge"), None, seed)


@pytest.mark.parametrize("pattern", [hatching, waves, *UNSEEN])
def test_a_finger_is_read_through_a_pattern_and_the_pattern_matches_nobody(pattern):
    own, other = (rm.extract_template(on(pattern, stem)) for stem in ("101_1", "104_1"))
    assert rm.compare(own, MATE).score > 60
    assert rm.compare(own, other).score < 30


@pytest.mark.parametrize("pattern", [hatching, waves, *UNSEEN])
def test_the_paper_alone_is_refused(pattern):
    with pytest.raises(rm.RidgematchError) as caught:
        rm.extract_template((230 - 130 * draw(pattern, 2, spacings=(7, 13))).astype(np.uint8))
    assert caught.value.code == "no_finger"


@pytest.mark.parametrize("seed", [0, 3, 4])
def test_a_pattern_is_lifted_though_no_bare_paper_shows_beside_the_print(grey, seed):
    image = on_paper((rays,), grey, None, seed)
    assert not locate(image).pattern.any()
    assert rm.compare(image, MATE).score > 120


@pytest.mark.parametrize("side", [128, 200, 256, 384])
def test_a_frame_full_of_ridges_is_not_taken_for_paper(grey, side):
    part = grey[192 - side // 2 :, max(144 - side // 2, 0) :][:side, :side]
    assert not is_on_paper(extract(part), locate(part))


def test_a_coarse_print_is_never_taken_for_paper(grey):
    stages = extract(cv2.resize(grey, None, None, 0.35, 0.35, cv2.INTER_AREA), (175, 175))
    assert is_on_paper(replace(extract(grey), patterned=9), locate(grey))
    assert not is_on_paper(replace(stages, patterned=9), locate(grey))


def test_a_print_is_refused_if_its_paper_cannot_be_lifted_off(grey):
    with pytest.raises(rm.RidgematchError, match="told from the fine lines") as caught:
        rm.extract_template(on_paper((relief,), grey, None, 5))
    assert caught.value.code == "no_finger"


def test_a_pattern_is_lifted_at_another_resolution_and_on_a_large_page():
    page = on_paper((waves,), np.pad(grey_of("101_1"), ((200, 200), (700, 100)), "edge"), None, 3)
    assert rm.compare(cv2.resize(page, None, None, 0.6, 0.6, cv2.INTER_AREA), MATE, dpi_a=300)
    assert rm.compare(page, MATE)


def test_lifting_leaves_all_outside_the_pattern_as_it_is():
    image, where = on(hatching, "101_1"), np.zeros((20, 20), bool)
    where[:5] = True
    np.testing.assert_array_equal(lifted(image, where)[200:], image[200:])
    assert lifted(image, EVERYWHERE)[:40].std() < image[:40].std() / 10


@pytest.mark.parametrize("margin", [50, 400])
def test_a_figure_that_repeats_is_lifted_without_harm_to_the_print(margin):
    grey = np.pad(grey_of("101_1"), ((50, 50), (margin, margin)), "edge")
    bare = on_paper((lambda _rng, z: np.full(z.shape, -1),), grey, None, 1)
    found = lifted(on_paper((fans,), grey, None, 1), EVERYWHERE)
    assert np.corrcoef(found.ravel(), bare.ravel())[0, 1] > 0.95


def test_nothing_repeats_in_a_finger_or_on_blank_paper(grey):
    for detail in (extract(grey).normalized, np.zeros((200, 200), np.float32)):
        figure, is_found = repeating(detail, np.ones(detail.shape, np.uint8), 1)
        assert not is_found.any() and not figure.any()


def test_the_spectrum_tells_lines_and_lattices(grey):
    images = grey, on(hatching, "101_1"), on(cross_hatching, "101_1")
    found = [regularity_of(extract(one).normalized) for one in images]
    assert found == [(False, False), (True, False), (True, True)]


def test_a_plain_print_is_not_located_and_any_other_is(monkeypatch):
    grey = grey_of("105_2")
    monkeypatch.delattr("ridgematch.extract.finder.locate")
    assert len(rm.extract_template(grey)) == len(rm.extract_template(np.dstack([grey] * 3))) > 30
    for other in (cv2.resize(grey, None, None, 1.8, 1.8), np.hstack([grey, grey_of("104_1")])):
        with pytest.raises(NameError):
            rm.extract_template(other)


@pytest.mark.parametrize("spoil", [poor_skin.dry, poor_skin.wet, poor_skin.binarised])
def test_poor_skin_still_matches(spoil, grey):
    darkness = spoil(np.random.default_rng(1), 1 - grey.astype(np.float32) / 255)
    assert rm.compare((255 - 255 * darkness.clip(0, 1)).astype(np.uint8), MATE)
    assert rm.compare(latent(grey, None, 0), MATE)


def test_a_smudge_earns_no_minutiae(grey):
    streaks = cv2.blur(np.random.default_rng(0).normal(90, 120, (110, 110)), (15, 2))
    grey[130:240, 90:200] = streaks.clip(0, 255)
    found = rm.extract_template(grey).minutiae
    inside = (abs(found["x"] - 145) < 40) & (abs(found["y"] - 185) < 40)
    assert found["quality"][inside].sum() < 1.5


def test_a_small_image_is_read_alike_in_a_mirror(grey):
    def read(reader, image):
        return reader(normalize(np.ascontiguousarray(image))).ridges

    part = grey[130:258, 80:208]
    once, steadily = (
        abs(read(reader, part) - read(reader, part[:, ::-1])[:, ::-1]).mean()
        for reader in (read_ridges, read_ridges_steadily)
    )
    assert steadily < once / 5


def test_a_light_touch_with_a_firm_tip_is_no_residue(grey):
    firmness = np.interp(np.arange(len(grey)), [130, 160], [1, 0.42])[:, None]
    assert rm.compare((255 - firmness * (255 - grey)).astype(np.uint8), MATE).score > 100


@pytest.mark.parametrize("stem", ["101_1", "104_1", "105_1"])
def test_real_prints_on_hatched_paper(cases, data, stem):
    hatched, folder = cases / f"grounds/hatch_{stem}.png", data / "images/FVC2002_DB1_B"
    assert rm.compare(hatched, folder / f"{stem[:3]}_2.tif")
    assert not rm.compare(hatched, cases / f"grounds/hatch_{'105' if '4' in stem else '104'}_1.png")
