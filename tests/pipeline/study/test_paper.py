"""The paper's method by itself."""

import json
import pickle

import numpy as np
import pytest
from PIL import Image
from scipy.linalg import orthogonal_procrustes

import ridgematch as rm
from ridgematch.match import Transform, match
from tests.helpers import IMPOSTOR, MATE, PRINT, codes_of, errors, run

MOTION = Transform(2.1, 5000, -300)


def point_sets(count, noise=0.0):
    rng = np.random.default_rng(count)
    a = rng.uniform(0, 1, (count, 3)) * [45 * count**0.5, 45 * count**0.5, 2 * np.pi]
    return a, np.c_[
        MOTION.apply(a[:, :2]) + rng.normal(0, noise, (count, 2)), a[:, 2] + MOTION.rotation
    ]


@pytest.mark.parametrize("count", [12, 40, 300])
def test_the_octant_weights_find_the_motion_and_the_pairs(count):
    a, b = point_sets(count, noise=1)
    fit = rm.register(a[: count - count // 10], b[::-1])
    assert abs(fit.transform.apply(a[:, :2]) - b[:, :2]).max() < 6
    assert sum(i + k == count - 1 for i, k in fit.pairs) > 0.8 * count
    assert fit.history[0] > fit.history[-1] >= len(fit.pairs)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
def test_known_pairs_get_the_closed_form(scale):
    a, b = (scale * one[:, :2] for one in point_sets(20, noise=5))
    turn, _ = orthogonal_procrustes(a - a.mean(0), b - b.mean(0))
    fit = rm.register(a, b, np.eye(20))
    np.testing.assert_allclose(
        fit.transform.apply(a), (a - a.mean(0)) @ turn + b.mean(0), atol=1e-3 * scale
    )


@pytest.mark.parametrize(
    "weights", [np.ones((9, 9)), np.outer(range(1, 10), range(9)), np.zeros((9, 9))]
)
def test_uncoupled_weights_are_ill_posed(weights):
    with pytest.raises(rm.RidgematchError, match="ill-posed"):
        rm.register(*point_sets(9), weights)


@pytest.mark.parametrize("matcher", ["paper", rm.PaperMatcher(literal=True)], ids=repr)
def test_the_rounds_are_those_of_the_paper_s_matcher(templates, matcher):
    first, second = sorted((templates["101_1"], templates["101_2"]), key=len)
    fit = pickle.loads(pickle.dumps(rm.register(first, second, matcher=matcher)))
    assert fit.history == match(first, second, matcher).history
    assert fit.history[1:] == tuple(len(one.pairs) for one in fit.rounds)
    assert (fit.rounds[0].threshold, fit.rounds[-1].threshold) == (24, 4)
    assert set(fit.pairs) <= set(fit.rounds[-1].pairs) <= set(fit.rounds[0].pairs)


def test_the_literal_matcher_queues_every_pair_with_plain_qualities():
    a, b = (np.c_[one, np.full(20, 0.5)] for one in point_sets(20))
    ours, literal = (rm.register(a, b, matcher=rm.PaperMatcher(literal=x)) for x in (False, True))
    assert ours.history[0] == np.count_nonzero(ours.weights) < literal.history[0] == 400
    assert (ours.weights[0, 0], literal.weights[0, 0]) == (0.5**8, 0.5**2)
    assert literal.transform == literal.rounds[-1].transform != ours.transform


def test_a_fit_that_goes_astray_is_returned_with_a_warning():
    (a, mate), (b, _) = point_sets(30), point_sets(31)
    with pytest.warns(rm.RidgematchWarning, match="astray") as caught:
        fit = rm.register(a, b)
    assert (fit.converged, caught[0].message.code) == (False, "not_converged")
    _transform, _pairs, _history = fit = rm.register(a, mate)
    assert fit.converged


def test_real_mates_whose_fit_goes_astray_are_not_called_ill_posed(data):
    a, b = (rm.extract_template(data / f"images/FVC2002_DB1_B/110_{n}.tif") for n in (5, 6))
    with pytest.warns(rm.RidgematchWarning, match="astray"):
        assert not rm.register(a, b).converged


def test_a_registration_is_drawn_and_animated(tmp_path):
    a, b = point_sets(12, noise=1)
    for fit in (rm.register(a, b), rm.register(a, b, np.eye(12))):
        fit.animate(tmp_path / "align.gif", force=True)
        assert Image.open(tmp_path / "align.gif").n_frames == len(fit.rounds) + 2
    assert fit._repr_png_().startswith(b"\x89PNG")
    for name, cause in (("align.gif", "already exists"), ("align.mp4", "must end in .gif")):
        with pytest.raises(rm.RidgematchError, match=cause):
            fit.animate(tmp_path / name)


def test_bad_points_get_a_clear_error():
    a, b = point_sets(9)
    for arguments, cause in (
        ((a[:, :2], b), "need directions"),
        ((a[:1], b), "from 2 to 2,000"),
        ((a, np.zeros((2001, 3))), "from 2 to 2,000"),
        ((a, b, np.eye(8)), "must have"),
        ((a, b, -np.eye(9)), "negative"),
    ):
        with pytest.raises(rm.RidgematchError, match=cause):
            rm.register(*arguments)


def test_matchers_are_equal_only_if_their_parameters_are():
    usual, other = rm.PaperMatcher(), rm.PaperMatcher(t_d=12)
    assert usual == rm.PaperMatcher(t_d=10) == "paper" != other == rm.PaperMatcher(t_d=12.0)
    assert len({"paper", usual, other, rm.PaperMatcher(t_d=12), rm.PaperMatcher(t_d=13)}) == 3


def test_register_takes_the_matcher_s_name():
    a, b = point_sets(12)
    assert rm.register(a, b, matcher="paper") == rm.register(a, b)


def test_the_paper_s_own_values_change_nothing():
    usual, spelt = (
        rm.compare(PRINT, MATE, matcher=m)
        for m in ("paper", rm.PaperMatcher(t_d=10, t_psi=20, t_1=24, step=4))
    )
    assert (spelt.score, spelt.warnings) == (pytest.approx(usual.score), ())


@pytest.mark.filterwarnings("ignore::ridgematch.RidgematchWarning")
@pytest.mark.parametrize(
    "changed",
    [
        {"t_d": 3},
        {"t_psi": 5},
        {"t_1": 8},
        {"step": 12},
        {"c_1": 0.02},
        {"c_2": 0.05},
        {"literal": True},
    ],
)
def test_each_parameter_counts_and_ends_the_calibration(changed):
    matcher = pickle.loads(pickle.dumps(rm.PaperMatcher(**changed)))
    usual, result = (rm.compare(PRINT, MATE, matcher=one) for one in ("paper", matcher))
    assert codes_of(result) == ["uncalibrated"]
    # A clean pair may end in the same pairs by another way.
    ways = (rm.compare(PRINT, IMPOSTOR, matcher=one).score for one in ("paper", matcher))
    assert result.score != usual.score or len(set(ways)) == 2
    setting = "{}={}".format(*changed.popitem())
    answer = run("compare", PRINT, MATE, "--matcher", "paper", "--set", setting, "--json")
    assert json.loads(answer.stdout)["score"] == result.score


@pytest.mark.parametrize(
    "setting",
    ["t_d", "t_d=x", "t_x=1", "step=0", "t_d=-1", "t_d=nan", "step=99", "literal=2", "t_d=true"],
)
def test_a_bad_parameter_is_one_line(setting):
    (line,) = errors(run("compare", PRINT, MATE, "--matcher", "paper", "--set", setting))
    assert "unexpected" not in line
