import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller, kpss

from hurstwatch.cointegration.stationarity import screen_series


@given(
    seed=st.integers(0, 10**6),
    n=st.integers(24, 850),
    roots=st.tuples(st.floats(0, 1.005), st.floats(-0.8, 0.95)),
    scale=st.sampled_from([1e-3, 1, 1e4]),
)
def test_both_tests_equal_statsmodels(seed, n, roots, scale):
    series = scale * (10 + lfilter([1], np.poly(roots), np.random.default_rng(seed).standard_normal(n)))
    with warnings.catch_warnings(action="ignore"):
        expected = [*tuple(adfuller(series))[:3], *tuple(kpss(series))[:3]]
    found = list(vars(screen_series(series)).values())[1:]
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-8)


def test_every_verdict():
    noise = np.random.default_rng(0).standard_normal(600)
    assert screen_series(noise.cumsum()).verdict == "unit root"
    assert screen_series(noise).verdict == "stationary"
    assert screen_series(noise + np.linspace(0, 0.8, 600)).verdict == "conflicting"
    short = [screen_series(lfilter([1], [1, -0.8], noise[k : k + 30])).verdict for k in range(0, 600, 30)]
    assert "inconclusive" in short


@pytest.mark.parametrize("series", [np.arange(8.0), np.ones(100), np.arange(100.0), np.array([])])
def test_short_constant_and_exact_series_are_untestable(series):
    assert screen_series(series).verdict == "untestable"
    assert screen_series(series).adf_statistic is None
