import numpy as np
import pytest

import hurstwatch
from hurstwatch.wrmsm import Settings, Spectra
from hurstwatch.wrmsm.paper import estimate_paper

OCTAVES = np.arange(1, 6)[:, None]
HURST = np.repeat([0.2, 0.7], 3) + np.tile([0, 0.01, 0.02], 2)


def estimate(logs, **settings):
    return estimate_paper(709, tuple("abcdef"), Spectra(2.0**logs, 2.0**logs), Settings("paper", **settings))


def test_an_exact_power_law_gives_its_exponents():
    result = estimate(OCTAVES * (2 * HURST + 1))
    np.testing.assert_allclose(result.exponents, HURST)
    np.testing.assert_allclose(result.modes, [0.21, 0.71])
    assert result.probabilities.tolist() == [0.5, 0.5]
    assert result.p_value is None


def test_the_regression_weighs_octave_j_by_two_to_the_minus_j():
    logs = OCTAVES * (2 * HURST + 1) + (OCTAVES == 5)
    j, weights = np.arange(2, 6), 2.0 ** -np.arange(2, 6)
    centred = j - np.average(j, weights=weights)
    np.testing.assert_allclose(estimate(logs).exponents, HURST + (weights * centred)[-1] / (weights @ centred**2) / 2)


def test_single_scale_and_the_rules_for_m():
    logs = OCTAVES * (2 * HURST + 1)
    np.testing.assert_allclose(estimate(logs, octaves=(5, 5)).exponents, logs[4] / 8 - 0.5)
    np.testing.assert_allclose(estimate(logs).selection.single_scale, logs[4] / 8 - 0.5)
    assert estimate(logs).selection.grid_max == pytest.approx(5 * 1.04 / 8)
    assert estimate(logs, grid_max="finest").selection.grid_max == pytest.approx(1.04 / 8)
    assert [step.epsilon for step in estimate(logs, grid_max=1, grid_size=2).selection.path] == [0.5, 1]


@pytest.mark.parametrize(("delta", "count"), [(0, 1), (0.1, 2)])
def test_the_papers_monte_carlo_setting(delta, count):
    data = hurstwatch.simulate_panel(2**14, np.repeat([0.25, 0.25 + delta], 32), mixing="orthogonal", seed=3)
    assert hurstwatch.estimate(data, "paper", (1, 5)).n_modes == count
