"""Small, loose checks of the method. `hurstwatch simulate` measures its rates properly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hurstwatch import estimate, simulate_fbm, simulate_panel
from hurstwatch.wrmsm.mixture import fit_groups, noise_squares

TWO_MODES = np.repeat([0.25, 0.7], 7)


@given(seed=st.integers(0, 10**6), p=st.integers(2, 8), noise=st.sampled_from(["gaussian", "student", "shock"]))
def test_no_mixing_rescaling_or_trend_changes_the_exponents(seed, p, noise):
    rng = np.random.default_rng(seed)
    data = simulate_panel(400, rng.uniform(0.2, 0.9, p), noise=noise, seed=rng)
    mixed = data @ rng.standard_normal((p, p)) + np.outer(np.arange(400), rng.standard_normal(p))
    first, second = estimate(data, draws=39), estimate(mixed * 10.0 ** rng.uniform(-6, 6, p), draws=39)
    np.testing.assert_allclose(first.exponents, second.exponents, atol=1e-7)
    assert (first.p_value, first.n_modes) == (second.p_value, second.n_modes)


@given(seed=st.integers(0, 10**6), gap=st.floats(0, 0.3), level=st.sampled_from([0.025, 0.05, 0.2]))
def test_a_result_is_coherent(seed, gap, level):
    result = estimate(simulate_panel(400, np.repeat([0.4, 0.4 + gap], 3), seed=seed), draws=39, level=level)
    frame, inference = result.to_frame(), result.inference
    assert (result.n_modes == 1) == (result.p_value > level)
    assert np.all(np.diff(result.modes) > 0)
    assert np.all(np.diff(result.exponents) >= 0)
    assert result.probabilities.sum() == pytest.approx(1)
    assert sum(inference.count_shares.values()) == pytest.approx(1)
    assert frame.eval("hurst_low <= hurst <= hurst_high").all()
    assert frame.eval("probability_low <= probability <= probability_high").all()
    assert inference.mean_interval[0] <= result.mean_exponent <= inference.mean_interval[1]
    assert inference.sd_interval[0] <= result.exponent_sd <= inference.sd_interval[1]


@pytest.mark.parametrize("noise", ["gaussian", "student", "volatility", "shock"])
def test_false_alarms_are_rare(noise):
    """With 60 runs at 5%, more than 9 alarms have a chance under 0.1%."""
    panels = (simulate_panel(709, [h] * 14, noise=noise, seed=s) for s, h in enumerate(np.linspace(0.2, 0.8, 60)))
    assert sum(estimate(panel, draws=19).n_modes > 1 for panel in panels) <= 9


def test_two_modes_are_found_and_placed():
    results = [estimate(simulate_panel(709, TWO_MODES, seed=seed), draws=99) for seed in range(20)]
    modes = np.array([result.modes for result in results if result.n_modes == 2])
    assert len(modes) >= 16
    np.testing.assert_allclose(modes.mean(axis=0), [0.25, 0.7], atol=0.02)


def test_a_close_pair_beside_a_far_mode_in_a_long_series():
    result = estimate(simulate_panel(2**14, np.repeat([0.3, 0.36, 0.75], 8), seed=1), octaves=(1, 5), level=0.01)
    np.testing.assert_allclose(result.modes, [0.3, 0.36, 0.75], atol=0.015)


def test_recombined_draws_scatter_as_fresh_ones_do():
    """Either side of the length at which the bootstrap starts to work in segments."""
    data = simulate_panel(8200, [0.6] * 8, seed=4)
    assert estimate(data).inference.noise_sd == pytest.approx(estimate(data[:8190]).inference.noise_sd, rel=0.05)


def test_the_lowest_direction_is_the_cointegrating_relation():
    trend, other, error = simulate_fbm(2000, [0.7, 0.7, 0.1], seed=6).T
    data = np.column_stack([trend, 2 * trend + 0.2 * error, other])
    relation = estimate(data).directions[1].to_numpy() / np.diff(data, axis=0).std(axis=0)
    np.testing.assert_allclose(relation / relation[1], [-2, 1, 0], atol=0.05)


def test_a_twice_integrated_series_reads_above_one_and_leaves_the_others_alone():
    data = simulate_fbm(1500, [0.2] * 5 + [0.5], seed=7)
    data[:, -1] = data[:, -1].cumsum()
    np.testing.assert_allclose(estimate(data, level=0.01).modes, [0.2, 1.5], atol=0.06)


def test_exponents_at_the_ends_of_the_scale_are_flagged():
    """A cycle puts nearly all its variance into one octave, as no power law does."""
    cycles = [100, 0, 1e5] * np.sin(2 * np.pi * np.arange(1500)[:, None] / [4, 1, 600])
    result = estimate(simulate_fbm(1500, [0.5] * 3, seed=7) + cycles)
    assert result.inference.at_limit.tolist() == [True, False, True]
    assert "hit an end of the scale" in result.summary()


def test_the_seed_decides_the_draws_and_not_the_exponents():
    data = simulate_panel(709, [0.5] * 6, seed=8)
    assert estimate(data).to_dict() == estimate(data).to_dict()
    assert estimate(data, seed=1).inference.noise_sd != estimate(data).inference.noise_sd
    np.testing.assert_array_equal(estimate(data, seed=1).exponents, estimate(data).exponents)


def test_repulsion_is_undone_on_random_matrices():
    noise = np.random.default_rng(9).standard_normal((400, 12, 12))
    noise = (noise + noise.swapaxes(1, 2)) / np.sqrt(2)
    assert 12 * np.linalg.eigvalsh(noise).var(axis=1).mean() == pytest.approx(noise_squares(12), rel=0.02)
    spectra = np.linalg.eigvalsh(noise + np.diag(np.repeat([-4.0, 4.0], 6)))
    assert spectra[:, 6:].mean() > 4.6
    np.testing.assert_allclose(fit_groups(spectra, 2).centres.mean(axis=0), [-4, 4], atol=0.15)
