"""Whittle likelihood ratios for many pairs at once: is a pair better described by a gap that comes back?

A row is one pair, and a column one of the slowest sines. Each spectrum is the best of a fixed list of shapes, so a
fit is one matrix product, and no draws are needed.
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.sines import list_frequencies

_SINES_PER_DATE, _FEWEST_SINES, _MOST_SINES = 0.16, 80, 128
"""There are 0.16 n sines, from 80 to 128, and at most n / 3. Tuned: with more, measurement noise passes for a tie."""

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

_PRICE_OF_SHOCKS = 9.0
"""Added to the deviance of a gap that shares its trend's shocks. Tuned with the scores."""

_RIDGE = 0.02
"""Shrinks the gap's response to the trend's shocks, which under some shapes is all but the trend itself. A choice."""

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Waves:
    """Row × frequency: the sine and the cosine transform of changes."""

    sines: Floats
    cosines: Floats


@dataclass(frozen=True, eq=False)
class _Series:
    """A row's waves, and its own best shape.

    Attributes:
        sums: row × shape: the sum of its squared sines, each over the shape's spectrum.
        white: its sines over the best shape.
        shocks: the same, without the delay that comes with that shape (its minimum phase).
    """

    sines: Floats
    sums: Floats
    white: Floats
    shocks: Waves


@dataclass(frozen=True, eq=False)
class _Gaps:
    """What the best gap that comes back, and the best that wanders, leave of a series' own sum of squares."""

    staying: Floats
    loose: Floats
    slopes: Floats


@dataclass(frozen=True, eq=False)
class Ratios:
    """For each pair, twice the log likelihood ratio of "a series, and a gap that comes back" against three rivals.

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
        count = min(n // 3, max(round(_SINES_PER_DATE * n), _FEWEST_SINES), _MOST_SINES)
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
        along, across = np.cos(phases), np.sin(phases)
        self._in_phase, self._quadrature = self._gains * along, self._gains * across
        self._turned_squares = np.hstack([along**2, -2 * along * across, across**2])

    def take_sines(self, changes: Floats, drift: Floats, count: int = _MOST_SINES) -> Floats:
        """Less the multiple of `drift` that clears the first sine. Leading axes of `changes` are kept."""
        own, line = changes @ self._sines[:count].T, drift @ self._sines[:count].T
        return np.asarray(own[..., 1:] - own[..., :1] * (line[..., 1:] / line[..., :1]))

    def transform(self, changes: Floats, weights: Floats) -> tuple[Waves, Waves]:
        """From 2 × pair × date, and each pair's weights of the dates."""
        weighted = changes * weights
        sines, cosines = self.take_sines(weighted, weights), weighted @ self._cosines.T
        return Waves(sines[0], cosines[0]), Waves(sines[1], cosines[1])

    def _fit_own(self, waves: Waves) -> _Series:
        sines, cosines = waves.sines, waves.cosines
        sums = sines**2 @ self._precisions.T
        shapes = sums.argmin(axis=1)
        along, across = self._in_phase[shapes], self._quadrature[shapes]
        shocks = Waves(sines * along + cosines * across, cosines * along - sines * across)
        return _Series(sines, sums, sines * self._gains[shapes], shocks)

    def _regress(self, yy: Floats, xx: Floats, xy: Floats, yz: Floats, xz: Floats, zz: Floats) -> tuple[Floats, Floats]:
        """y on x, and on z if that is worth its price, from their sums: the squares that are left, and x's slope."""
        zz = (1 + _RIDGE) * zz
        shared = xy - xz * yz / zz
        slopes = shared / (xx - xz**2 / zz)
        with_z, without = (yy - yz**2 / zz - slopes * shared) * np.exp(_PRICE_OF_SHOCKS / self.count), yy - xy**2 / xx
        return np.maximum(np.minimum(with_z, without), _ROUNDING * yy), np.where(with_z < without, slopes, xy / xx)

    def _fit_gaps(self, follower: _Series, leader: _Series) -> _Gaps:
        """Regress the follower on the leader by GLS, under each shape of the gap.

        The gap may share the leader's shocks, so these, filtered by its shape, are a second regressor. A wandering gap
        is offered the best such response too, or a mere delay would count against it.
        """
        rows, sines, cosines = np.arange(len(leader.sines)), leader.shocks.sines, leader.shocks.cosines
        products = (follower.sines * leader.sines) @ self._precisions.T
        squares = np.hstack([sines**2, sines * cosines, cosines**2]) @ self._turned_squares.T
        on_follower, on_leader = (
            (own.sines * sines) @ self._in_phase.T - (own.sines * cosines) @ self._quadrature.T
            for own in (follower, leader)
        )
        left, slopes = self._regress(follower.sums, leader.sums, products, on_follower, on_leader, squares)
        best = np.where(_STAYS, left, np.inf).argmin(axis=1)

        response = (sines * self._in_phase[best] - cosines * self._quadrature[best]) / self._precisions[best]
        on_response = [(other * response) @ self._precisions.T for other in (follower.sines, leader.sines, response)]
        loose = np.minimum(left, self._regress(follower.sums, leader.sums, products, *on_response)[0])
        own = follower.sums.min(axis=1)
        return _Gaps(left[rows, best] / own, loose[:, _WANDERS].min(axis=1) / own, slopes[rows, best])

    def compare(self, first: Waves, second: Waves) -> Ratios:
        """The ratios of each pair of rows. Either series may lead, and the likelier way counts."""
        x, y = self._fit_own(first), self._fit_own(second)
        shared = correlate_rows(x.white, y.white)
        coherence = np.maximum(shared, correlate_rows(x.shocks.sines, y.shocks.sines))
        on_x, on_y = self._fit_gaps(y, x), self._fit_gaps(x, y)
        x_leads = on_x.staying < on_y.staying
        independent = -self.count * np.log(np.minimum(on_x.staying, on_y.staying))
        correlated = independent + self.count * np.log1p(-coherence)
        wandering = independent + self.count * np.log(np.where(x_leads, on_x.loose, on_y.loose))
        return Ratios(independent, correlated, wandering, shared, np.where(x_leads, -1 / on_x.slopes, -on_y.slopes))
