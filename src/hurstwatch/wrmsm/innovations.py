"""Reduce a panel to nearly white innovations of even size.

Every step treats all series alike and measures size by Mahalanobis distance, so an invertible mixing
of the series only rotates the innovations.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, ndimage, special

from hurstwatch.base.arrays import Floats

_OUTLYING = 0.001
"""The share of Gaussian months that count as violent."""

_WINDOW = 84
"""Months × series in one deviation of the kernel that tracks volatility. Longer series get more."""

_FLOOR = 0.05
"""The least variance of a calm spell, against the average: a standstill must not be blown up."""

_LOUDEST = 4
"""The most that one combination counts in the pooled autocovariance, a random walk counting ½.

A twice-integrated series would otherwise set the predictor alone, and over-difference all the others.
"""

_PASSES = 3
"""Rounds of reweighting. Iterating to the end would erase a series that moves in only a few months."""


@dataclass(frozen=True, eq=False)
class Innovations:
    """Months × series, with identity covariance.

    Attributes:
        predictor: the filter (1, −a1, …, −ak) that turned the changes of every series into innovations.
        basis: maps the original series to the columns of `values`.
        weights: the factor that each month was multiplied by.
        drifts: orthonormal columns, the traces of a drift, that were projected out of `values`.
    """

    values: Floats
    predictor: Floats
    basis: Floats
    weights: Floats
    drifts: Floats

    @property
    def log_likelihood(self) -> float:
        """Gaussian log-likelihood of the original changes, up to a constant."""
        n, p = self.values.shape
        return float(n * np.linalg.slogdet(self.basis)[1] + p * np.log(self.weights).sum())


def _whitener(values: Floats) -> Floats:
    return np.linalg.inv(np.linalg.cholesky(values.T @ values / len(values))).T


def _centre(values: Floats, weights: Floats) -> Floats:
    return np.asarray(values - weights**2 @ values / (weights @ weights))


def _measure(values: Floats, weights: Floats) -> Floats:
    """The squared Mahalanobis length of each row, against the covariance of the weighted rows."""
    white = values @ _whitener(values * weights[:, None])
    return np.asarray(np.einsum("ij,ij->i", white, white))


def _weigh(values: Floats) -> Floats:
    """A weight for each row: it evens out slow changes of volatility, and pulls outliers to the χ² bound."""
    n, p = values.shape
    bound = special.chdtri(p, _OUTLYING)
    # Volatility is read from differences: the rows' own size would mistake long swings for it.
    steps = np.diff(values, axis=0)
    window = max(_WINDOW / p, np.sqrt(n) / 4.5)
    slow = weights = np.ones(n - 1)
    for _ in range(_PASSES):
        sizes = _measure(steps, weights)
        local = ndimage.gaussian_filter1d(np.minimum(sizes, bound / slow**2), window)
        slow = np.sqrt(p / np.maximum(local, _FLOOR * local.mean()))
        weights = np.minimum(slow, np.sqrt(bound / np.maximum(sizes, 1e-300)))
    slow = weights = np.interp(np.arange(n), np.arange(n - 1) + 0.5, slow)
    for _ in range(_PASSES):
        sizes = _measure(_centre(values, weights), weights)
        weights = np.minimum(slow, np.sqrt(bound / np.maximum(sizes, 1e-300)))
    return weights


def _fit_predictors(changes: Floats, order: int) -> Floats:
    """One autoregression for all series, from their pooled autocovariance.

    Row t gives the standardised error in predicting month t from the months before it, for t ≤ order.
    The last row serves every later month.
    """
    # The changes' own covariance would play down whichever combinations happened to swing most.
    white = changes @ _whitener(np.diff(changes, axis=0))
    variances, axes = np.linalg.eigh(white.T @ white / len(white))
    if variances[-1] > _LOUDEST:
        white = white @ (axes / np.sqrt(np.maximum(variances / _LOUDEST, 1)))
    pooled = np.array([np.vdot(white[lag:], white[: len(white) - lag]) for lag in range(order + 1)])
    predictors = np.linalg.inv(np.linalg.cholesky(linalg.toeplitz(pooled)))
    return np.asarray(predictors / predictors[-1, -1])


def _predict(changes: Floats, predictors: Floats) -> Floats:
    windows = np.lib.stride_tricks.sliding_window_view(changes, len(predictors), axis=0)
    return np.concatenate([predictors[:-1] @ changes[: len(predictors)], windows @ predictors[-1]])


def extract_innovations(levels: Floats, coarsest: int) -> Innovations:
    """Difference, weigh and whiten a panel.

    Volatility can scale the changes themselves, or the innovations, whose effect then lingers. Undoing it
    at the wrong stage leaves a trail that looks like a second mode, so both are tried and the likelier kept.
    """
    changes = np.diff(levels, axis=0)
    # QR, unlike a covariance matrix, does not square the condition number of a nearly dependent panel.
    q, r = np.linalg.qr(changes - changes.mean(axis=0))
    weights = _weigh(np.ascontiguousarray(q))
    changes = np.ascontiguousarray(_centre(q, weights))
    evened = changes * weights[:, None]
    # A predictor shorter than the coarsest scale leaves colour there, which biases the test.
    predictors = _fit_predictors(evened, order=min(2**coarsest, len(changes) // 8))

    def finish(errors: Floats, drifts: Floats, weights: Floats) -> Innovations:
        drifts = linalg.orth(drifts, rcond=1e-6)
        errors = errors - drifts @ (drifts.T @ errors)
        basis = _whitener(errors)
        return Innovations(errors @ basis, predictors[-1, ::-1], np.linalg.solve(r, basis), weights, drifts)

    # A drift has taken on the shape of the weights; left in, it would be one persistent direction.
    drifts = _predict(np.column_stack([np.ones(len(changes)), weights]), predictors)
    scaled_changes = finish(_predict(evened, predictors), drifts, weights)
    errors = _predict(changes, predictors)
    weights = _weigh(errors)
    scaled_errors = finish(errors * weights[:, None], drifts[:, :1] * weights[:, None], weights)
    return max(scaled_changes, scaled_errors, key=lambda candidate: candidate.log_likelihood)
