from dataclasses import replace

import numpy as np
import pytest

from ridgematch.extract.template import ASSUMED, GUESSED, KNOWN
from ridgematch.extract.template.transforms import rescaled
from ridgematch.match.core.settings import SETTINGS
from ridgematch.match.first_pass import (
    briefs_of,
    coarse_scores,
    coarse_scores_of_sure_mates,
    highest,
    joined,
    keys_of,
    probe_keys,
    rough_match,
)
from ridgematch.match.first_pass.screening import ALIKE, KEYS_SEEN, prefilter
from ridgematch.match.first_pass.votes import count_votes
from ridgematch.match.preparation.rescaling import search_forms
from tests.helpers import random_template


@pytest.fixture(scope="module")
def keys(templates):
    return joined(keys_of(template, True) for template in templates.values())


def differing_bits(one, other, words, most):
    first, second = (keys["code"][:words, : min(keys["count"], most)] for keys in (one, other))
    return np.bitwise_count(first[:, :, None] ^ second[:, None]).sum(0, dtype=int)


def plain_votes(probe, keys):
    bits = differing_bits(probe, keys, 4, 48)
    i, k = bits.argmin(0), np.arange(keys["count"])
    weight = (1 - bits.min(0) / SETTINGS.hamming_limit).clip(0) ** 2
    (here, heading), (there, aim) = (
        ((one["x"] + 1j * one["y"])[index], (one["cos"] + 1j * one["sin"])[index] / 127)
        for one, index in ((probe, i), (keys, k))
    )
    turn, blocks = aim * heading.conj(), []
    for lead in np.unique(-weight, return_index=True)[1][: SETTINGS.vote_leaders]:
        off = turn[lead] * (here - here[lead]) - (there - there[lead])
        parallel = (turn * turn[lead].conj()).real > np.cos(SETTINGS.vote_turn)
        blocks.append(weight @ (parallel * (1 - abs(off / SETTINGS.vote_reach) ** 2).clip(0)))
    return max(blocks)


def cut_down(keys, count):
    """What lies past the count stays, and must not be read."""
    fewer = keys.copy()
    fewer["count"] = np.minimum(keys["count"], count)
    return fewer


@pytest.mark.parametrize("count", [1, 17, 48])
def test_the_prefilter_agrees_with_numpy(keys, count):
    probe = cut_down(keys[[keys["count"].argmax()]], count)
    least = (differing_bits(probe[0], one, 2, KEYS_SEEN).min(0) for one in keys)
    assert prefilter(probe, keys).tolist() == [((ALIKE - one).clip(0) ** 2).sum() for one in least]


@pytest.mark.parametrize(("in_probe", "in_others"), [(48, 48), (17, 48), (48, 17), (1, 1)])
def test_the_votes_agree_with_numpy(keys, in_probe, in_others):
    probe, others = cut_down(keys[5:6], in_probe), cut_down(keys, in_others)
    counted = count_votes(probe, others, np.arange(len(others)))
    np.testing.assert_allclose(counted, [plain_votes(probe[0], one) for one in others], atol=1e-4)


@pytest.mark.parametrize("with_ridges", [True, False])
def test_mates_come_first_among_thousands(templates, with_ridges):
    impostors = [keys_of(random_template(seed), False) for seed in range(100)] * 30
    block = joined([*(keys_of(one, with_ridges) for one in templates.values()), *impostors])
    probe = probe_keys([templates["102_3"]], with_ridges)
    coarse = coarse_scores(probe, block, briefs_of(block), with_ridges)
    assert sorted(highest(rough_match(probe, block[:200]), 4)) == [4, 5, 6, 7]
    assert sorted(highest(coarse, 4)) == [4, 5, 6, 7]
    assert np.count_nonzero(coarse) < len(block) / 4
    unfiltered = coarse_scores(probe, block, briefs_of(block), with_ridges, use_prefilter=False)
    assert np.count_nonzero(unfiltered) > 2 * np.count_nonzero(coarse)
    sure = coarse_scores_of_sure_mates(probe, block, briefs_of(block), with_ridges)
    assert sure[4:8].tolist() == coarse[4:8].tolist()
    assert np.count_nonzero(sure) < len(block) / (20 if with_ridges else 4)


@pytest.mark.parametrize("basis", [ASSUMED, GUESSED])
def test_a_shrunk_print_of_wide_ridges_is_looked_for_near_its_true_size(templates, basis):
    true = rescaled(templates["102_3"], 1.3)
    probe = replace(rescaled(true, 0.5 if basis == ASSUMED else 1 / 1.3), dpi_basis=basis)
    widths = np.array([np.ptp(form.minutiae["x"]) for form in search_forms(probe)])
    assert abs(widths / np.ptp(true.minutiae["x"]) - 1).min() < 0.1


def test_of_equal_scores_the_earliest_is_highest():
    assert highest(np.array([1, 3, 2, 3, 2, 2]), 4).tolist() == [1, 3, 2, 4]


@pytest.mark.parametrize("copies", [1, 300])
@pytest.mark.parametrize(
    ("probe_basis", "mate_basis", "is_found"),
    [(KNOWN, KNOWN, False), (KNOWN, ASSUMED, True), (KNOWN, GUESSED, True), (ASSUMED, KNOWN, True)],
)
def test_another_scale_is_tried_only_where_a_resolution_is_in_doubt(
    templates, probe_basis, mate_basis, is_found, copies
):
    large = replace(rescaled(templates["102_3"], 1.6), dpi_basis=probe_basis)
    probe = probe_keys([large], True)
    mate = keys_of(replace(templates["102_3"], dpi_basis=mate_basis), True)
    impostors = [replace(templates["101_1"], dpi_basis=basis) for basis in (KNOWN, ASSUMED)]
    block = joined([mate, *[keys_of(one, True) for one in impostors] * copies])
    assert (coarse_scores(probe, block, briefs_of(block), True)[0] > 3) == is_found
    assert (rough_match(probe, block[:1])[0] > 5) == is_found
