"""The memory parameter d of single series, given as H = d − 1/2."""

import numpy as np
from scipy import fft

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import remove_seasons, smooth_variance
from hurstwatch.cointegration.sines import list_frequencies

_EXPONENTS = np.arange(-100, 151) / 100

_CALM_FLOOR = 0.25
"""Added to a series' relative variance, so that a very calm era, as of rates at zero, cannot decide alone."""

_EDGE, _WILD = 0.1, 6.0
"""The share of the dates that count as the end of the sample, and the standard deviations that make a change wild."""


def _count_sines(n: int) -> int:
    return min(int(2 * n**0.6), n // 2)


def estimate_error(rows: int) -> float:
    """The asymptotic standard error of an exponent."""
    return float((2 * _count_sines(rows - 1)) ** -0.5)


def _count_calm(changes: Floats) -> int:
    """How many changes come before a wild one near the end. Slow sines hardly see such a change and fast ones do,
    which makes any series look stationary."""
    body = len(changes) - int(_EDGE * len(changes))
    is_wild = np.abs(changes[body:] - changes[:body].mean()) > _WILD * changes[:body].std()
    return body + int(is_wild.argmax()) if is_wild.any() and changes[:body].std() > 0 else len(changes)


def _fit_whittle(changes: Floats, seasons: int) -> Floats:
    n = len(changes)
    count = _count_sines(n)
    changes = remove_seasons(changes, np.ones(n), seasons)
    calming = (smooth_variance((changes / changes.std(axis=0)) ** 2) + _CALM_FLOOR) ** -0.5
    transforms, drift = fft.dst([changes * calming, calming], type=1, axis=1, norm="ortho")[:, :count]
    log_precisions = np.outer(2 * _EXPONENTS - 1, np.log(list_frequencies(n, count)))
    precisions = np.exp(log_precisions)
    drift_squares = precisions @ drift**2
    squares = precisions @ transforms**2 - (precisions @ (drift * transforms)) ** 2 / drift_squares
    deviance = (count - 1) * np.log(squares) + np.log(drift_squares) - log_precisions.sum(axis=1, keepdims=True)
    return np.asarray(_EXPONENTS[deviance.argmin(axis=0)])


def estimate_exponents(levels: Floats, seasons: int) -> Floats:
    """Each column's H = d − 1/2, by local Whittle on the slowest 2 n^0.6 sines of its changes.

    A random walk has 0.5. Below 0 a series is stationary, and white noise has −0.5. Drift, seasons, slow changes of
    volatility and a crash at the end of the sample are left out.
    """
    changes = np.diff(levels, axis=0)
    lengths = np.array([_count_calm(column) for column in changes.T])
    exponents = np.empty(len(lengths))
    for length in np.unique(lengths):
        exponents[lengths == length] = _fit_whittle(changes[:length, lengths == length], seasons)
    return exponents
