import csv

import cv2
import numpy as np
import pytest

from ridgematch.extract import extract
from ridgematch.extract.ridges.cropping import resample
from ridgematch.extract.template import KIND_NAMES
from ridgematch.extract.template.measures import print_quality
from ridgematch.plots.drawing import redrawn_ridges
from ridgematch.synthesis.sets import write_set
from tests.helpers import SAMPLES, angle_between, grey_of, points


def test_the_known_minutiae_of_the_samples_are_found(templates):
    with (SAMPLES.parent / "synthetic-minutiae.csv").open() as stream:
        truth = list(csv.DictReader(stream))
    found, same_type, errors = 0, 0, []
    for known in truth:
        template = templates[known["file"].removesuffix(".png")]
        distance = abs(points(template) - complex(int(known["x"]), int(known["y"])))
        nearest = template.minutiae[distance.argmin()]
        if (
            distance.min() < 8
            and angle_between(nearest["direction"], float(known["direction"])) < 0.5
        ):
            found += 1
            same_type += KIND_NAMES[nearest["kind"]] == known["type"]
            errors.append(distance.min())
    assert found > 0.85 * len(truth)
    assert found > 0.75 * sum(map(len, templates.values()))
    assert same_type > 0.7 * found
    assert np.median(errors) < 2.5


def test_the_generator_makes_the_committed_samples(tmp_path):
    write_set(tmp_path / "set", fingers=1, impressions=1, seed=2026)
    again = cv2.imread(str(tmp_path / "set/101_1.png"), cv2.IMREAD_GRAYSCALE)
    assert np.abs(again.astype(int) - grey_of("101_1")).mean() < 1


def test_resampling_scales_each_axis_by_its_own_resolution(grey):
    assert resample(grey, (1000, 250)).shape == (2 * grey.shape[0], grey.shape[1] // 2)


def test_coordinates_are_those_of_the_whole_image(grey, templates):
    on_page = extract(np.pad(grey, ((800, 900), (400, 700)), constant_values=255))
    assert on_page.image.size < 1.3 * grey.size
    distance = abs(points(on_page.template)[:, None] - points(templates["101_1"]) - (400 + 800j))
    assert np.median(distance.min(0)) < 1.5


def test_the_mask_covers_the_print_and_not_the_dirt_beside_it(grey):
    page = np.pad(grey, ((0, 0), (0, 288)), constant_values=255)
    page[:, 300:] = np.random.default_rng(0).integers(60, 255, (384, 276))
    stages = extract(page)
    rows, columns = 4 * np.argwhere(stages.mask).T + np.array(stages.origin)[::-1, None]
    assert columns.max() < 300
    assert len(rows) * 16 == pytest.approx(np.pi * 122 * 168, rel=0.2)


def test_a_negative_gives_the_same_types(grey, templates):
    negative, positive = extract(255 - grey).template, templates["101_1"]
    nearest = abs(points(negative)[:, None] - points(positive)).argmin(1)
    assert np.mean(negative.minutiae["kind"] == positive.minutiae["kind"][nearest]) > 0.9


def test_the_ridge_map_redraws_the_enhanced_image(grey):
    stages = extract(grey)
    redrawn = redrawn_ridges(stages.template)
    left, top = np.subtract(stages.template.origin, stages.origin)
    enhanced = stages.enhanced[top:, left:][: redrawn.shape[0], : redrawn.shape[1]]
    assert (
        np.corrcoef(redrawn[60:-60, 60:-60].ravel(), enhanced[60:-60, 60:-60].ravel())[0, 1] > 0.9
    )


def test_quality_falls_with_area_and_with_noise(grey, templates):
    grain = cv2.GaussianBlur(np.random.default_rng(0).normal(0, 800, grey.shape), (0, 0), 1.5)
    for worse in (grey[100:230, 60:190], (grey + grain).clip(0, 255).astype(np.uint8)):
        assert print_quality(extract(worse).template) < print_quality(templates["101_1"]) - 15


@pytest.mark.parametrize("shape", [(1, 1), (1, 500), (500, 3), (17, 33), (97, 95)])
def test_any_size_of_noise_gives_next_to_nothing(shape):
    noise = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert len(extract(noise).template) < 4
