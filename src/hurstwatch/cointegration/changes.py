"""A panel's changes, made fit to compare: no drift, no seasons, no era that drowns the others."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from hurstwatch.base.arrays import Floats

_ERAS = 14
"""Volatility is smoothed over n / 14 dates. Weights that move faster would keep an error's changes from cancelling."""

_LEAST_ERA = 12


@dataclass(frozen=True, eq=False)
class Changes:
    """First differences, each date divided by the panel's volatility and each series by its `units`.

    Attributes:
        values: date × series, with variance 1.
        drift: what a constant drift looks like after the weighting.
        sizes: each date's squared Mahalanobis size that the weighting has left, about 1 on average.
    """

    values: Floats
    units: Floats
    drift: Floats
    sizes: Floats


@lru_cache(maxsize=2)
def _tabulate_waves(n: int, count: int) -> tuple[Floats, Floats]:
    angles = np.outer(list_frequencies(n, count), np.arange(1, n + 1))
    return np.sin(angles) * np.sqrt(2 / (n + 1)), np.cos(angles) * np.sqrt(2 / (n + 1))


def list_frequencies(n: int, count: int) -> Floats:
    return np.pi * np.arange(1, count + 1) / (n + 1)


def list_waves(n: int, count: int) -> tuple[Floats, Floats]:
    """The `count` slowest orthonormal sines, and their cosines: frequency × date.

    The sines vanish at both ends, so the first and last value of a stationary error do not leak into them.
    """
    sines, cosines = _tabulate_waves(n, max(count, min(n // 2, 320)))
    return sines[:count], cosines[:count]


def _measure_sizes(values: Floats) -> Floats:
    """Each row's squared Mahalanobis distance from zero, over the number of columns."""
    whitened = values @ np.linalg.inv(np.linalg.cholesky(values.T @ values / len(values))).T
    return np.asarray((whitened**2).mean(axis=1))


def remove_seasons(changes: Floats, weights: Floats) -> Floats:
    """Subtract each calendar month's mean. That covers quarters too, and is all but harmless without seasons."""
    n, p = changes.shape
    period = 12 if n >= 96 + p else 4
    months = (np.arange(n) % period == np.arange(period)[:, None]) * weights
    means = months @ changes / months.sum(axis=1, keepdims=True)
    return np.asarray(changes - means[np.arange(n) % period])


def smooth_variance(squares: Floats) -> Floats:
    """A slowly moving mean of squares along the dates, never under a hundredth of its own average."""
    width = max(len(squares) / _ERAS, _LEAST_ERA)
    damping = np.exp(-((np.pi * width * np.arange(len(squares)) / len(squares)) ** 2) / 2)  # of a Gaussian kernel
    smooth = fft.idct(fft.dct(squares.T) * damping).T
    return np.asarray(np.maximum(smooth, smooth.mean(axis=0) / 100))


def prepare_changes(levels: Floats) -> Changes:
    raw = np.diff(levels, axis=0)
    spread = raw.std(axis=0)
    raw = (raw - raw.mean(axis=0)) / spread
    variance = np.ones(len(raw))
    values = remove_seasons(raw, variance)
    for _ in range(2):
        variance = variance * smooth_variance(_measure_sizes(values))
        values = remove_seasons(raw, 1 / variance) / np.sqrt(variance)[:, None]
    scale = np.sqrt((values**2).mean(axis=0))
    return Changes(values / scale, spread * scale, variance**-0.5, _measure_sizes(values))
