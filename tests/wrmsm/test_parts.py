"""Each part of `robust` does its job: every test here fails when its part is switched off."""

import numpy as np
import pytest
from scipy import signal

from hurstwatch import estimate, simulate_fbm, simulate_panel
from hurstwatch.wrmsm.bootstrap import draw_null
from hurstwatch.wrmsm.innovations import _fit_predictors, _weigh, extract_innovations
from hurstwatch.wrmsm.mixture import choose_mixture, fit_groups, resample_fit
from hurstwatch.wrmsm.pencil import pad_length, solve_pencil
from hurstwatch.wrmsm.scaling import build_map, compute_variance

OCTAVES = (2, 5)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def autoregress(errors, coefficient):
    return signal.lfilter([1], [1, -coefficient], errors, axis=0)


def draw_spectra(true_values, rng, count):
    noise = rng.standard_normal((count, len(true_values), len(true_values)))
    return np.linalg.eigvalsh((noise + noise.swapaxes(1, 2)) / np.sqrt(2) + np.diag(true_values))


def test_calm_and_turbulent_decades_count_alike(rng):
    changes = rng.standard_normal((800, 6)) * np.repeat([1, 3], 400)[:, None]
    evened = changes * _weigh(changes)[:, None]
    assert evened[450:].std() / evened[:350].std() == pytest.approx(1, abs=0.1)


def test_a_violent_month_is_pulled_back_and_leaves_the_others_alone(rng):
    changes = rng.standard_normal((400, 6))
    calm = _weigh(changes)
    changes[200] *= 100
    weights = _weigh(changes)
    ratios = weights / calm / np.median(weights / calm)
    assert np.linalg.norm(changes[200]) * weights[200] / np.median(weights) < 8
    assert np.delete(ratios, 200).min() > 0.8
    assert np.abs(ratios[:140] - 1).max() < 0.03


def test_a_wild_month_does_not_hide_the_volatility_of_its_series(rng):
    changes = rng.standard_normal((800, 2)) * np.repeat([[1, 1], [5, 1]], 400, axis=0)
    changes[100, 0] = 300
    weights = _weigh(changes)
    assert weights[200:350].mean() / weights[450:].mean() > 1.5


def test_a_jump_is_not_taken_for_a_drift(rng):
    levels = rng.standard_normal((400, 4)).cumsum(axis=0)
    jumped = levels + np.outer(np.arange(400) >= 200, [300, 0, 0, 0])
    before, after = (extract_innovations(panel, 5).predictor.sum() for panel in (levels, jumped))
    assert after == pytest.approx(before, rel=0.2)


def test_a_standstill_is_not_blown_up(rng):
    changes = rng.standard_normal((600, 6))
    changes[200:350] *= 1e-4
    weights = _weigh(changes)
    assert weights.max() / np.median(weights) < 10


def test_long_swings_are_not_taken_for_volatility(rng):
    assert np.log(_weigh(autoregress(rng.standard_normal((800, 4)), 0.98))).std() < 0.08


@pytest.mark.parametrize(("shape", "most"), [((400, 1), 0.06), ((20_000, 14), 0.03)])
def test_steady_volatility_gets_steady_weights(rng, shape, most):
    assert np.log(_weigh(rng.standard_normal(shape))).std() < most


@pytest.mark.parametrize("scaled", ["changes", "innovations"])
def test_volatility_is_undone_at_the_stage_where_it_came_in(rng, scaled):
    errors = rng.standard_normal((600, 8))
    size = np.where(np.arange(600) % 100 == 50, 30, 1)[:, None]
    changes = autoregress(errors, 0.8) * size if scaled == "changes" else autoregress(errors * size, 0.8)
    weights = extract_innovations(changes.cumsum(axis=0), 5).weights
    shocks = np.arange(49, 599, 100)  # the first change is lost to differencing
    assert weights[shocks].mean() / np.median(weights) < 0.3
    assert weights[shocks + 1].mean() / np.median(weights) > 0.6


def test_innovations_are_white_up_to_the_coarsest_scale_and_from_the_first_month(rng):
    errors = rng.standard_normal((1300, 12))
    changes = signal.lfilter([1], np.convolve([1, -0.9], [1, *[0] * 11, -0.5]), errors, axis=0)[300:]
    values = extract_innovations(changes.cumsum(axis=0), 5).values
    assert max(abs(np.mean(values[lag:] * values[:-lag])) for lag in range(1, 33)) < 0.05
    assert np.mean(values[:32] ** 2) == pytest.approx(1, abs=0.3)


def test_the_pooled_predictor_does_not_play_down_a_persistent_series(rng):
    """With differences of variance 1, white noise has variance ½, and an AR(1) at 0.6 has 1¼."""
    errors = rng.standard_normal((20_000, 2))
    changes = np.column_stack([errors[:, 0], autoregress(errors[:, 1], 0.6)])
    assert -_fit_predictors(changes, order=1)[-1, 0] == pytest.approx(0.6 * 1.25 / 1.75, abs=0.02)


def test_a_short_sample_gets_a_short_predictor(rng):
    assert len(extract_innovations(rng.standard_normal((140, 2)).cumsum(axis=0), 5).predictor) <= 1 + 140 // 8


def test_no_trace_of_a_drift_is_left(rng):
    innovations = extract_innovations(simulate_panel(400, [0.8] * 4, noise="volatility", seed=rng), 5)
    np.testing.assert_allclose(innovations.drifts.T @ innovations.values, 0, atol=1e-8)


def test_the_last_months_do_not_wrap_round_to_the_first():
    assert all(pad_length(n, 5) >= n + 2**6 for n in (256, 480, 709))


@pytest.mark.parametrize(("hurst", "pilot"), [(0.2, 0.2), (0.8, 0.8), (1.9, 1.5)])
def test_each_octave_has_the_same_say_at_any_persistence(hurst, pilot):
    def compute_ratios(at):
        variances = np.concatenate([compute_variance(octave, np.array([at])) for octave in range(2, 6)])
        return variances[1:] / variances[0]

    weights = build_map(OCTAVES, compute_ratios(hurst)[0]).weights
    np.testing.assert_allclose(weights * compute_ratios(pilot), [1 / 2, 2 / 4, 3 / 8], rtol=0.01)


@pytest.mark.parametrize(("n", "p", "hurst", "runs"), [(480, 14, 0.5, 20), (130, 4, 0.7, 150)])
def test_the_mean_exponent_has_no_bias_in_a_small_sample(n, p, hurst, runs):
    means = [solve_pencil(simulate_fbm(n, [hurst] * p, seed), OCTAVES).exponents.mean() for seed in range(runs)]
    assert np.mean(means) == pytest.approx(hurst, abs=0.01)


def test_noise_can_carry_an_exponent_below_zero(rng):
    exponents = solve_pencil(rng.standard_normal((700, 8)), OCTAVES).exponents
    assert exponents[0] < 0 < exponents[-1]


def test_on_the_even_scale_low_and_high_modes_scatter_alike():
    pencils = [solve_pencil(simulate_fbm(700, [0.1] * 4 + [0.9] * 4, seed), OCTAVES) for seed in range(40)]
    even = np.array([pencil.sampling.to_even(pencil.log_ratios) for pencil in pencils])
    assert even[:, 4:].std(axis=1).mean() / even[:, :4].std(axis=1).mean() == pytest.approx(1, abs=0.15)


def test_a_draw_keeps_each_months_direction(rng):
    """One sign for all series: so the draws, too, are the same under any mixing."""
    data = simulate_panel(400, [0.5] * 4, seed=rng)
    first, second = (
        next(draw_null(solve_pencil(levels, OCTAVES), 5, np.random.default_rng(1))) for levels in (data, data[:, ::-1])
    )
    np.testing.assert_allclose(first, second, atol=1e-4)


def test_a_large_group_may_scatter_more_than_a_small_one(rng):
    sizes = fit_groups(draw_spectra([0] * 12 + [14] * 2, rng, 200), 2).sizes
    assert np.mean(sizes[:, 1] == 2) > 0.8


def test_undoing_repulsion_keeps_the_groups_in_order(rng):
    assert np.diff(fit_groups(draw_spectra([0] * 10, rng, 200), 4).centres).min() > 0


def test_the_width_of_an_interval_does_not_depend_on_the_seed(rng):
    fit = fit_groups(draw_spectra([0] * 6, rng, 1), 1)
    widths = [resample_fit(fit, rng).mean(axis=1).std() for _ in range(3)]
    np.testing.assert_allclose(widths, np.sqrt(2 / 6), rtol=1e-6)


def test_a_count_that_was_a_close_call_has_a_small_share(rng):
    """The spectrum lies just under the limit, so about half of its resamples lie above."""
    spectrum = 1.3 * draw_spectra([0] * 8, rng, 200).mean(axis=0)
    counts = choose_mixture(spectrum, False, spectrum.std() * 1.01, 0.05, rng)[1]
    assert 0.3 < np.mean(counts == 1) < 0.7


@pytest.fixture(scope="module")
def far_apart():
    return [estimate(simulate_panel(500, [0.15] * 7 + [0.85] * 7, seed=seed), draws=39) for seed in range(8)]


def test_the_modes_average_to_the_mean_exponent(far_apart):
    assert abs(np.mean([r.modes @ r.probabilities - r.mean_exponent for r in far_apart])) < 0.005


def test_the_interval_of_the_mean_is_moved_against_the_bias_of_its_resamples(rng):
    result = estimate(simulate_panel(480, [0.1] * 14, seed=rng), draws=39)
    assert abs(result.inference.mean_interval.mean() - result.mean_exponent) > 1e-4


def test_a_share_is_uncertain_though_its_group_is_sure(far_apart):
    low, high = far_apart[0].inference.probability_intervals[0]
    assert (low, high) == pytest.approx((4 / 14, 10 / 14), abs=0.08)  # the binomial's 5% and 95% points


def test_the_p_value_counts_the_data_as_a_draw(far_apart):
    assert {result.p_value for result in far_apart} == {1 / 40}


def test_directions_have_length_one_and_their_largest_weight_is_positive(far_apart):
    weights = far_apart[0].inference.weights
    np.testing.assert_allclose(np.linalg.norm(weights, axis=0), 1)
    np.testing.assert_allclose(weights.max(axis=0), np.abs(weights).max(axis=0))
