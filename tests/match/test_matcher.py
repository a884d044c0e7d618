from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridgematch.extract.template import Template, minutiae_of
from ridgematch.match import MATCHERS, match, score_pairs
from ridgematch.match.core.perceptron import apply
from ridgematch.match.core.running import in_fixed_order
from ridgematch.match.core.settings import SETTINGS
from ridgematch.match.default_matcher import gather_evidence
from ridgematch.match.matchers import SIMILARITIES
from ridgematch.match.models import MODELS
from ridgematch.match.preparation.cache import prepare_all
from ridgematch.match.preparation.descriptors import look_around
from ridgematch.match.preparation.layout import prepare
from ridgematch.match.scoring.scale import score_of, table
from tests.helpers import bare, moved, points, random_template


def evidence_and_fit(first, second):
    prepared, pair = prepare_all([first, second], True), np.array([[0, 1]])
    (evidence,), fit = gather_evidence(prepared, pair)
    return evidence, fit, prepared.prints[in_fixed_order(prepared.prints, pair)[0]]


@pytest.mark.parametrize("matcher", MATCHERS)
def test_a_score_depends_on_its_two_prints_only_and_not_on_their_order(templates, matcher):
    mixed = [template if n % 3 else bare(template) for n, template in enumerate(templates.values())]
    pairs = np.array(list(combinations(range(10), 2)))
    alone = [match(mixed[b], mixed[a], matcher).score for a, b in pairs]
    assert score_pairs(mixed, pairs, matcher).tolist() == alone
    assert max(alone) > 40


@pytest.mark.parametrize("change", [lambda template: template, bare])
def test_samples_match_their_own_finger_only(templates, change):
    stems, pairs = list(templates), np.array(list(combinations(range(len(templates)), 2)))
    scores = score_pairs([change(template) for template in templates.values()], pairs, "default")
    assert (scores >= 40).tolist() == [stems[a][:3] == stems[b][:3] for a, b in pairs]


def test_swapping_inverts_the_transform_and_the_pairs(templates):
    there, back = (
        match(templates["101_1"], templates["101_2"], "default"),
        match(templates["101_2"], templates["101_1"], "default"),
    )
    np.testing.assert_allclose(
        back.transform.apply(there.transform.apply([[10, 20]])), [[10, 20]], atol=1e-3
    )
    assert back.pairs == tuple(pair[::-1] for pair in there.pairs)


def test_bent_skin_is_paired_in_full():
    first = random_template(4)
    z, old = points(first), first.minutiae
    bent = z + 0.1 * (z.real - 550) + 9j * np.sin(z.real / 70)
    second = Template(
        minutiae_of(bent.real, bent.imag, old["direction"], old["quality"], old["kind"])
    )
    assert sum(i == k for i, k in match(first, second, "default").pairs) >= 38


def test_the_displacement_field_agrees_with_numpy(templates):
    _, fit, (_, v) = evidence_and_fit(templates["102_1"], templates["102_2"])
    paired = slice(fit["count"])
    z = (fit["x"] + 1j * fit["y"])[paired]
    lever = z - complex(fit["centre_x"], fit["centre_y"])
    bend = SETTINGS.bend**2 / (1 + abs(z[:, None] - z) ** 2 / SETTINGS.bend_range**2)
    covariance = (
        SETTINGS.shift**2 + SETTINGS.stretch**2 * (lever[:, None] * lever.conj()).real + bend
    )
    residual = (v["x"] + 1j * v["y"])[fit["k"][paired]] - z
    expected = np.linalg.solve(covariance + SETTINGS.jitter**2 * np.eye(len(z)), residual)
    np.testing.assert_allclose((fit["pull_x"] + 1j * fit["pull_y"])[paired], expected, atol=1e-3)


def test_ridge_evidence_of_a_print_with_itself_is_what_numpy_counts(templates):
    template = templates["103_1"]
    evidence, _, _ = evidence_and_fit(template, template)
    overlap = ((template.cells["clarity"] / 7) ** 2).sum()
    for name in ("overlap", "flow_agreement", "phase"):
        assert evidence[name] == pytest.approx(overlap, rel=1e-3)
    for name in ("flow_conflict", "period_conflict", "long_unsteadiness", "more_missed"):
        assert evidence[name] == pytest.approx(0, abs=0.1)


def test_the_right_minutiae_on_the_wrong_ridges_score_far_lower(templates):
    other = templates["104_1"]
    forged = replace(templates["101_2"], cells=other.cells, origin=other.origin)
    true_score, forged_score = (
        match(templates["101_1"], t, "default").score for t in (templates["101_2"], forged)
    )
    assert forged_score < 0.8 * true_score


def test_templates_packed_with_random_minutiae_match_nobody(templates):
    fakes = [moved(random_template(seed, 255), 0, -400 - 400j + 99 + 99j) for seed in range(20)]
    pairs = np.array([(fake, 20 + real) for fake in range(20) for real in range(len(templates))])
    assert score_pairs([*fakes, *templates.values()], pairs, "default").max() < 30


def test_the_dense_layers_agree_with_numpy():
    weights = MODELS["ridge_classifier"]
    inputs = np.random.default_rng(0).normal(size=(7, len(weights["hidden.kernel"]))).clip(0)
    hidden = (inputs @ weights["hidden.kernel"] + weights["hidden.bias"]).clip(0)
    np.testing.assert_allclose(
        apply(weights, inputs),
        hidden @ weights["output.kernel"][:, 0] + weights["output.bias"],
        rtol=1e-4,
    )


@pytest.mark.parametrize("name", ["ridge_descriptor", "minutia_descriptor"])
def test_descriptors_in_fixed_point_agree_with_numpy(templates, name):
    weights = MODELS[name]
    (u,), waves = prepare([templates["101_1"]], name == "ridge_descriptor")
    seen = np.empty((u["count"], len(weights["hidden.kernel"])), np.float32)
    look_around(u, waves, seen)
    hidden = (seen @ weights["hidden.kernel"] + weights["hidden.bias"]).clip(0)
    expected = hidden @ weights["output.kernel"] + weights["output.bias"] > 0
    codes = np.ascontiguousarray(u["code"][:, : u["count"]].T).view(np.uint8)
    assert (np.unpackbits(codes, 1, bitorder="little") != expected).mean() < 0.005


@pytest.mark.parametrize("name", SIMILARITIES)
def test_the_scale_has_a_floor_and_no_cap(name):
    lowest, highest = table(name)[0, [0, -1]]
    scores = score_of(np.linspace(lowest, highest + 50 * (highest - lowest), 5000), name)
    assert (np.diff(scores) > 0).all()
    assert score_of(np.array([-np.inf, lowest]), name).tolist() == [0, 0]


minutia = st.tuples(
    *[st.sampled_from([0, 1, 50, 51, 16000])] * 2,
    st.sampled_from([0, 3.14]),
    st.sampled_from([0, 1]),
    st.integers(0, 2),
)
degenerate = st.lists(minutia, min_size=1, max_size=200).map(
    lambda rows: Template(minutiae_of(*np.array(rows).T))
)


@given(degenerate, degenerate, st.sampled_from(MATCHERS))
def test_degenerate_templates_never_give_a_nan(first, second, matcher):
    score, pairs, *_ = match(first, second, matcher)
    assert 0 <= score < np.inf
    assert len({i for i, _ in pairs}) == len({k for _, k in pairs}) == len(pairs)
