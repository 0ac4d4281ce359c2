"""Simulated panels whose cointegration is known: many that only look tied, and some that are."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import signal

from hurstwatch.base.arrays import Floats

Weights = dict[int, float]
"""A relation: its columns, and their weights."""


@dataclass(frozen=True, eq=False)
class Sample:
    """A panel, and its relations where these are the only way to name them."""

    levels: Floats
    relations: tuple[Weights, ...] = ()


def _shock(rng: Generator, n: int, p: int) -> Floats:
    """Shocks of variance 1 with one common factor, whose loadings lie between 0.3 and 0.9."""
    loadings = rng.uniform(0.3, 0.9, p)
    return np.asarray(loadings * rng.standard_normal((n, 1)) + np.sqrt(1 - loadings**2) * rng.standard_normal((n, p)))


def _walk(changes: Floats) -> Floats:
    return np.cumsum(changes, axis=0)


def autoregress(shocks: Floats, roots: Floats | float) -> Floats:
    own = np.broadcast_to(roots, shocks.shape[1])
    return np.column_stack([signal.lfilter([1], [1, -root], x) for x, root in zip(shocks.T, own, strict=True)])


def integrate(shocks: Floats, memory: Floats | float) -> Floats:
    """(1 − L)^−d of each column, from a start at rest."""
    n, p = shocks.shape
    lags = np.arange(1.0, n)[:, None]
    kernels = np.vstack([np.ones(p), np.cumprod((lags - 1 + memory * np.ones(p)) / lags, axis=0)])
    return np.asarray(signal.fftconvolve(shocks, kernels, axes=0)[:n])


def mix_walks(rng: Generator, n: int, p: int) -> Sample:
    return Sample(_walk(rng.standard_normal((n, p))) @ rng.standard_normal((p, p)))


def give_own_dynamics(rng: Generator, n: int, p: int) -> Sample:
    return Sample(_walk(autoregress(_shock(rng, n, p), rng.uniform(-0.3, 0.7, p))))


def give_own_memory(rng: Generator, n: int, p: int) -> Sample:
    return Sample(integrate(_shock(rng, n, p), rng.uniform(0.7, 1.4, p)))


def add_turbulence(rng: Generator, n: int, p: int) -> Sample:
    changes = _shock(rng, n, p)
    for length, factor in ((n // 7, 4), (4, 10)):
        start = rng.integers(n - length)
        changes[start : start + length] *= factor
    return Sample(_walk(changes + rng.normal(0, 0.2, p)))


def include_stationary(rng: Generator, n: int, p: int) -> Sample:
    shocks = _shock(rng, n, p)
    return Sample(np.hstack([autoregress(shocks[:, :1], rng.uniform(0, 0.9)), _walk(shocks[:, 1:])]))


def fatten_tails(rng: Generator, n: int, p: int) -> Sample:
    return Sample(_walk(_shock(rng, n, p) / np.sqrt(rng.chisquare(3, (n, 1)))))


def add_seasons(rng: Generator, n: int, p: int) -> Sample:
    fixed = rng.normal(0, 2, (12, p))[np.arange(n) % 12]
    moving = signal.lfilter([1], [1, *[0] * 11, -0.9], rng.normal(0, 0.25, (n, p)), axis=0)
    return Sample(_walk(_shock(rng, n, p)) + fixed + moving)


def add_noise(rng: Generator, n: int, p: int) -> Sample:
    return Sample(_walk(_shock(rng, n, p)) + rng.uniform(0.5, 2, p) * rng.standard_normal((n, p)))


def break_trends(rng: Generator, n: int, p: int) -> Sample:
    is_after = np.arange(n)[:, None] > rng.uniform(0.15, 0.85, p) * n
    return Sample(_walk(_shock(rng, n, p) + np.where(is_after, rng.normal(0, 0.3, p), rng.normal(0, 0.3, p))))


def delay_factor(rng: Generator, n: int, p: int) -> Sample:
    roots = rng.uniform(0, 0.9, p)
    responses = autoregress(np.tile(rng.standard_normal((n, 1)), p), roots) * np.sqrt(1 - roots**2)
    return Sample(_walk(rng.uniform(0.3, 0.9, p) * responses + rng.standard_normal((n, p))))


def cluster_volatility(rng: Generator, n: int, p: int) -> Sample:
    volatility = np.exp(autoregress(rng.normal(0, 0.15, (n, p)), 0.97))
    return Sample(_walk(autoregress(volatility * _shock(rng, n, p), 0.3) + rng.uniform(0, 0.5, p)))


def rotate(real: Floats, rng: Generator, n: int, p: int) -> Sample:
    """Choose real series, and roll each one's changes in time by an amount of its own."""
    changes = np.diff(real, axis=0)[-n:, rng.choice(real.shape[1], p, replace=False)]
    return Sample(_walk(np.column_stack([np.roll(column, rng.integers(n)) for column in changes.T])))


Error = Callable[[Floats], Floats]


def plant(sizes: tuple[int, ...], error: Error, rng: Generator, n: int, p: int) -> Sample:
    """Independent walks; in a group of each size, one is replaced by a combination of the others plus an error."""
    levels, free, relations = _walk(rng.standard_normal((n, p))), rng.permutation(p).tolist(), []
    for size in sizes:
        tied, *partners = (free.pop() for _ in range(size))
        slopes = rng.uniform(0.7, 1.5, size - 1)
        levels[:, tied] = levels[:, partners] @ slopes + error(rng.standard_normal((n, 1)))[:, 0]
        relations.append({tied: 1.0} | dict(zip(partners, (-slopes).tolist(), strict=True)))
    return Sample(levels, tuple(relations))


def tie_shocked(error: Error, rng: Generator, n: int, p: int) -> Sample:
    """Walks with correlated shocks. The second is replaced by the first plus an error, driven by its own shocks."""
    shocks = _shock(rng, n, p)
    levels = _walk(shocks)
    levels[:, 1] = levels[:, 0] + error(shocks[:, 1:2])[:, 0]
    return Sample(levels, ({1: 1.0, 0: -1.0},))


def share_trends(error: Error, rng: Generator, n: int, p: int) -> Sample:
    """A random rotation of p/2 errors and as many walks."""
    shocks = rng.standard_normal((n, p))
    hidden = np.hstack([error(shocks[:, : p // 2]), _walk(shocks[:, p // 2 :])])
    return Sample(hidden @ np.linalg.qr(rng.standard_normal((p, p)))[0])


@dataclass(frozen=True)
class Scenario:
    """A kind of panel.

    Attributes:
        sizes: the number of series in each planted relation. None: half as many relations as series.
    """

    description: str
    simulate: Callable[[Generator, int, int], Sample]
    sizes: tuple[int, ...] | None = ()


def _planted(description: str, sizes: tuple[int, ...], error: Error) -> Scenario:
    return Scenario(description, partial(plant, sizes, error), sizes)


def _pair(root: float) -> Scenario:
    return _planted(f"one pair with AR({root}) errors among free walks", (2,), partial(autoregress, roots=root))


def _correlated_pair(root: float) -> Scenario:
    description = f"one pair with AR({root}) errors among walks, all with correlated shocks"
    return Scenario(description, partial(tie_shocked, partial(autoregress, roots=root)), (2,))


_FRACTIONAL, _FAST = partial(integrate, memory=0.4), partial(autoregress, roots=0.8)

UNTIED = {
    "mixed": Scenario("random walks, mixed by a matrix of normals", mix_walks),
    "own-dynamics": Scenario("correlated shocks, each series its own AR(1) from −0.3 to 0.7", give_own_dynamics),
    "own-memory": Scenario("correlated shocks, each series its own d from 0.7 to 1.4", give_own_memory),
    "turbulent": Scenario("drifts, a seventh of the dates 4 times as volatile, and four 10 times", add_turbulence),
    "one-stationary": Scenario("one AR(1) series among walks, with correlated shocks", include_stationary),
    "heavy-tails": Scenario("walks with multivariate t(3) shocks", fatten_tails),
    "seasons": Scenario("correlated walks plus fixed and moving seasons", add_seasons),
    "noise": Scenario("correlated walks plus measurement noise of 0.5 to 2 times their shocks", add_noise),
    "trend-breaks": Scenario("correlated walks whose drifts change at dates of their own", break_trends),
    "delayed": Scenario("a common factor reaches each series with its own delay, AR(0) to AR(0.9)", delay_factor),
    "own-volatility": Scenario("drifting walks, each with its own stochastic volatility", cluster_volatility),
}

TIED = {
    **{f"pair-ar{root}": _pair(root) for root in (0.5, 0.7, 0.85, 0.9, 0.95)},
    **{f"correlated-ar{root}": _correlated_pair(root) for root in (0.5, 0.7, 0.85, 0.95)},
    "pair-d0.6": _planted("one pair with errors of d = 0.6 among free walks", (2,), partial(integrate, memory=0.6)),
    "three-pairs": _planted("three pairs with errors of d = 0.4", (2, 2, 2), _FRACTIONAL),
    "triple": _planted("one relation of three series with errors of d = 0.4", (3,), _FRACTIONAL),
    "half-d0.4": Scenario("half as many trends as series, errors of d = 0.4", partial(share_trends, _FRACTIONAL), None),
    "half-ar0.8": Scenario("half as many trends as series, AR(0.8) errors", partial(share_trends, _FAST), None),
}
