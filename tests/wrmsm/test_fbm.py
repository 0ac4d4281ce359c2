import numpy as np
import pytest

from hurstwatch import EstimationError, simulate_fbm, simulate_panel
from hurstwatch.wrmsm.fbm import _colour


@pytest.mark.parametrize("hurst", [0.05, 0.3, 0.5, 0.95])
def test_the_covariance_is_exactly_that_of_fbm(hurst):
    n = 12
    operator = _colour(np.eye(2 * n), np.full(2 * n, hurst)).cumsum(axis=0)
    s, t = np.meshgrid(np.arange(1, n + 1), np.arange(1, n + 1))
    expected = (s ** (2 * hurst) + t ** (2 * hurst) - abs(s - t) ** (2 * hurst)) / 2
    np.testing.assert_allclose(operator @ operator.T, expected, atol=1e-10)


def test_paths_are_seeded_and_grow_as_t_to_the_2h():
    paths = simulate_fbm(64, [0.3] * 4000, seed=5)
    assert paths[-1].var() == pytest.approx(64**0.6, rel=0.08)
    np.testing.assert_array_equal(paths, simulate_fbm(64, [0.3] * 4000, seed=5))


def test_the_shock_is_five_months_at_twelve_times():
    calm, shocked = (simulate_panel(200, [0.5] * 3, mixing="none", noise=n, seed=1) for n in ("gaussian", "shock"))
    ratios = np.diff(shocked, axis=0, prepend=0) / np.diff(calm, axis=0, prepend=0)
    assert np.isclose(ratios, 12).all(axis=1).sum() == 5
    assert np.isclose(ratios, 1).all(axis=1).sum() == 195


@pytest.mark.parametrize("hurst", [0, 1, [], [[0.5]], np.nan])
def test_impossible_exponents_are_refused(hurst):
    with pytest.raises(EstimationError, match="strictly between 0 and 1"):
        simulate_fbm(100, hurst)
