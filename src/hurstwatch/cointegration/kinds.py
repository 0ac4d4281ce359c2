"""What kind of tie a relation is: how its gap comes back.

The gap's memory d cannot tell alone. In 200 rows, a gap that closes by 15% a period has a local Whittle estimate near
0.7, as has one with long memory. So an autoregression is also held against a fractionally integrated one.
"""

import numpy as np
from scipy import fft

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.vecm import list_dummies
from hurstwatch.cointegration.words import Kind

STATIONARY_D = 0.5
WANDERING_D = 0.85
"""A convention: about two standard errors under a random walk's d = 1 in 800 rows."""

_MEMORIES = np.arange(0.5, 1.21, 0.05)
_PRICE_OF_D = 1.0
"""Added to the fractional model's BIC. Tuned on AR(0.85) against d = 0.7, in 200 rows."""

_MOST_LAGS = 4
_CRITICAL_T = -3.34
"""The 5% point of Engle and Granger's test on two series, in long samples."""


def _fit_orders(values: Floats, fixed: Floats) -> Floats:
    """The BIC of an autoregression of each order from 0, all on the same dates."""
    n = len(values) - _MOST_LAGS
    lagged = [values[_MOST_LAGS - lag : _MOST_LAGS - lag + n] for lag in (*range(1, _MOST_LAGS + 1), 0)]
    factor = np.asarray(np.linalg.qr(np.column_stack([fixed[_MOST_LAGS:], *lagged]), mode="r"))
    squares = np.cumsum(factor[::-1, -1] ** 2)[_MOST_LAGS::-1]
    return np.asarray(n * np.log(squares) + np.arange(_MOST_LAGS + 1) * np.log(n))


def _difference(values: Floats, d: float) -> Floats:
    """(1 − L)^d along the dates, with zeros before the first."""
    steps = np.arange(1, len(values))
    weights = np.append(1, np.cumprod((steps - 1 - d) / steps))
    size = fft.next_fast_len(2 * len(values), real=True)
    return np.asarray(fft.irfft(fft.rfft(values.T, size) * fft.rfft(weights, size))[:, : len(values)].T)


def _compute_dickey_fuller(gap: Floats, fixed: Floats, order: int) -> float:
    changes = np.diff(gap)
    n = len(gap) - order
    lagged = [changes[order - 1 - lag : order - 1 - lag + n] for lag in range(1, order)]
    design = np.column_stack([fixed[order:], *lagged, gap[order - 1 : -1], changes[order - 1 :]])
    factor = np.asarray(np.linalg.qr(design, mode="r"))
    return float(factor[-2, -1] * np.sign(factor[-2, -2]) / abs(factor[-1, -1]) * np.sqrt(n - design.shape[1] + 1))


def corrects_errors(gap: Floats, has_trend: bool, seasons: int) -> bool:
    """Whether a stationary autoregression describes the gap better, by BIC, than any with a d of 0.5 or more."""
    n = len(gap)
    fixed = np.column_stack([np.vander(np.arange(n) / n, 1 + has_trend), list_dummies(n, seasons)])
    gap = (gap - gap.mean()) / np.ptp(gap)
    short = _fit_orders(gap, fixed)
    filtered = (_difference(np.column_stack([gap, fixed]), d) for d in _MEMORIES)
    long = min(_fit_orders(columns[:, 0], columns[:, 1:]).min() for columns in filtered) + _PRICE_OF_D
    return bool(short.min() < long and _compute_dickey_fuller(gap, fixed, int(short.argmin()) or 1) < _CRITICAL_T)


def judge_kind(gap: Floats, d: float, has_trend: bool, seasons: int) -> Kind:
    """`d` is the gap's local Whittle estimate."""
    if d < STATIONARY_D or corrects_errors(gap, has_trend, seasons):
        return "stationary"
    return "slow" if d < WANDERING_D else "wandering"
