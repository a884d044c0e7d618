import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from ridgematch.extract.network.convolution import add_enlarged, convolve
from ridgematch.extract.network.features import UNIT, layer_of
from ridgematch.extract.network.winograd import convolve_in_squares, winograd_layer_of
from ridgematch.extract.ridges import network
from ridgematch.extract.ridges.enhancement import enhance
from ridgematch.extract.ridges.fields import orientation_field, period_field
from ridgematch.extract.ridges.normalization import normalize
from tests.helpers import angle_between, inked, stripes

READ_RIDGES = """
import sys, numpy as np
from ridgematch.extract.ridges.network import read_ridges
from ridgematch.extract.ridges.normalization import normalize
normalized = normalize(np.load(sys.argv[1]))
np.save(sys.argv[1], [normalized.signal, read_ridges(normalized).ridges])
"""


def in_frame(values):
    return np.pad(values, ((1, 1), (1, 1), (0, 0)))


def random_features(rng, *shape):
    return in_frame(rng.normal(0, UNIT, shape)).astype(np.int16)


def plain_convolution(weights, bias, features, stride):
    side = len(weights)
    padded = np.pad(features, (((side - 1) // 2,) * 2, ((side - 1) // 2,) * 2, (0, 0)))
    windows = sliding_window_view(padded, (side, side), (0, 1))[::stride, ::stride]
    return np.einsum("rciyx,yxio->rco", windows, weights) + bias


@pytest.mark.parametrize(
    ("side", "inputs", "outputs", "stride", "rectify", "residual"),
    [
        (3, 18, 32, 1, True, False),
        (3, 32, 64, 2, True, False),
        (2, 32, 64, 2, True, False),
        (3, 64, 64, 1, True, True),
        (1, 64, 128, 1, False, False),
    ],
)
def test_convolution_agrees_with_numpy(side, inputs, outputs, stride, rectify, residual):
    rng = np.random.default_rng(0)
    weights, bias = rng.normal(0, 0.1, (side, side, inputs, outputs)), rng.normal(size=outputs)
    features = random_features(rng, 10, 14, inputs)
    values = features[1:-1, 1:-1] / UNIT
    expected = plain_convolution(weights, bias, values, stride)
    expected = (expected.clip(0) if rectify else expected) + (values if residual else 0)
    result = convolve(layer_of(weights, bias), features, stride, rectify, residual)
    np.testing.assert_allclose(result / UNIT, in_frame(expected), atol=0.015)


@pytest.mark.parametrize(("inputs", "outputs"), [(18, 32), (32, 32), (64, 64)])
def test_winograd_agrees_with_numpy(inputs, outputs):
    rng, residual = np.random.default_rng(0), inputs == outputs
    weights, bias = rng.normal(0, 0.1, (3, 3, inputs, outputs)), rng.normal(size=outputs)
    features = random_features(rng, 11, 25, inputs)
    values = features[1:-1, 1:-1] / UNIT
    expected = plain_convolution(weights, bias, values, 1).clip(0) + (values if residual else 0)
    in_groups = np.pad(features, ((0, 0), (0, 0), (0, -inputs % 32)), constant_values=999)
    result = convolve_in_squares(winograd_layer_of(weights, bias), in_groups, residual)
    np.testing.assert_allclose(result / UNIT, in_frame(expected), atol=0.025)


def test_enlarging_agrees_with_numpy():
    rng = np.random.default_rng(0)
    weights, bias = rng.normal(0, 0.1, (1, 1, 64, 256)), rng.normal(size=256)
    small, large = random_features(rng, 5, 7, 64), random_features(rng, 10, 14, 64)
    quads = plain_convolution(weights, bias, small[1:-1, 1:-1] / UNIT, 1).reshape(5, 7, 2, 2, 64)
    expected = in_frame(quads.swapaxes(1, 2).reshape(10, 14, 64)) + large / UNIT
    result = add_enlarged(layer_of(weights, bias), small, large)
    np.testing.assert_allclose(result / UNIT, expected, atol=0.015)


def test_bands_of_a_tall_image_join_without_a_seam(grey, monkeypatch):
    normalized = normalize(grey)
    whole = network.read_ridges(normalized)
    monkeypatch.setattr(network, "_BAND", 24)
    np.testing.assert_array_equal(network.read_ridges(normalized).ridges, whole.ridges)


@pytest.mark.slow
def test_the_plainest_processor_reads_the_very_same_ridges(grey, tmp_path):
    image, file = (
        grey[:, : 17 * network.GRAIN],
        tmp_path / "a.npy",
    )  # an odd number of coarse blocks
    np.save(file, image)
    plainest = os.environ | {"NUMBA_CPU_NAME": "generic"}
    subprocess.run([sys.executable, "-c", READ_RIDGES, file], env=plainest, check=True)
    normalized = normalize(image)
    expected = [normalized.signal, network.read_ridges(normalized).ridges]
    np.testing.assert_array_equal(np.load(file), expected)


# Stripes that are the same in every column, as no finger's are, are read up to 7 degrees off.
@pytest.mark.parametrize(("angle", "period"), [(0.02, 9), (0.6, 7), (np.pi / 2, 11), (2.4, 8)])
def test_orientation_and_period_of_straight_ridges(angle, period):
    prediction = network.read_ridges(normalize(inked(stripes(angle, period))))
    assert angle_between(
        2 * orientation_field(prediction)[8:-8, 8:-8], 2 * angle
    ).max() < np.radians(8)
    assert np.median(period_field(prediction)) == pytest.approx(period, rel=0.06)


def test_enhancement_carries_ridges_across_a_crease():
    ridges = stripes(0.3, 9)
    creased = inked(ridges)
    creased[:, 92:99] = 228
    enhanced = enhance(network.read_ridges(normalize(creased)))
    assert np.corrcoef(enhanced[20:-20, 92:99].ravel(), ridges[20:-20, 92:99].ravel())[0, 1] > 0.9


def test_normalisation_removes_brightness_and_contrast(grey):
    faint = (180 + grey / 5).astype(np.uint8)
    assert np.abs(normalize(faint).signal - normalize(grey).signal).mean() < 0.02
