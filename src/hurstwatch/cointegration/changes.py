"""A panel's first differences, made fit to compare: no drift, no seasons, no era that drowns the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from hurstwatch.base.arrays import Floats

_ERAS, _LEAST_ERA = 14, 12
"""Volatility is smoothed over n / 14 dates, and at least 12. Weights that move faster would keep a stationary error's
changes from cancelling."""


@dataclass(frozen=True, eq=False)
class Changes:
    """First differences, each date divided by the panel's volatility and each series by its `units`.

    Attributes:
        values: date × series, with variance 1, and without drift or seasons.
        drift: what a drift of 1 looks like after the weighting, which is each date's weight.
        slopes, means: each series' drift and its mean level, on the scale of `values`.
    """

    values: Floats
    units: Floats
    drift: Floats
    slopes: Floats
    means: Floats
    seasons: int

    @cached_property
    def _paths(self) -> Floats:
        steps = np.column_stack([self.values + np.outer(self.drift, self.slopes), self.drift])
        paths = np.vstack([np.zeros(steps.shape[1]), steps.cumsum(axis=0)])
        return np.asarray(paths - paths.mean(axis=0))

    def cumulate(self, trend: str) -> Floats:
        """Date × series: the weighted levels, less their least-squares fit on the deterministic terms."""
        levels, line = self._paths[:, :-1], self._paths[:, -1]
        if trend == "ct":
            return np.asarray(levels - np.outer(line, line @ levels / (line @ line)))
        return levels + self.means if trend == "n" else levels


def _measure_sizes(values: Floats) -> Floats:
    """Each row's squared Mahalanobis distance from zero, over the number of columns."""
    whitened = values @ np.linalg.inv(np.linalg.cholesky(values.T @ values / len(values))).T
    return np.asarray((whitened**2).mean(axis=1))


def remove_seasons(changes: Floats, weights: Floats, seasons: int) -> Floats:
    """The residuals of a weighted regression on seasonal dummies. With one season, that is on a constant."""
    season = np.arange(len(changes)) % seasons
    dummies = (season == np.arange(seasons)[:, None]) * weights
    return np.asarray(changes - (dummies @ changes / dummies.sum(axis=1, keepdims=True))[season])


def smooth_variance(squares: Floats) -> Floats:
    """A Gaussian kernel's mean of squares along the dates, never under a hundredth of its own average."""
    width = max(len(squares) / _ERAS, _LEAST_ERA)
    damping = np.exp(-((np.pi * width * np.arange(len(squares)) / len(squares)) ** 2) / 2)
    smooth = fft.idct(fft.dct(squares.T) * damping).T
    return np.asarray(np.maximum(smooth, smooth.mean(axis=0) / 100))


def prepare_changes(levels: Floats, seasons: int) -> Changes:
    raw = np.diff(levels, axis=0)
    spread = raw.std(axis=0)
    raw = raw / spread
    variance = np.ones(len(raw))
    values = remove_seasons(raw, variance, seasons)
    for _ in range(2):
        variance = variance * smooth_variance(_measure_sizes(values))
        values = remove_seasons(raw, 1 / variance, seasons) / np.sqrt(variance)[:, None]
    scale, drift = np.sqrt((values**2).mean(axis=0)), variance**-0.5
    fitted = raw - values / drift[:, None]
    slopes = fitted[:seasons].mean(axis=0) / scale
    means = levels.mean(axis=0) * drift.mean() / (spread * scale)
    return Changes(values / scale, spread * scale, drift, slopes, means, seasons)
