"""The short run of a panel's changes: all that may tie its series together without cointegrating them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage

from hurstwatch.base.arrays import Floats

Response = NDArray[np.complex128]

_OWN_PAST = np.concatenate([[0, 0], np.arange(2, 129) ** -0.8])
"""Weights on lags 0 to 128. This fading sum stands in for fractional memory and measurement noise."""

_LONGEST_LAG = 18
_LEAST_T_RATIO = 3.6
_LAGS_AROUND = 9
"""A lagged cross-effect is spread over neighbouring lags: this many around a significant one are fitted."""


def find_root(covariance: Floats) -> Floats:
    """The factor R, with R R' = covariance, whose components are the nearest to the series. It ignores their order."""
    spread = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(spread, spread))
    return np.asarray(spread[:, None] * (vectors * np.sqrt(values)) @ vectors.T)


def _sum_own_past(values: Floats) -> Floats:
    size = fft.next_fast_len(len(values) + len(_OWN_PAST), real=True)
    return np.asarray(fft.irfft(fft.rfft(_OWN_PAST, size) * fft.rfft(values.T, size), size).T[: len(values)])


def _fit_autoregression(values: Floats, turns: Response) -> tuple[Floats, Response]:
    """A VAR(1) plus a sum of each series' own past: its residuals, and its lag polynomial at each frequency.

    The equations are fitted jointly, by GLS: one by one, their errors would loosen a collinear panel.
    """
    p = values.shape[1]
    previous = np.concatenate([np.zeros((1, p)), values[:-1]])
    now_and_past = np.hstack([values, _sum_own_past(values)])
    columns = np.hstack([previous, now_and_past])
    gram = columns.T @ columns
    on_previous = np.linalg.solve(gram[:p, :p], gram[:p, p:])
    gram = gram[p:, p:] - gram[p:, :p] @ on_previous

    subtract_own = np.eye(2 * p, p)
    for _ in range(2):
        precision = np.linalg.inv(subtract_own.T @ gram @ subtract_own)
        own = np.linalg.solve(gram[p:, p:] * precision, (gram[p:, :p] * precision).sum(axis=1))
        subtract_own = np.vstack([np.eye(p), -np.diag(own)])
    matrix = on_previous @ subtract_own

    diagonal = 1 - np.outer(np.vander(turns, len(_OWN_PAST), increasing=True) @ _OWN_PAST, own)
    polynomial = diagonal[:, :, None] * np.eye(p) - turns[:, None, None] * matrix.T
    return now_and_past @ subtract_own - previous @ matrix, polynomial


def _fit_cross_lags(residuals: Floats, turns: Response) -> tuple[Floats, Response]:
    """Take out shocks that plainly come back in another series some dates later, as a leading indicator's do."""
    n, p = residuals.shape
    colour = find_root(residuals.T @ residuals / n)
    whiten = np.linalg.inv(colour)
    shocks = residuals @ whiten.T
    padded = np.concatenate([np.zeros((_LONGEST_LAG, p)), shocks[:-1]])
    past = sliding_window_view(padded, n, axis=0)[::-1]  # lag − 1 × series × date
    squares = sliding_window_view(padded**2, n, axis=0)[::-1]
    is_kept = (past @ shocks) ** 2 > _LEAST_T_RATIO**2 * (squares @ shocks**2)
    is_kept &= ~np.eye(p, dtype=bool)
    is_kept = ndimage.maximum_filter1d(is_kept, _LAGS_AROUND, axis=0)

    polynomial = np.tile(np.eye(p, dtype=complex), (len(turns), 1, 1))
    for series in np.flatnonzero(is_kept.any(axis=(0, 1))):
        lags, sources = np.nonzero(is_kept[:, :, series])
        regressors = past[lags, sources].T
        slopes = np.linalg.lstsq(regressors, shocks[:, series])[0]
        shocks[:, series] -= regressors @ slopes
        polynomial[:, series] -= (slopes * turns[:, None] ** (lags + 1)) @ np.eye(p)[sources]
    return shocks, polynomial @ whiten


def fit_dynamics(values: Floats, frequencies: Floats) -> tuple[Floats, Response]:
    """The panel's shocks (date × shock), and how the changes respond to them (frequency × series × shock)."""
    turns = np.exp(-1j * frequencies)
    residuals, autoregression = _fit_autoregression(values, turns)
    shocks, cross_lags = _fit_cross_lags(residuals, turns)
    return shocks, np.asarray(np.linalg.inv(cross_lags @ autoregression), dtype=complex)
