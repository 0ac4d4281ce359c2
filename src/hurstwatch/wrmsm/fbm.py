"""Exact simulation of fractional Brownian motion, and of mixed panels of it."""

from functools import lru_cache
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError

Mixing = Literal["none", "orthogonal", "random"]
Noise = Literal["gaussian", "student", "volatility", "shock"]
Seed = int | np.random.Generator | None


@lru_cache(maxsize=64)
def _circulant_root(n: int, hurst: float) -> Floats:
    """Square roots of the eigenvalues of the 2n-circulant that embeds fGn's covariance."""
    lag = np.arange(n + 1.0)
    covariance = ((lag + 1) ** (2 * hurst) - 2 * lag ** (2 * hurst) + np.abs(lag - 1) ** (2 * hurst)) / 2
    return np.asarray(np.sqrt(np.maximum(fft.dct(covariance, type=1), 0)))


def _colour(white: Floats, hurst: Floats) -> Floats:
    """Turn rows of 2n uncorrelated values into n values with exactly fGn's covariance, a column each."""
    n = white.shape[1] // 2
    roots = np.array([_circulant_root(n, float(h)) for h in hurst])
    return np.ascontiguousarray(fft.irfft(fft.rfft(white) * roots)[:, :n].T)


def _check_exponents(n: int, hurst: ArrayLike) -> Floats:
    exponents = np.atleast_1d(np.asarray(hurst, dtype=float))
    if n < 2 or exponents.ndim != 1 or not exponents.size or not np.all((exponents > 0) & (exponents < 1)):
        raise EstimationError("fBm needs n ≥ 2 and a list of Hurst exponents strictly between 0 and 1.")
    return exponents


def simulate_fbm(n: int, hurst: ArrayLike, seed: Seed = None) -> Floats:
    """Independent standard fBms at times 1..n, by circulant embedding: time × series, a column an exponent.

    The covariance is exactly (s^2H + t^2H − |t − s|^2H) / 2.
    """
    return simulate_panel(n, hurst, mixing="none", seed=seed)


def simulate_panel(
    n: int, hurst: ArrayLike, *, mixing: Mixing = "random", noise: Noise = "gaussian", seed: Seed = None
) -> Floats:
    """Independent fBms, disturbed and then mixed by a random matrix: time × series.

    Args:
        mixing: a uniformly drawn orthogonal matrix, one of independent standard normals, or none.
        noise: `student` drives each series by t(4) innovations. `volatility` multiplies all changes by one
            log-normal AR(1) path (coefficient 0.98, deviation 0.5). `shock` multiplies the changes of five
            consecutive months, at a random date, by 12.
    """
    exponents = _check_exponents(n, hurst)
    if mixing not in get_args(Mixing) or noise not in get_args(Noise):
        raise EstimationError(f"Choose mixing from {get_args(Mixing)} and noise from {get_args(Noise)}.")
    rng = np.random.default_rng(seed)
    p = len(exponents)
    shape = (p, 2 * n)
    white = rng.standard_t(4, shape) / np.sqrt(2) if noise == "student" else rng.standard_normal(shape)
    changes = _colour(white, exponents)
    if noise == "volatility":
        log_volatility = 0.5 * rng.standard_normal(n)
        for t in range(1, n):
            log_volatility[t] = 0.98 * log_volatility[t - 1] + np.sqrt(1 - 0.98**2) * log_volatility[t]
        changes *= np.exp(log_volatility)[:, None]
    if noise == "shock":
        start = rng.integers(max(n - 4, 1))
        changes[start : start + 5] *= 12
    levels = np.cumsum(changes, axis=0)
    if mixing == "none":
        return levels
    matrix = rng.standard_normal((p, p))
    if mixing == "orthogonal":
        q, r = np.linalg.qr(matrix)
        matrix = q * np.sign(np.diag(r))
    return levels @ matrix.T
