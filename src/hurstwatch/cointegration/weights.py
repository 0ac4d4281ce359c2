"""The cointegrating vector, by model-averaged spectral regression, with intervals and a Wald test."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.sines import list_frequencies, list_sines

_COVERAGE = 0.9

_GAPS, _ROOTS = np.array(
    [(gap, 0) for gap in np.arange(0.25, 1.5, 0.1)]
    + [(1, root) for root in (0.3, 0.5, 0.7, 0.8, 0.86, 0.9, 0.93, 0.96)]
).T
"""The errors considered: less memory than the series by a gap in d, and an autoregressive root. The prior
weight of each is exp(−gap): a short sample flatters the relations that it finds. That adds a point of coverage."""

_PLAIN_TREND = 3.0
"""The t-ratio from which a linear trend is kept."""

_SHRINKAGE = 2.0
"""The short-run terms are shrunk towards 0 by a prior whose deviation is the error's, divided by this."""


@dataclass(frozen=True, eq=False)
class Vector:
    """An estimated cointegrating vector.

    Attributes:
        weights, covariance: for the series over their `units`. The `response` of the regression has weight 1.
        freedom: the degrees of freedom of t and F.
        trend_ratio: the t-ratio of a linear trend in the relation, or 0 if none was fitted.
    """

    weights: Floats
    covariance: Floats
    units: Floats
    response: int
    freedom: int
    trend_ratio: float

    def normalise(self) -> tuple[Floats, Floats]:
        """The weights in the series' own units, the first being 1, and their intervals' half-widths (delta method)."""
        weights = self.weights / self.weights[0]
        jacobian = np.eye(len(weights))
        jacobian[:, 0] -= weights
        errors = np.sqrt(((jacobian @ self.covariance) * jacobian).sum(axis=1)) / abs(self.weights[0])
        units = self.units[0] / self.units
        return weights * units, special.stdtrit(self.freedom, (1 + _COVERAGE) / 2) * errors * units

    def test(self, stated: Floats) -> float:
        """The Wald test's p-value for "the weights are proportional to these", none of which may be 0."""
        stated = stated * self.units
        others = np.arange(len(stated)) != self.response
        errors = np.sqrt(self.covariance.diagonal()[others])
        misses = (self.weights - stated / stated[self.response])[others] / errors
        wald = misses @ np.linalg.solve(self.covariance[others][:, others] / np.outer(errors, errors), misses)
        return float(special.fdtrc(len(misses), self.freedom, wald / len(misses)))


def _build_regressions(changes: Changes, order: list[int], trend: str, hurst: float) -> tuple[Floats, Floats]:
    """Error × sine × column (short-run terms, any trend, the regressors, the response), and each error's spectrum.

    The short-run terms are the regressors filtered as the error is, the same a quarter cycle later, and filtered
    twice. Like leads and lags, they take up shocks that the error shares with them, delays, and feedback.
    """
    n, p = changes.values.shape
    count = min(max(min(n // 2, 200), 2 * p + 24), n - 4)
    (sines, cosines), frequencies = list_sines(n, count), list_frequencies(n, count)
    values, drift = changes.values[:, order], sines @ changes.drift
    transforms, later = sines @ values, cosines @ values[:, :-1]
    fixed = transforms + np.outer(drift, changes.slopes[order])
    if trend == "ct":
        fixed = np.column_stack([drift, fixed])
    if trend == "n":  # the mean level is one more observation, taken to lie at half the first frequency
        frequencies = np.append(frequencies, frequencies[0] / 2)
        fixed = np.vstack([fixed, frequencies[-1] * np.sqrt(n + 1) * changes.means[order]])
        transforms, later = np.pad(transforms, ((0, 1), (0, 0))), np.pad(later, ((0, 1), (0, 0)))
    turns, regressors = np.exp(-1j * frequencies)[:, None], transforms[:, :-1]
    filters = (1 - turns) ** _GAPS[:, None, None] / (1 - _ROOTS[:, None, None] * turns)
    filtered = filters * (regressors + 1j * later)
    columns = [filtered.real, filtered.imag, np.abs(filters) ** 2 * regressors, np.tile(fixed, (len(filters), 1, 1))]
    return np.concatenate(columns, axis=2), np.abs(filters) * np.abs(1 - turns) ** (0.5 - hurst)


def estimate_vector(changes: Changes, trend: str, exponents: Floats) -> Vector:
    """Regress the best explained series on the others, by GLS for each kind of error, and average by likelihood.

    Args:
        trend: "n", "c" or "ct".
        exponents: the series' own.
    """
    levels, p = changes.cumulate("ct"), changes.values.shape[1]
    response = int(np.linalg.inv(levels.T @ levels).diagonal().argmax())
    others = [index for index in range(p) if index != response]
    columns, noise = _build_regressions(changes, [*others, response], trend, float(exponents[others].mean()))
    (kinds, count, width), short = columns.shape, 3 * (p - 1)
    prior = np.tile(_SHRINKAGE * np.eye(short, width), (kinds, 1, 1))
    triangle = np.asarray(np.linalg.qr(np.concatenate([columns / noise, prior], axis=1), mode="r"))[:, short:, short:]
    inverse, squares = np.linalg.inv(triangle[:, :-1, :-1]), triangle[:, -1, -1] ** 2
    slopes, freedom = (inverse @ triangle[:, :-1, -1:])[:, :, 0], count - inverse.shape[1]

    shares = special.softmax(-count / 2 * np.log(squares) - np.log(noise).sum(axis=(1, 2)) - _GAPS)
    slope = shares @ slopes
    within = np.tensordot(shares * squares / freedom, inverse @ inverse.mT, 1)
    covariance = within + (shares * (slopes - slope).T) @ (slopes - slope)
    trend_ratio = slope[0] / np.sqrt(covariance[0, 0]) if trend == "ct" else 0

    to_weights = np.zeros((p, len(slope)))
    to_weights[others, 1 - p :] = -np.eye(p - 1)
    weights = to_weights @ slope + np.eye(p)[response]
    return Vector(weights, to_weights @ covariance @ to_weights.T, changes.units, response, freedom, float(trend_ratio))


def choose_vector(changes: Changes, trend: str, exponents: Floats) -> tuple[Vector, str]:
    """The vector, and its trend. Left to the data, that is a constant unless they plainly want a linear trend."""
    if trend == "auto":
        trending = estimate_vector(changes, "ct", exponents)
        if abs(trending.trend_ratio) > _PLAIN_TREND:
            return trending, "ct"
        trend = "c"
    return estimate_vector(changes, trend, exponents), trend
