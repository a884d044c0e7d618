import cv2
import numpy as np
import pytest
from skimage.morphology import thin as reference_thin

from ridgematch.extract import extract
from ridgematch.extract.minutiae.crossing_number import find_minutiae
from ridgematch.extract.minutiae.false_minutiae import depth_inside, remove_false_minutiae
from ridgematch.extract.ridges.enhancement import binarize
from ridgematch.extract.ridges.thinning import thin
from ridgematch.extract.template import BIFURCATION, ENDING
from tests.helpers import angle_between

LEVEL = np.zeros((32, 32), np.float32)
ACROSS = (1, 60), (126, 60)


def minutiae_of_lines(*lines):
    image = np.zeros((128, 128), np.uint8)
    for line in lines:
        cv2.polylines(image, [np.array(line)], False, 1)
    found = find_minutiae(thin(image), LEVEL)
    return remove_false_minutiae(found, depth_inside(np.ones((32, 32), bool))).minutiae


def test_thinning_agrees_with_scikit_image(grey):
    binary = np.pad(extract(grey).binary, 1)
    np.testing.assert_array_equal(thin(binary), reference_thin(binary))


def test_binarization_keeps_ridges_near_the_mask_only():
    mask = np.zeros((16, 16), bool)
    mask[:4] = True
    enhanced = np.tile(np.float32([0.4, -0.4]), (64, 32))
    binary = binarize(enhanced, mask)
    assert binary[:16, ::2].all()
    assert not binary[:, 1::2].any()
    assert not binary[32:].any()


@pytest.mark.parametrize(("far_end", "direction"), [(126, 0), (1, np.pi)])
def test_an_ending_points_into_its_ridge(far_end, direction):
    (ending,) = minutiae_of_lines([(60, 60), (far_end, 60)])
    assert (ending["x"], ending["y"], ending["kind"]) == (60, 60, ENDING)
    assert angle_between(ending["direction"], direction) < 0.01


def test_a_bifurcation_points_between_its_branches():
    (fork,) = minutiae_of_lines(
        [(1, 60), (60, 60), (66, 54), (126, 54)], [(60, 60), (66, 66), (126, 66)]
    )
    assert (fork["x"], fork["y"], fork["kind"]) == (60, 60, BIFURCATION)
    assert angle_between(fork["direction"], 0) < 0.01


@pytest.mark.parametrize(
    "lines",
    [
        pytest.param([ACROSS], id="border"),
        pytest.param([ACROSS, [(60, 60), (63, 56)]], id="spur"),
        pytest.param([[(1, 60), (58, 60)], [(63, 60), (126, 60)]], id="break"),
        pytest.param([ACROSS, [(1, 66), (126, 66)], [(60, 60), (60, 66)]], id="bridge"),
        pytest.param(
            [[(1, 60), (58, 60), (60, 58), (62, 60), (126, 60)], [(58, 60), (60, 62), (62, 60)]],
            id="hole",
        ),
        pytest.param([[(60, 60), (64, 60)]], id="speck"),
    ],
)
def test_false_minutiae_are_removed(lines):
    assert len(minutiae_of_lines(*lines)) == 0
