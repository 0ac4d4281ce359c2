"""Pairs of series with a given gap, for the monitor's tests."""

import numpy as np
from scipy.signal import lfilter

from hurstwatch.cointegration.monitor import monitor_relation

WEIGHTS = np.array([1.0, -1.0])


def simulate(seed, n, *ar, sizes=1.0):
    """An autoregressive gap and a common random walk. `sizes` scales the shocks of both."""
    shocks = np.random.default_rng(seed).normal(size=(2, n)) * sizes
    return lfilter([1], [1, *np.negative(ar)], shocks[0]), shocks[1].cumsum()


def pair(gap, walk):
    return np.column_stack([walk + gap, walk])


def watch(gap, walk, *settings, **options):
    return monitor_relation(pair(gap, walk), WEIGHTS, *settings, **options)


def shift(seed, n, start, end=None, size=6, ar=0.5):
    """A gap that lies so many of its standard deviations higher from `start` to `end`."""
    gap, walk = simulate(seed, n, ar)
    gap[start:end] += size / np.sqrt(1 - ar**2)
    return gap, walk
