"""Prints of a small sensor: the kernels against NumPy, and what a user is told."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

import cv2
import numpy as np
import pytest

import ridgematch as rm
from ridgematch.extract.template import CELL, Template, positions
from ridgematch.match import match, score_pairs
from ridgematch.match.preparation.cache import prepare_all
from ridgematch.match.small.normal_equations import add_equations, solve
from ridgematch.match.small.records import SMALL_WORKSPACE, UNKNOWNS
from ridgematch.match.small_matcher import gather_small_evidence
from tests.helpers import bare, grey_of, inked, random_template, stripes

pytestmark = pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")


def corner_of(template, side):
    return (positions(template).mean(0) - side / 2).astype(int)


def window(templates, stem, side):
    left, top = corner_of(templates[stem], side)
    return grey_of(stem)[top : top + side, left : left + side]


def patch(templates, stem, side):
    return rm.extract_template(window(templates, stem, side), 500)


def best_evidence(small, other):
    prepared = prepare_all([small, other], True)
    return max(gather_small_evidence(prepared, np.array([[0, 1]]))[0], key=lambda one: one["pairs"])


def test_the_normal_equations_agree_with_numpy():
    (small,), rng = np.zeros(1, SMALL_WORKSPACE), np.random.default_rng(0)
    small["equations"] = rng.normal(size=small["equations"].shape)
    *slopes, errors = small["equations"][:, :45].copy()
    add_equations(small["equations"], 45, np.float32(3), small["normal"])
    solve(small["normal"])
    expected = np.linalg.lstsq(np.transpose(slopes), errors)[0]
    np.testing.assert_allclose(small["normal"][UNKNOWNS, :UNKNOWNS], expected, atol=1e-4)


def test_the_evidence_of_a_patch_with_itself_is_what_numpy_counts(templates):
    small = patch(templates, "102_1", 128)
    evidence = best_evidence(small, small)
    for name in ("overlap", "flow_agreement"):
        assert evidence[name] == pytest.approx(((small.cells["clarity"] / 7) ** 2).sum(), rel=1e-3)
    assert evidence["closeness"] == pytest.approx(small.minutiae["quality"].sum(), rel=1e-3)
    assert evidence["shared_kinks"] == pytest.approx(evidence["own_kinks"], rel=1e-2)
    for name in ("flow_conflict", "long_unsteadiness", "own_missed", "other_missed", "shear"):
        assert evidence[name] == pytest.approx(0, abs=0.01)


def test_a_garbled_ridge_map_resembles_no_other_finger(templates):
    """Its kinks are everywhere, so it shares some with any print."""
    rng = np.random.default_rng(0)
    for stem in ("101_1", "102_1", "103_1", "104_1"):
        small = patch(templates, stem, 176)
        cells = small.cells.copy()
        cells["phase"] = rng.integers(16, size=cells.shape)
        others = [one for name, one in templates.items() if name[:3] != stem[:3]]
        assert rm.score_matrix([replace(small, cells=cells)], others).max() < 15


@pytest.mark.parametrize(("x", "y"), [(1.08, 1.08), (0.93, 1.07)])
def test_the_warp_measures_a_known_stretch(templates, x, y):
    pulled = cv2.resize(grey_of("102_1"), None, fx=x, fy=y, interpolation=cv2.INTER_CUBIC)
    evidence = best_evidence(patch(templates, "102_1", 128), rm.extract_template(pulled, 500))
    assert np.sqrt(evidence["swell"]) == pytest.approx(abs((x + y) / 2 - 1), abs=0.015)
    assert np.sqrt(evidence["shear"]) == pytest.approx(abs(x - y), abs=0.03)


def test_a_patch_is_laid_where_it_was_cut(templates):
    turned = rm.extract_template(np.rot90(window(templates, "103_2", 96)), 500)
    found = match(turned, templates["103_2"], "default")
    expected = corner_of(templates["103_2"], 96) + np.array([[95, 0], [0, 95]])
    np.testing.assert_allclose(found.transform.apply([[0, 0], [95, 95]]), expected, atol=3)
    own, other = np.transpose(found.pairs)
    there = found.transform.apply(positions(turned)[own])
    assert abs(there - positions(templates["103_2"])[other]).max() < 8


@pytest.mark.parametrize(("side", "least"), [(160, 0.9), (128, 0.8), (104, 0.5)])
def test_patches_match_most_impressions_of_their_finger_and_no_other(templates, side, least):
    scores = np.zeros((len(templates),) * 2)
    for row, stem in enumerate(templates):
        with suppress(rm.RidgematchError):  # a patch without a minutia is refused: a miss
            scores[row] = rm.score_matrix([patch(templates, stem, side)], templates.values())
    same = np.array([[a[:3] == b[:3] for b in templates] for a in templates])
    assert (scores[same & ~np.eye(len(same), dtype=bool)] >= 40).mean() >= least
    assert scores[~same].max() < 40


def test_a_score_depends_on_its_two_prints_only_and_not_on_their_order(templates):
    stems = ["101_1", "101_2", "102_1"]
    mixed = [patch(templates, stem, side) for stem, side in product(stems, (96, 160))]
    mixed += [templates["101_3"], templates["102_2"], bare(templates["101_4"])]
    pairs = np.column_stack(np.triu_indices(len(mixed), 1))
    alone = [match(mixed[b], mixed[a], "default").score for a, b in pairs]
    assert score_pairs(mixed, pairs, "default").tolist() == alone


def test_a_negative_patch_matches(templates):
    assert rm.compare(255 - window(templates, "102_1", 160), templates["102_2"], dpi=500)


@pytest.mark.parametrize("seed", range(20))
def test_any_small_ridge_map_gives_a_finite_score(templates, seed):
    rng = np.random.default_rng(seed)
    cells = np.zeros(rng.integers(1, 24, 2), CELL)
    for name, steps in zip(CELL.names, (8, 64, 32, 16), strict=True):
        cells[name] = rng.integers(steps, size=cells.shape)
    odd = Template(
        random_template(seed, rng.integers(1, 140)).minutiae, cells=cells, origin=(480, 480)
    )
    for other in (odd, templates["101_1"]):
        score, pairs, *_ = match(odd, other, "default")
        assert 0 <= score < (np.inf if other is odd else 40)
        assert len({i for i, _ in pairs}) == len({k for _, k in pairs}) == len(pairs)


def test_plain_ridges_are_refused():
    with pytest.raises(rm.RidgematchError, match="no fingerprint found"):
        rm.extract_template(inked(stripes(0.4, 9, (96, 96))), 500)


def test_only_a_patch_with_little_to_go_on_is_warned_of(templates):
    assert not rm.inspect(window(templates, "102_1", 160), 500).warnings
    (warning,) = rm.inspect(window(templates, "101_1", 80), 500).warnings
    assert "little to go on" in warning


def test_losing_the_ridges_is_warned_of(templates):
    small = patch(templates, "102_1", 96)
    with pytest.warns(rm.RidgematchWarning, match="iso2005 drops the ridges"):
        rm.dump_template(small, "iso2005")
    assert "few minutiae alone" in rm.compare(small, bare(templates["104_1"])).warnings[-1]


def test_a_square_of_80_pixels_gets_a_decision(cases, data):
    mate = data / "images/FVC2002_DB1_B"
    assert rm.compare(cases / "small/80x80.png", mate / "101_1.tif")
    assert not rm.compare(cases / "small/80x80.png", mate / "102_1.tif")
