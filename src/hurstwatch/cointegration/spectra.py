"""Whittle likelihood ratios for many pairs at once: is a pair better described by a gap that comes back?

A row is one pair, and a column one of the slowest sines. Each spectrum is the best of a fixed list of shapes, so a
fit is one matrix product, and no draws are needed.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats, Ints
from hurstwatch.cointegration.sines import list_frequencies

_MOST_SINES, _LONG, _GROWTH = 128, 800, 0.4
"""There are 128 (n / 800)^0.4 sines, up to 128 and n / 3. Tuned: with more, measurement noise passes for a tie."""

_STRAIGHT = [(slope, slope, 1.0) for slope in np.arange(-8, 9) / 8]
_BENT = [
    (slow, fast, corner)
    for slow in np.arange(-4, 5) / 4
    for fast in np.arange(-2, 3) / 2
    for corner in (5, 12, 30, 70)
    if abs(slow - fast) > 0.3
]
_SLOW, _FAST, _CORNER = np.array(_STRAIGHT + _BENT).T
"""At sine k, a series' changes have the spectrum k^(2 slow) (1 + (k / corner)²)^(fast − slow), where slow = 1 − d."""

_PRICE_OF_BEND = 2.0
"""Added to the deviance of a bent shape, as by AIC."""

_STAYS, _WANDERS = _SLOW > 0, (_SLOW <= 0) & (_FAST <= 0)
"""The shapes of a gap that comes back, and of one with at least a random walk's memory at every frequency."""

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Waves:
    """Row × frequency: the sine and the cosine transform of changes."""

    sines: Floats
    cosines: Floats

    def less(self, slopes: Floats, other: Self) -> "Waves":
        return Waves(self.sines - slopes[:, None] * other.sines, self.cosines - slopes[:, None] * other.cosines)

    def where(self, is_kept: NDArray[np.bool_], other: Self) -> "Waves":
        kept = is_kept[:, None]
        return Waves(np.where(kept, self.sines, other.sines), np.where(kept, self.cosines, other.cosines))


@dataclass(frozen=True, eq=False)
class Ratios:
    """For each pair, twice the log likelihood ratio of "a series, and a gap that is steadier" against three rivals.

    Attributes:
        independent: two series that have nothing to do with each other.
        correlated: two series with spectra of their own and correlated shocks, so that their coherence is constant.
        wandering: a gap, with any weight, that has at least a random walk's memory.
        shared: the squared correlation of the shocks under `correlated`, with no allowance for delay.
        weights: of the second series in the gap, when the first has 1.
    """

    independent: Floats
    correlated: Floats
    wandering: Floats
    shared: Floats
    weights: Floats


def correlate_rows(first: Floats, second: Floats) -> Floats:
    """The squared correlation about zero of each row with its partner, kept under 1."""
    squares = np.vecdot(first, first) * np.vecdot(second, second)
    return np.asarray(np.vecdot(first, second) ** 2 / (squares * (1 + _ROUNDING) + np.finfo(float).tiny))


class Band:
    """The slow sines of n changes, and each shape's spectrum at them. The first sine is spent on the drift."""

    def __init__(self, n: int) -> None:
        count = min(n // 3, round(_MOST_SINES * min(n / _LONG, 1) ** _GROWTH))
        circle = np.pi * np.arange(2 * n + 2) / (n + 1)
        places = np.outer(np.arange(1, count + 1), np.arange(1, n + 1)) % len(circle)
        self._sines, self._cosines = np.sin(circle)[places], np.cos(circle)[places[1:]]
        self.count, numbers = count - 1, np.arange(2, count + 1)

        slow, fast, turns = _SLOW[:, None], _FAST[:, None], numbers / _CORNER[:, None]
        logs = 2 * slow * np.log(numbers) + (fast - slow) * np.log1p(turns**2)
        logs -= logs.mean(axis=1, keepdims=True)  # the deviance is then count × log(the weighted sum of squares)
        self._precisions = np.exp((slow != fast) * _PRICE_OF_BEND / self.count - logs)
        self._gains = np.sqrt(self._precisions)
        phases = slow * np.pi / 2 + (fast - slow) * np.arctan(turns) - fast * list_frequencies(n, count)[1:] / 2
        self._in_phase, self._quadrature = self._gains * np.cos(phases), self._gains * np.sin(phases)

    def take_sines(self, changes: Floats, drift: Floats, count: int = _MOST_SINES) -> Floats:
        """Less the multiple of `drift` that clears the first sine. Leading axes of `changes` are kept."""
        own, line = changes @ self._sines[:count].T, drift @ self._sines[:count].T
        return np.asarray(own[..., 1:] - own[..., :1] * (line[..., 1:] / line[..., :1]))

    def transform(self, changes: Floats, weights: Floats) -> tuple[Waves, Waves]:
        """From 2 × pair × date, and each pair's weights of the dates."""
        weighted = changes * weights
        sines, cosines = self.take_sines(weighted, weights), weighted @ self._cosines.T
        return Waves(sines[0], cosines[0]), Waves(sines[1], cosines[1])

    def _sum(self, first: Waves, second: Waves) -> Floats:
        """Pair × shape: the sum of products, each over the shape's spectrum."""
        return np.asarray((first.sines * second.sines) @ self._precisions.T)

    def _whiten(self, waves: Waves, shapes: Ints) -> Floats:
        return np.asarray(waves.sines * self._gains[shapes])

    def _find_shocks(self, waves: Waves, shapes: Ints) -> Floats:
        """Whiten, and undo the delay that comes with the shape (its minimum phase)."""
        return np.asarray(waves.sines * self._in_phase[shapes] + waves.cosines * self._quadrature[shapes])

    def compare(self, x: Waves, y: Waves) -> Ratios:
        """The ratios of each pair of rows. Either series may be the one that carries the trend."""
        rows = np.arange(len(x.sines))
        xx, yy, xy = self._sum(x, x), self._sum(y, y), self._sum(x, y)
        x_shape, y_shape, x_power, y_power = xx.argmin(axis=1), yy.argmin(axis=1), xx.min(axis=1), yy.min(axis=1)
        x_white, y_white = self._whiten(x, x_shape), self._whiten(y, y_shape)
        shared = correlate_rows(x_white, y_white)
        coherence = np.maximum(shared, correlate_rows(self._find_shocks(x, x_shape), self._find_shocks(y, y_shape)))

        # Regress by GLS under every shape, both ways, and keep the likelier way.
        determinants = np.maximum(xx * yy - xy**2, _ROUNDING * xx * yy)
        on_x, on_y = (np.where(_SLOW >= 0, determinants / own, np.inf) for own in (xx, yy))
        x_leads = on_x.min(axis=1) * x_power < on_y.min(axis=1) * y_power
        shape = np.where(x_leads, on_x.argmin(axis=1), on_y.argmin(axis=1))
        leader_sums = np.where(x_leads[:, None], xx, yy)
        slopes = xy[rows, shape] / leader_sums[rows, shape]
        gap = y.where(x_leads, x).less(slopes, x.where(x_leads, y))
        follower_power = np.where(x_leads, y_power, x_power)
        gap_sums = self._sum(gap, gap) + _ROUNDING * follower_power[:, None]
        feedback = correlate_rows(
            self._whiten(gap, gap_sums.argmin(axis=1)), np.where(x_leads[:, None], x_white, y_white)
        )

        independent = self.count * np.log(follower_power / gap_sums.min(axis=1))
        correlated = independent + self.count * (np.log1p(-coherence) - np.log1p(-feedback))
        loose = (determinants / leader_sums)[:, _WANDERS].min(axis=1)
        wandering = self.count * np.log(loose / gap_sums[:, _STAYS].min(axis=1))
        return Ratios(independent, correlated, wandering, shared, np.where(x_leads, -1 / slopes, -slopes))
