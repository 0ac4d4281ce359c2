"""What kind of tie a relation is: how its gap comes back.

The gap's memory d cannot tell alone. In 200 rows, a gap that closes by 15% a period has a local Whittle estimate near
0.7, as has one with long memory. So an autoregression is also held against a fractionally integrated one.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.vecm import list_dummies
from hurstwatch.cointegration.words import STATIONARY_D, Kind

WANDERING_D = 0.85
"""A convention: about two standard errors under a random walk's d = 1 in 800 rows."""

_MEMORIES = np.arange(0.5, 1.21, 0.05)
_PRICE_OF_D = 1.0
"""Added to the fractional model's BIC. Tuned on AR(0.85) against d = 0.7, in 200 rows."""

_MOST_LAGS = 4
_CRITICAL_T = -3.34
"""The 5% point of Engle and Granger's test on two series, in long samples."""


def _fit_orders(values: Floats, bases: Floats) -> Floats:
    """Row × order: the BIC of an autoregression of each order from 0, all on the same dates.

    Args:
        bases: row × date × term, orthonormal: each row's deterministic terms on those dates.
    """
    n = bases.shape[1]
    lagged = np.stack([values[:, _MOST_LAGS - lag :][:, :n] for lag in (*range(1, _MOST_LAGS + 1), 0)], axis=2)
    factor = np.asarray(np.linalg.qr(lagged - bases @ (bases.mT @ lagged), mode="r"))
    squares = np.cumsum(factor[:, ::-1, -1] ** 2, axis=1)[:, ::-1]
    return np.asarray(n * np.log(squares) + np.arange(_MOST_LAGS + 1) * np.log(n))


class _Filters:
    """(1 − L)^d for d = 0 and each of the memories, with zeros before the first date. Gaps of one length share it."""

    def __init__(self, n: int, has_trend: bool, seasons: int) -> None:
        steps, memories = np.arange(1, n), np.append(0, _MEMORIES)[:, None]
        weights = np.cumprod(np.hstack([np.ones_like(memories), (steps - 1 - memories) / steps]), axis=1)
        self._size = fft.next_fast_len(2 * n, real=True)
        self._gains = fft.rfft(weights, self._size)
        self.fixed = np.column_stack([np.vander(np.arange(n) / n, 1 + has_trend), list_dummies(n, seasons)])
        self.bases = np.linalg.qr(np.stack([self.apply(term) for term in self.fixed.T], axis=2)[:, _MOST_LAGS:])[0]

    def apply(self, values: Floats) -> Floats:
        """Memory × date."""
        return np.asarray(fft.irfft(fft.rfft(values, self._size) * self._gains, self._size)[:, : len(values)])


_get_filters = lru_cache(maxsize=1)(_Filters)


def _compute_dickey_fuller(gap: Floats, fixed: Floats, order: int) -> float:
    changes = np.diff(gap)
    n = len(gap) - order
    lagged = [changes[order - 1 - lag : order - 1 - lag + n] for lag in range(1, order)]
    design = np.column_stack([fixed[order:], *lagged, gap[order - 1 : -1], changes[order - 1 :]])
    factor = np.asarray(np.linalg.qr(design, mode="r"))
    return float(factor[-2, -1] * np.sign(factor[-2, -2]) / abs(factor[-1, -1]) * np.sqrt(n - design.shape[1] + 1))


def corrects_errors(gap: Floats, has_trend: bool, seasons: int) -> bool:
    """Whether a stationary autoregression describes the gap better, by BIC, than any with a d of 0.5 or more."""
    filters, gap = _get_filters(len(gap), has_trend, seasons), (gap - gap.mean()) / np.ptp(gap)
    bic = _fit_orders(filters.apply(gap), filters.bases)
    if bic[0].min() >= bic[1:].min() + _PRICE_OF_D:
        return False
    return _compute_dickey_fuller(gap, filters.fixed, int(bic[0].argmin()) or 1) < _CRITICAL_T


def judge_kind(gap: Floats, d: float, has_trend: bool, seasons: int) -> Kind:
    """`d` is the gap's local Whittle estimate."""
    if d < STATIONARY_D or corrects_errors(gap, has_trend, seasons):
        return "stationary"
    return "slow" if d < WANDERING_D else "wandering"
