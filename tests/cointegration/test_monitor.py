import json

import numpy as np
import pytest
from gaps import WEIGHTS, pair, shift, simulate, watch
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima_process import arma2ma
from statsmodels.tsa.vector_ar.vecm import VECM

from hurstwatch.cointegration.adjustment import approximate_critical_t
from hurstwatch.cointegration.monitor import MONITOR_VERSION, monitor_relation, remove_seasons


def correct_errors(seed, n, sizes=1.0):
    """Three series, of which the first two adjust to a − 2 b + c."""
    rng, levels = np.random.default_rng(seed), np.zeros((n, 3))
    for t, shocks in enumerate(rng.normal(size=(n - 2, 3)) * sizes, 2):
        pull = np.array([-0.2, 0.05, 0]) * (levels[t - 1] @ [1, -2, 1])
        levels[t] = levels[t - 1] + pull + 0.3 * (levels[t - 1] - levels[t - 2]) + shocks
    return levels


@pytest.mark.parametrize(("trend", "terms", "seasons"), [("c", "co", 1), ("ct", "colo", 1), ("c", "co", 4)])
def test_the_loadings_are_those_of_statsmodels_vecm(trend, terms, seasons):
    levels = correct_errors(0, 500)
    theirs = VECM(levels, k_ar_diff=1, deterministic=terms, seasons=seasons * (seasons > 1)).fit()
    ours = monitor_relation(levels, theirs.beta[:, 0], trend, seasons)
    alpha = np.array(list(ours.adjustment.values()))
    assert alpha == pytest.approx(theirs.alpha[:, 0], rel=1e-7)
    assert list(ours.adjustment_high.values()) - alpha == pytest.approx(1.645 * theirs.stderr_alpha[:, 0], rel=0.15)


def test_the_sentence_says_who_closes_the_gap():
    standing = monitor_relation(correct_errors(0, 2000), np.array([1, -2, 1]), names="abc")
    assert standing.describe_adjustment() == (
        "Each period, a closes the gap by 20% (19% to 21%); b closes it by 12% (9.6% to 14%); c is not seen to adjust."
    )
    gap, walk = simulate(0, 2000, 0.5)
    overshooting = monitor_relation(walk[:, None] + np.outer(gap, [2, 1]), WEIGHTS, names="ab")
    assert "b widens it by 5" in overshooting.describe_adjustment()


def test_the_intervals_cover_when_volatility_changes():
    sizes, covered = np.where(abs(np.arange(240) - 30) < 30, 5, 1), []
    for seed in range(100):
        found = watch(*simulate(seed, 240, 0.7, sizes=sizes), returns=True)
        half_life = found.half_life_low < np.log(0.5) / np.log(0.7) < (found.half_life_high or np.inf)
        covered.append([half_life, found.adjustment_low["1"] < 0 < found.adjustment_high["1"]])
    assert np.mean(covered, axis=0) == pytest.approx([0.9, 0.9], abs=0.08)


def test_the_half_life_is_that_of_the_impulse_response():
    gap, walk = simulate(0, 2000, 1.3, -0.4)
    response = arma2ma([1, *-AutoReg(gap, 2).fit().params[1:]], [1], 50)
    assert watch(gap, walk).half_life == pytest.approx(np.interp(-0.5, -response[3:], np.arange(3, 50)), rel=0.03)


def test_the_half_lifes_interval_allows_for_the_lagged_changes():
    """This response halves within a period, so the first lag alone decides, and not the sum of the two."""
    gap, walk = simulate(0, 2000, 0.35, 0.55)
    found, first_lag = watch(gap, walk), AutoReg(gap, 2).fit().conf_int(0.1)[1]
    assert [found.half_life_low, found.half_life_high] == pytest.approx(np.log(0.5) / np.log(first_lag), rel=0.02)


def test_a_gap_that_a_test_saw_return_keeps_a_half_life_when_its_bias_is_removed():
    assert sum(watch(*simulate(seed, 60, 0.93), "ct", returns=True).half_life is None for seed in range(30)) <= 1


def test_the_half_life_of_a_short_sample_is_not_too_short():
    found = [watch(*simulate(seed, 60, 0.75), "ct", returns=True).half_life for seed in range(100)]
    assert np.median(found) == pytest.approx(np.log(0.5) / np.log(0.75), rel=0.15)


@pytest.mark.parametrize(("fitted", "series", "trend"), [(1, 1, "c"), (2, 1, "ct"), (2, 2, "c"), (6, 5, "ct")])
def test_the_critical_values_are_mackinnons(fitted, series, trend):
    assert approximate_critical_t(fitted) == pytest.approx(mackinnoncrit(series, trend)[1], abs=0.08)


def test_a_gap_that_does_not_return_has_no_half_life_and_does_not_hold():
    walks = [watch(*simulate(seed, 200, 1.0)) for seed in range(30)]
    without = [standing for standing in walks if not standing.returns]
    assert len(without) >= 25
    assert {standing.state for standing in without} == {None, "stretched"}
    assert all(standing.half_life is None and "no half-life" in standing.list_lines()[0] for standing in without)


def test_a_stretch_lasts_until_the_gap_is_well_back():
    gap, walk = simulate(0, 400, 0.5)
    gap[-6:] = np.array([0, 1.7, 2.5, 1.8, 1.7, 1.2]) * gap.std()
    found = [watch(gap[:n], walk[:n]) for n in range(396, 401)]
    assert [(s.state, s.since) for s in found] == [("holding", 0), *[("stretched", 396)] * 3, ("holding", 0)]
    assert found[1].gap_z == pytest.approx((gap[396] - gap[:397].mean()) / gap[:397].std())
    assert found[1].gap_percentile > 97


def test_a_stretch_does_not_hide_the_level_that_came_before():
    gap, walk = simulate(0, 100, 0.6)
    gap[-2:] = 15, 40
    assert watch(gap, walk, returns=False).returns


def test_weights_that_were_fitted_across_a_break_are_fitted_again():
    gap, walk = shift(2, 600, 450, size=8)
    levels = pair(gap, walk + np.arange(600) / 10)
    spoilt = np.array([1, -np.polyfit(levels[:, 1], levels[:, 0], 1)[0]])
    standing = monitor_relation(levels, spoilt, is_estimated=True)
    assert abs(spoilt[1] + 1) > 0.05
    assert (standing.since, standing.weights[1]) == (450, pytest.approx(-1, abs=0.02))
    assert standing.half_life == pytest.approx(1, rel=0.2)


def test_the_level_is_zero_a_constant_or_a_line():
    gap, walk = simulate(0, 300, 0.5)
    assert watch(gap + 0.3, walk, "n").gap == pytest.approx(gap[-1] + 0.3)
    assert watch(gap + np.arange(300), walk, "ct").gap == pytest.approx(watch(gap, walk, "ct").gap)


def test_seasons_hide_no_break_and_adjusted_data_are_left_alone():
    gap, walk = shift(0, 300, 280)
    standing = watch(gap + 10 * np.sin(np.arange(300) * np.pi / 6), walk, "c", 12)
    assert (standing.state, standing.since) == ("broken", 280)
    assert standing.half_life == pytest.approx(1, rel=0.25)
    walks = np.random.default_rng(0).normal(size=(300, 50)).cumsum(axis=0)
    assert (remove_seasons(walks, 12) == walks).all(axis=0).mean() > 0.9


def test_a_long_sample_is_searched_thinned_and_answered_in_its_own_rows():
    standing = watch(*shift(0, 10_000, 9500, ar=0.8))
    assert (standing.state, standing.since) == ("broken", pytest.approx(9500, abs=5))
    assert standing.breaks[-1].noticed - standing.since == 10
    assert standing.half_life == pytest.approx(3.1, rel=0.1)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.integers(40, 200),
    st.sampled_from([-0.5, 0.5, 1.0, 1.05]),
    st.sampled_from(["n", "c", "ct"]),
    st.sampled_from([1, 4, 12]),
    st.sampled_from([-1e-120, 3.0, 1e120]),
)
def test_any_gap_gets_a_finite_answer_that_ignores_its_units(seed, n, ar, trend, seasons, unit):
    gap, walk = simulate(seed, n, ar)
    gap[seed % 200 :] += 8
    options = {"trend": trend, "seasons": seasons, "is_estimated": seed % 2 == 0}
    with np.errstate(divide="raise", invalid="raise"):
        plain = monitor_relation(pair(gap, walk), WEIGHTS, **options)
        scaled = monitor_relation(pair(gap, walk) * [unit, 1], WEIGHTS / [unit, 1], **options)
    json.dumps(plain.to_dict(), allow_nan=False)
    assert (scaled.state, scaled.since, scaled.breaks) == (plain.state, plain.since, plain.breaks)
    assert [scaled.gap, scaled.half_life or 0] == pytest.approx([plain.gap, plain.half_life or 0], rel=1e-4)
    assert scaled.adjustment["0"] / unit == pytest.approx(plain.adjustment["0"], rel=1e-4)


def test_the_results_of_this_version():
    """If these change, raise the version."""
    gap, walk = shift(7, 500, 200, 260, size=4, ar=0.8)
    gap[460:] += np.arange(40) / 2
    found = watch(gap, walk, "ct", 12, is_estimated=True)
    assert MONITOR_VERSION == 1
    assert [(b.start, b.noticed, b.end) for b in found.breaks] == [(199, 201, 260), (466, 474, None)]
    numbers = [found.gap, found.half_life, found.half_life_low, found.half_life_high, found.adjustment_low["0"]]
    assert numbers == pytest.approx([18.31028, 2.57659, 2.03384, 3.43077, -0.33365], abs=1e-5)
