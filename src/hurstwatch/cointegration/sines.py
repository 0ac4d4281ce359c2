"""The low-frequency sine transform of first differences, which is the cosine transform of their levels."""

from functools import lru_cache

import numpy as np

from hurstwatch.base.arrays import Floats


def list_frequencies(n: int, count: int) -> Floats:
    return np.pi * np.arange(1, count + 1) / (n + 1)


@lru_cache(maxsize=2)
def _tabulate(n: int, count: int) -> tuple[Floats, Floats]:
    angles = np.outer(list_frequencies(n, count), np.arange(1, n + 1))
    return np.sin(angles) * np.sqrt(2 / (n + 1)), np.cos(angles) * np.sqrt(2 / (n + 1))


def list_sines(n: int, count: int) -> tuple[Floats, Floats]:
    """The `count` slowest orthonormal sines, and their cosines: frequency × date.

    The sines vanish at both ends, so the first and last value of a stationary error do not leak into them.
    """
    sines, cosines = _tabulate(n, max(count, min(n, 320)))
    return sines[:count], cosines[:count]
