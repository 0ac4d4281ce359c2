"""How clearly a combination reverts, beyond what its series explain without being cointegrated.

A gap also seems to revert when one of its series does, is noisy, or echoes another some dates later. Lags absorb
little of that in samples of the usual length, so each is held against the gap.
"""

import numpy as np

from hurstwatch.base.arrays import Floats, Ints
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.unit_root import convert_ratio, fit_unit_roots

_OWN_SHARE, _LOOSE_SHARE = 0.4, 2.0
"""So much of a single series' largest likelihood ratio is taken off the gap's, and so much more for a loose fit."""

_MARGIN = 1.2
"""A gap counts only if its likelihood ratio is so many times that of each of its series."""

_SHORT, _DATES_PER_LAG = 200, 125
"""Beyond 200 dates, every 125 add one to the fewest lags allowed. BIC takes too few for long memory."""

_NOISE, _NOISE_BY_CHANCE = 0.9, 1.2
"""The discount on a loose fit for each standard error of negative autocorrelation beyond chance."""

_LEAD, _LEAD_BY_CHANCE, _LONGEST_LEAD = 0.8, 3.0, 36
"""The same for each standard error by which one series leads another, by up to so many dates."""

_APART, _TOGETHER, _LONG = 0.6, 0.4, 800
"""The same for series that share no shocks. It ends at this correlation, and grows up to this length of sample."""


def select_sets(grams: Floats, sets: Ints) -> Floats:
    """Each set's block of a matrix, or of a stack of matrices."""
    return grams[..., sets[:, :, None], sets[:, None, :]]


def _measure_leads(values: Floats) -> Floats:
    """Series × series: the largest cross-correlation at any lag, in standard errors, after an AR(1) of each."""
    shocks = values[1:] - values[:-1] * (values[1:] * values[:-1]).mean(axis=0)
    shocks /= shocks.std(axis=0)
    lags = range(1, min(_LONGEST_LEAD, len(shocks) // 10) + 1)
    leads = np.max([np.abs(shocks[lag:].T @ shocks[:-lag]) for lag in lags], axis=0) / np.sqrt(len(shocks))
    np.fill_diagonal(leads, 0)
    return np.asarray(leads)


class Contrast:
    """The statistic of a combination: its likelihood ratio against a unit root, less a share of its series' own.

    Args:
        caution: at least 1. It scales the discount on loose fits.
    """

    def __init__(self, changes: Changes, caution: float) -> None:
        values, levels = changes.values, changes.cumulate("ct")
        n, p = values.shape
        self.n, self.gram, self.own = n, levels.T @ levels, fit_unit_roots(levels, "ct")[0]
        noise = -(values[1:] * values[:-1]).sum(axis=0) / np.sqrt(n)
        self.noise = caution * _NOISE * np.maximum(noise - _NOISE_BY_CHANCE, 0)
        self.leads = _LEAD * np.maximum(_measure_leads(values) - _LEAD_BY_CHANCE, 0)
        shared = np.abs(values.T @ values / n - np.eye(p))
        self.apart = _APART * (caution - 1) * min(n / _LONG, 1) * np.maximum(1 - shared / _TOGETHER, 0)

    def _measure_looseness(self, sets: Ints, vectors: Floats) -> Floats:
        """The gap's variance over that of its largest term, both detrended, and at most 1. It is about 1 − R²."""
        largest = (vectors**2 * self.gram.diagonal()[sets]).max(axis=1)
        gaps = np.einsum("si,sij,sj->s", vectors, select_sets(self.gram, sets), vectors)
        return np.asarray(np.minimum(gaps / largest, 1))

    def discount(self, sets: Ints, vectors: Floats) -> Floats:
        """A factor up to 1 for each combination. What passes for reversion is only a small part of a tight fit."""
        looseness = self._measure_looseness(sets, vectors)
        delays = select_sets(self.leads, sets).max(axis=(1, 2)) + select_sets(self.apart, sets).min(axis=(1, 2))
        return np.asarray(np.exp(-self.noise[sets].max(axis=1) * looseness**2 - delays * looseness))

    def measure_data(self, levels: Floats, trend: str, sets: Ints, vectors: Floats) -> Floats:
        """For each set, with lags by BIC, and with safeguards that only lower it and that the draws do not get."""
        ratios, bic = fit_unit_roots((levels[:, sets] * vectors).sum(axis=2), trend)
        fewest = min((self.n - _SHORT) // _DATES_PER_LAG, bic.shape[1] - 1)
        chosen = np.arange(len(sets)), np.maximum(bic.argmin(axis=1), fewest)
        ratio, own = ratios[chosen], self.own[sets].max(axis=1)[chosen]
        share = _OWN_SHARE + _LOOSE_SHARE * self._measure_looseness(sets, vectors) ** 4
        contrast = ratio - share * own
        kept = self.discount(sets, vectors) * (ratio > _MARGIN * own)
        return np.asarray(np.minimum(contrast, contrast * kept))

    def measure_draws(self, ratios: Floats, detrended: Floats, sets: Ints) -> Floats:
        """Draw × set, from their likelihood ratios and the detrended Gram matrices. Draws need no lags."""
        own = convert_ratio(self.n / detrended.diagonal(axis1=1, axis2=2), self.n, "ct")
        return np.asarray(ratios - _OWN_SHARE * own[:, sets].max(axis=2))
