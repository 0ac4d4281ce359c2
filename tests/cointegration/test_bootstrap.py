from dataclasses import replace

import numpy as np
import pytest

from hurstwatch.cointegration.bootstrap import draw_signs, join_tests, rank_scores
from hurstwatch.cointegration.changes import prepare_changes, remove_seasons
from hurstwatch.cointegration.null import Null
from hurstwatch.cointegration.sines import list_frequencies, list_sines
from hurstwatch.cointegration.unit_root import draw_walks, fit_unit_roots


def test_a_draw_is_what_running_the_flipped_shocks_through_the_filter_gives():
    rng = np.random.default_rng(0)
    shocks, lagged = rng.standard_normal((300, 3)), rng.standard_normal((3, 3))
    shocks[-2:] = 0  # or their effect would fall after the sample
    response = np.eye(3) + lagged * np.exp(-2j * list_frequencies(300, 20))[:, None, None]
    signs = draw_signs(300, 1, seed=0)
    flipped = signs.T * shocks
    changes = flipped + np.roll(flipped, 2, axis=0) @ lagged.T
    drawn = Null(np.empty((20, 3)), shocks, response, drift=np.zeros(20)).draw(signs)
    np.testing.assert_allclose(drawn[0], list_sines(300, 20)[0] @ changes, atol=1e-4)


def test_a_longer_sample_keeps_the_signs_of_its_earlier_dates():
    assert np.array_equal(draw_signs(501, 99, seed=3)[:, :500], draw_signs(500, 99, seed=3))


@pytest.mark.parametrize("seasons", [1, 4])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_a_drawn_walk_is_what_cumulating_the_flipped_changes_gives(trend, seasons):
    rng = np.random.default_rng(0)
    changes = prepare_changes((rng.standard_normal((41, 2)) + 0.5).cumsum(axis=0) + 20, seasons)
    signs, drift = draw_signs(40, 1, seed=0), changes.drift[:, None]
    flipped = signs.T * changes.values * np.sqrt(40 / (41 - seasons))
    adjusted = remove_seasons(flipped / drift, changes.drift**2, seasons) * drift
    slopes = changes.slopes + changes.drift @ flipped / (changes.drift @ changes.drift)
    walks = replace(changes, values=adjusted, slopes=slopes).cumulate(trend)
    if trend == "n":
        walks = walks - walks[0] + changes.cumulate("n")[0]
    (drawn,) = draw_walks(changes, signs, {trend})
    np.testing.assert_allclose(drawn[trend][0], walks.T @ walks, rtol=1e-4)


def test_the_unit_root_statistic_is_that_of_the_pooled_forward_and_backward_regression():
    walk = np.random.default_rng(0).standard_normal(100).cumsum()
    walk -= walk.mean()
    rows = np.vstack([np.column_stack([np.diff(x)[1:], x[1:-1], np.diff(x)[:-1]]) for x in (walk, walk[::-1])])
    full, restricted = (np.linalg.lstsq(rows[:, first:], rows[:, 0])[1][0] for first in (1, 2))
    assert fit_unit_roots(walk[:, None], "c")[0][0, 1] == pytest.approx((99 - 3) * np.log(restricted / full))


def test_looking_twice_is_paid_for_and_looking_twice_at_the_same_is_not():
    first, second = np.random.default_rng(0).standard_normal((2, 1000))
    first[0] = np.quantile(first, 0.97)
    second[0] = 0
    assert join_tests([first, first], [0.5, 0.5]) == (rank_scores(first)[0], 0)
    assert join_tests([second, first], [0.5, 0.5]) == (pytest.approx(0.06, abs=0.005), 1)
    assert join_tests([second, first], [0.75, 0.25]) == (pytest.approx(0.12, abs=0.01), 1)
