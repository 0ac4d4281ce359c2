"""Error correction: whether a gap returns, how fast, and through which series.

All three come from one regression, by least squares on the dates on which the relation held:

    Δx_t = α gap_{t−1} + Γ_1 Δx_{t−1} + … + Γ_k Δx_{t−k} + deterministic terms + ε_t

With the series as x it is the vector error-correction model given β. With the gap as x it is Dickey and Fuller's.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from hurstwatch.base.arrays import Floats, Ints

Mask = NDArray[np.bool_]

Z_90 = 1.645
_MOST_LAGS, _ROWS_PER_REGRESSOR = 12, 10
_MOST_ROWS = 20_000
"""Of a longer sample the latest rows are fitted, which bounds the memory."""

_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Fit:
    """Least squares on the lagged gap, the lagged changes and the deterministic terms, in that order.

    Attributes:
        influence: regressor × date: (X′X)⁻¹ X′.
        leverages: the diagonal of X times that.
    """

    lags: int
    coefficients: Floats
    residuals: Floats
    influence: Floats
    leverages: Floats

    def compute_covariance(self, equation: int) -> Floats:
        """Of the first coefficients: White's, in the form HC3."""
        scores = self.influence[: self.lags + 1] * self.residuals[:, equation] / (1 - self.leverages).clip(_TINY)
        return np.asarray(scores @ scores.T)


def _list_rows(held: Mask, lags: int) -> Ints:
    """The dates that held, as did the `lags` + 1 before them."""
    return np.flatnonzero(np.convolve(held, np.ones(lags + 2))[: len(held)] == lags + 2)[-_MOST_ROWS:]


def fit_error_correction(levels: Floats, gap: Floats, terms: Floats, held: Mask, fewest_lags: int = 0) -> Fit:
    """The number of lagged changes is chosen by BIC, on common dates, from one QR factor."""
    p, changes = levels.shape[1], np.diff(levels, axis=0, prepend=levels[:1])

    def arrange(rows: Ints, lags: int) -> list[Floats]:
        return [gap[rows - 1, None], *(changes[rows - lag] for lag in range(1, lags + 1))]

    most = min(_MOST_LAGS, int(held.sum()) // (_ROWS_PER_REGRESSOR * p))
    rows = _list_rows(held, most)
    factor = np.asarray(np.linalg.qr(np.hstack([terms[rows], *arrange(rows, most), changes[rows]]), mode="r"))
    last, orders = factor[::-1, -p:], np.arange(min(fewest_lags, most), most + 1)
    misfits = np.cumsum(last[:, :, None] * last[:, None, :], axis=0)[(most - orders + 1) * p - 1]
    criteria = len(rows) * np.linalg.slogdet(misfits + _TINY * np.eye(p))[1] + orders * p**2 * np.log(len(rows))

    lags = int(orders[criteria.argmin()])
    rows = _list_rows(held, lags)
    design = np.hstack([*arrange(rows, lags), terms[rows]])
    influence = np.linalg.pinv(design.T @ design, hermitian=True) @ design.T
    coefficients = influence @ changes[rows]
    return Fit(lags, coefficients, changes[rows] - design @ coefficients, influence, np.vecdot(design, influence.T))


def approximate_critical_t(fitted: int) -> float:
    """The 5% point of Dickey and Fuller's t, once a level with so many parameters was fitted.

    Its square is all but linear in their number. The line is fitted to MacKinnon's values, as statsmodels has them.
    """
    return -float(np.sqrt(5.5 + 2.85 * max(fitted, 1)))


def approximate_bias(rho: Floats, fitted: int, n: Ints | int) -> Floats:
    """By how much least squares understates an AR(1) coefficient: (1 + 3ρ) / n with a constant, (2 + 4ρ) / n with a
    trend too, and so on for each further parameter of the level."""
    return np.asarray((fitted + (fitted + 2) * rho) / n)


def has_level(gap: Floats, held: Mask, fitted: int) -> bool:
    """Whether the augmented Dickey-Fuller test rejects a unit root on these dates. A gap that never moved has one."""
    if np.ptp(gap[held]) <= np.sqrt(_TINY):
        return True
    fit = fit_error_correction(gap[:, None], gap, np.ones((len(gap), 1)), held)
    regressors, n = fit.influence.shape
    error = np.linalg.norm(fit.influence[0]) * np.linalg.norm(fit.residuals) / np.sqrt(n - regressors)
    return bool(fit.coefficients[0, 0] < approximate_critical_t(fitted) * error)


def _filter(coefficients: Floats, shocks: Floats) -> Floats:
    """The gap's path under these shocks, for α and Γ_1 … Γ_k of its own regression."""
    polynomial = np.append(1, -np.diff([-1 - coefficients[0], *coefficients[1:], 0]))
    bands = np.repeat(polynomial[:, None], len(shocks), axis=1)
    return np.asarray(linalg.lapack.dtbtrs(bands, shocks[:, None], uplo="L")[0][:, 0])


def _find_halving(response: Floats) -> float | None:
    """When an impulse response first falls to a half. It decays geometrically between two dates."""
    if not len(below := np.flatnonzero(response <= 0.5)):
        return None
    before, after = response[below[0] - 1], max(response[below[0]], _TINY)
    return float(below[0] - 1 + np.log(2 * before) / np.log(before / after))


def estimate_half_life(
    gap: Floats, terms: Floats, held: Mask, fitted: int
) -> tuple[float | None, float | None, float | None]:
    """The half-life of the gap's impulse response, and its 90% interval. None is longer than the sample.

    The bias is added back to α, but never takes more than half of it. The bounds move the coefficients by 1.645
    standard errors, in the direction that moves the response most at the half-life.
    """
    fit = fit_error_correction(gap[:, None], gap, terms, held)
    n, coefficients = len(fit.residuals), fit.coefficients[: fit.lags + 1, 0].copy()
    bias = float(approximate_bias(1 + coefficients[0], max(fitted, 1), n)) * max(1 - coefficients[1:].sum(), 0)
    coefficients[0] += min(bias, max(-coefficients[0] / 2, 0))
    impulse = np.eye(1, n)[0]
    response = _filter(coefficients, impulse)
    if (half_life := _find_halving(response)) is None:
        return None, None, None

    horizon = int(half_life) + 1  # the response's derivatives are the response filtered once more
    twice = np.append(_filter(coefficients, response)[:horizon][::-1], np.zeros(fit.lags + 1))
    gradient = np.append(twice[0], -np.diff(twice[: fit.lags + 1]))
    direction = fit.compute_covariance(0) @ gradient
    step = Z_90 * direction / np.sqrt(gradient @ direction + _TINY)
    low, high = (_find_halving(_filter(coefficients + sign * step, impulse)) for sign in (-1, 1))
    return half_life, min(low or half_life, half_life), high and max(high, half_life)


def estimate_loadings(levels: Floats, gap: Floats, terms: Floats, held: Mask) -> tuple[Floats, Floats]:
    """Each series' α, and the half-width of its 90% interval."""
    fit = fit_error_correction(levels, gap, terms, held, fewest_lags=1)
    variances = [fit.compute_covariance(series)[0, 0] for series in range(levels.shape[1])]
    return fit.coefficients[0], Z_90 * np.sqrt(variances)
