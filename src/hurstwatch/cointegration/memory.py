"""How persistent one series is."""

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import list_frequencies, list_waves, remove_seasons, smooth_variance

_EXPONENTS = np.arange(-100, 151) / 100

_CALM_FLOOR = 0.25
"""Added to a series' relative variance, so that a very calm era, as of rates at zero, cannot decide alone."""


def estimate_exponents(levels: Floats, seasons: int = 1) -> Floats:
    """Each column's Hurst exponent, H = d − 1/2, by local Whittle on the slowest 2 n^0.6 sines of its changes.

    A random walk has 0.5. Below 0 a series is stationary, and white noise has −0.5. Drift, seasons and slow changes
    of volatility are left out.
    """
    n = len(levels) - 1
    count = min(int(2 * n**0.6), n // 2)
    sines = list_waves(n, count)[0]
    changes = remove_seasons(np.diff(levels, axis=0), np.ones(n))
    calming = (smooth_variance((changes / changes.std(axis=0)) ** 2) + _CALM_FLOOR) ** -0.5
    waves, drift = sines @ (changes * calming), sines @ calming
    log_precisions = np.outer(2 * _EXPONENTS - 1, np.log(list_frequencies(n, count)))
    precisions = np.exp(log_precisions)
    drift_squares = precisions @ drift**2
    squares = precisions @ waves**2 - (precisions @ (drift * waves)) ** 2 / drift_squares
    deviance = (count - 1) * np.log(squares) + np.log(drift_squares) - log_precisions.sum(axis=1, keepdims=True)
    return np.asarray(_EXPONENTS[deviance.argmin(axis=0)])
