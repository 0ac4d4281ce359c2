"""How persistent one series is."""

import numpy as np

from hurstwatch.cointegration.changes import list_frequencies, list_waves, remove_seasons
from hurstwatch.wrmsm.inputs import Floats

_EXPONENTS = np.arange(-100, 151) / 100


def estimate_exponents(levels: Floats) -> Floats:
    """Each column's Hurst exponent, H = d − 1/2, by local Whittle on the slowest 2 n^0.6 sines of its changes.

    A random walk has 0.5. Below 0 a series is stationary, and white noise has −0.5. Drift and seasons are left out.
    """
    n = len(levels) - 1
    count = min(int(2 * n**0.6), n // 2)
    sines = list_waves(n, count)[0]
    waves, drift = sines @ remove_seasons(np.diff(levels, axis=0), np.ones(n)), sines.sum(axis=1)
    log_precisions = np.outer(2 * _EXPONENTS - 1, np.log(list_frequencies(n, count)))
    precisions = np.exp(log_precisions)
    drift_squares = (precisions @ drift**2)[:, None]
    squares = precisions @ waves**2 - ((precisions * drift) @ waves) ** 2 / drift_squares
    deviance = (count - 1) * np.log(squares) + np.log(drift_squares) - log_precisions.sum(axis=1, keepdims=True)
    return np.asarray(_EXPONENTS[deviance.argmin(axis=0)])
