"""The low-frequency test's null model: a panel like the user's with no cointegration, and wild draws from it."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.bootstrap import Signs
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.dynamics import Response, find_root, fit_dynamics
from hurstwatch.cointegration.sines import list_frequencies, list_sines

_CORNER, _DECAY = 10.0, 2.7
"""Sines up to the corner count about alike. Beyond it, a sine's share falls as its number to the power −decay."""

_DATES_PER_SINE = 20
"""In a short sample the corner is n / 20, or it would reach into the short run."""

_SPARE_SINES = 48
"""How many more sines than series are used."""

_BENDS = np.array([0, 1, 2, 3, 4.5, 7, 10, 15, 25, 50])
"""Candidates for the sine below which a series has extra power."""

_STRAIGHT_ODDS = 100.0
"""The prior odds of no extra power against each of the other candidates."""

_FLOATS_AT_ONCE = 2**17


@dataclass(frozen=True, eq=False)
class Null:
    """The data's low-frequency transforms, and the model that they are held against.

    Attributes:
        observed: sine × series, the data's weighted coefficients.
        residuals: date × series.
        response: sine × series × shock, weighted like `observed`.
        drift: the unit vector along which a drift would move the coefficients. It is projected out.
    """

    observed: Floats
    residuals: Floats
    response: Response
    drift: Floats

    def draw(self, signs: Signs) -> Floats:
        """Draw × sine × series: the coefficients when each date's residuals are multiplied by that date's sign.

        They are linear in the signs, so all draws are one matrix product, and none is run through a filter.
        """
        (n, p), count = self.residuals.shape, len(self.response)
        sines, cosines = (table.astype(np.float32)[:, None, :] for table in list_sines(n, count))
        shocks = self.residuals.T.astype(np.float32, order="C")
        real, imaginary = self.response.real.astype(np.float32), self.response.imag.astype(np.float32)
        drawn = np.empty((len(signs), count, p))
        step = max(_FLOATS_AT_ONCE // (n * p), 4)
        for band in (slice(first, first + step) for first in range(0, count, step)):
            effects = (real[band] @ shocks) * sines[band] - (imaginary[band] @ shocks) * cosines[band]
            drawn[:, band] = (signs @ effects.reshape(-1, n).T).reshape(len(signs), -1, p)
        return np.asarray((np.eye(count) - np.outer(self.drift, self.drift)) @ drawn)


def _bend(response: Response, shocks: Floats, coefficients: Floats, weights: Floats) -> Response:
    """Shift each series' power to its slowest sines as far as the data's is: long memory, or a trend that bends.

    A few sines then decide everything, and chance likenesses are as common in the draws as in such data. The gains
    act on decorrelated series and keep their total power, so they neither make nor break a tie.
    """
    spectra = (response @ shocks @ response.conj().mT).real
    colour = find_root(np.tensordot(weights**2, spectra, 1))
    whiten = np.linalg.inv(colour)
    power = ((whiten @ spectra) * whiten).sum(axis=2)
    ratios = ((coefficients @ whiten.T) ** 2 / power)[1:]  # the first sine is lost to the drift

    shapes = 1 + (_BENDS[:, None] / np.maximum(np.arange(1, len(weights) + 1), 2)) ** 2
    deviance = len(ratios) * np.log(1 / shapes[:, 1:] @ ratios) + np.log(shapes[:, 1:]).sum(axis=1, keepdims=True)
    odds = np.exp((deviance.min(axis=0) - deviance) / 2)
    odds[0] *= _STRAIGHT_ODDS
    gains = np.exp(np.log(shapes).T @ (odds / odds.sum(axis=0)))
    gains /= weights**2 @ (gains * power) / (weights**2 @ power)
    return np.asarray((colour * np.sqrt(gains)[:, None, :]) @ whiten @ response)


def _weigh_sines(n: int, p: int) -> Floats:
    numbers = np.arange(1, min(p + _SPARE_SINES, max(n // 2, p + 8)) + 1)
    return np.asarray((1 + (numbers / min(_CORNER, n / _DATES_PER_SINE)) ** 2) ** (-_DECAY / 4))


def sum_excluded_terms(changes: Changes, trend: str) -> Floats:
    """The Gram matrix of the drifts and mean levels that a relation with this trend has to cancel.

    The transforms are free of both. Data and draws get the same back, so the test is conditional on them.
    """
    n, p = changes.values.shape
    weights = _weigh_sines(n, p)
    drift = np.linalg.norm(weights * (list_sines(n, len(weights))[0] @ changes.drift)) * changes.slopes
    mean = np.pi / np.sqrt(n + 1) * changes.means  # as if it were the first cosine
    terms = np.reshape({"n": [drift, mean], "c": [drift]}.get(trend, []), (-1, p))
    return np.asarray(terms.T @ terms)


def fit_null(changes: Changes) -> Null:
    n, p = changes.values.shape
    weights = _weigh_sines(n, p)
    count = len(weights)
    sines = list_sines(n, count)[0]
    drift = weights * (sines @ changes.drift)
    drift /= np.linalg.norm(drift)
    observed = weights[:, None] * (sines @ changes.values)
    observed -= np.outer(drift, drift @ observed)
    residuals, response = fit_dynamics(changes.values, list_frequencies(n, count))
    response = _bend(response, residuals.T @ residuals / n, observed / weights[:, None], weights)
    return Null(observed, residuals, response * weights[:, None, None], drift)
