"""The kernels that stand in for OpenCV and NumPy agree with them."""

import cv2
import numpy as np
import pytest

from ridgematch.extract.core import blocks
from ridgematch.extract.core.filters import blurred, box, disc, gaussian
from ridgematch.extract.core.regions import regions_of
from ridgematch.extract.residue.pressure import _under_a_fingertip
from ridgematch.extract.ridges.contrast import at_its_firmest
from ridgematch.extract.ridges.cropping import _measure_spread, _read_only, _textured_box
from training import fields


def noise(*shape):
    return np.random.default_rng(0).uniform(0, 255, shape).astype(np.float32)


@pytest.mark.parametrize("shape", [(12, 13), (24, 70), (300, 97), (40, 4000)])
@pytest.mark.parametrize("window", [box(3), gaussian(0.8, 5), gaussian(1.23, 11)])
def test_blurring(shape, window):
    expected = cv2.sepFilter2D(noise(*shape), -1, window, window)
    np.testing.assert_allclose(blurred(noise(*shape), window), expected, atol=1e-3)


def test_blocks_and_pixels():
    image, field = noise(96, 112), noise(24, 28)
    np.testing.assert_allclose(blocks.block_mean(image), fields.block_mean(image), atol=1e-3)
    np.testing.assert_allclose(blocks.to_pixels(field), fields.to_pixels(field), atol=1e-3)
    np.testing.assert_allclose(
        blocks.block_mean_of_product(image, image / 255),
        fields.block_mean(image * image / 255),
        atol=1e-3,
    )


@pytest.mark.parametrize("margins", [((0, 0), (0, 0)), ((53, 0), (7, 90)), ((0, 61), (120, 3))])
def test_the_textured_part(grey, margins):
    page = np.pad(grey, margins, constant_values=230)
    page[5], page[-9:-6, 4:7] = 0, 0
    expected = cv2.morphologyEx(page[::2, ::2], cv2.MORPH_GRADIENT, np.ones((5, 5)))[::4, ::4]
    spread = np.empty_like(expected)
    _measure_spread(_read_only(page), np.empty((2, page.shape[1]), np.uint8), spread)
    np.testing.assert_array_equal(spread, expected)
    textured = (spread > 0.06 * spread.max()).view(np.uint8)
    assert _textured_box(spread) == cv2.boundingRect(
        cv2.morphologyEx(textured, cv2.MORPH_OPEN, np.ones((3, 3)))
    )


def test_sums_over_regions():
    field = noise(30, 40)
    mask = cv2.blur(field, (3, 3)) > 135
    regions = regions_of(mask)
    np.testing.assert_array_equal(regions.area, 16 * np.bincount(regions.number[mask]))
    np.testing.assert_allclose(regions.sums(field), np.bincount(regions.number[mask], field[mask]))


@pytest.mark.parametrize(("rows", "rank"), [(10, 22), (200, 251)])
def test_the_firmest_level(rows, rank):
    field, mask = noise(rows, 62), np.tile([True, False], (rows, 31))
    assert at_its_firmest(field, mask) == pytest.approx(np.sort(field[mask])[-rank], abs=0.01)
    assert at_its_firmest(field, mask & False) == 0


def test_the_level_under_a_fingertip():
    field = noise(50, 61)
    eroded = cv2.erode(cv2.blur(field, (7, 7))[::2, ::2], disc(4), borderValue=0)
    assert _under_a_fingertip(field) == pytest.approx(eroded.max(), abs=1e-3)
