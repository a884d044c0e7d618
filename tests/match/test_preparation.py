from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from ridgematch.match.preparation.cache import prepare_all, slot_of
from ridgematch.match.preparation.layout import prepare
from ridgematch.match.preparation.ridge_waves import MARGIN
from tests.helpers import bare


@pytest.fixture
def mixed(templates):
    """New ones, of which nothing is remembered."""
    whole = [replace(one) for one in templates.values()]
    crowded = np.concatenate([one.minutiae for one in whole])[:200]
    odd = [replace(whole[0], minutiae=minutiae) for minutiae in (crowded, crowded[:0], crowded[:1])]
    return [*whole[:3], bare(whole[1]), *odd, *whole, replace(whole[2], firm_spot=(90, 120, 60))]


def assert_each_is_as_if_alone(prepared, templates, with_ridges):
    for u, template in zip(prepared.prints, templates, strict=True):
        (alone,), waves = prepare([template], with_ridges)
        assert len(waves) == with_ridges * len(template.cells) * (template.cells.shape[1] + MARGIN)
        assert np.array_equal(prepared.waves[u["first_cell"] :][: len(waves)], waves)
        alone["first_cell"] = u["first_cell"]
        assert u == alone


@pytest.mark.parametrize("with_ridges", [True, False])
def test_a_print_does_not_depend_on_those_prepared_with_it(mixed, with_ridges):
    assert_each_is_as_if_alone(prepare_all(mixed, with_ridges), mixed, with_ridges)


def test_threads_that_share_templates_each_get_all(mixed):
    with ThreadPoolExecutor(4) as pool:
        for prepared in pool.map(prepare_all, [mixed] * 4, [True] * 4):
            assert_each_is_as_if_alone(prepared, mixed, True)


def test_a_template_that_another_thread_gave_up_on_is_still_prepared(mixed):
    slot_of(mixed[1], True).is_claimed = True
    assert_each_is_as_if_alone(prepare_all(mixed, True), mixed, True)
