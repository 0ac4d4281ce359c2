"""Series that start and end at dates of their own, and the dates that each pair of them shares."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, gcd

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hurstwatch.base.arrays import Floats, Ints
from hurstwatch.base.inputs import rescale
from hurstwatch.cointegration.changes import remove_seasons, smooth_variance
from hurstwatch.cointegration.preparation import MOST_ROWS

_WILD = 3.0
"""A change beyond so many of its era's standard deviations counts as only so many.

Tuned on rotated FRED-MD and turbulent walks: at 4, a crash within a turbulent era ties dozens of pairs.
"""

_CALM_FLOOR = 0.25
"""Added to a series' relative variance, so that a very calm era, as of rates at zero, cannot decide alone."""


def _find_spans(levels: Floats) -> Ints:
    """Series × 2: the first row of each one's longest unbroken run, the latest of equals, and the row after it."""
    spans = np.zeros((levels.shape[1], 2), np.intp)
    for column, known in enumerate(np.isfinite(levels.T)):
        if len(runs := np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)[::-1]):
            spans[column] = runs[np.diff(runs).argmax()]
    return spans


def group_by(keys: Ints) -> Iterator[Ints]:
    """The places of equal keys, or of equal rows of keys, in ascending order of the keys."""
    if len(keys):
        labels = keys if keys.ndim == 1 else np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        order = np.argsort(labels, kind="stable")
        yield from np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


@dataclass(frozen=True, eq=False)
class Ragged:
    """Levels (date × series) that count only within each series' span.

    Attributes:
        data_spans: series × 2: the data's first row in the span, and the row after it.
        factors: what the series were multiplied by, which is 1 unless their squares would overflow.
        step: every so many of the data's rows are kept. `seasons` are those that are left in them.
    """

    levels: Floats
    names: NDArray[np.object_]
    data_spans: Ints
    factors: Floats
    step: int = 1
    seasons: int = 1

    @cached_property
    def spans(self) -> Ints:
        """In the rows of `levels`."""
        return -(-self.data_spans // self.step)

    def thin(self, seasons: int) -> "Ragged":
        """With at most as many rows as the test of cointegration takes."""
        step = ceil(len(self.levels) / MOST_ROWS) or 1
        return replace(self, levels=self.levels[::step], step=step, seasons=seasons // gcd(seasons, step))

    def leave_out(self, names: Collection[str]) -> "Ragged":
        kept = np.array([name not in names for name in self.names])
        parts = self.levels[:, kept], self.names[kept], self.data_spans[kept], self.factors[kept]
        return Ragged(*parts, self.step, self.seasons)

    def convert(self, pairs: Ints, weights: Floats) -> Floats:
        """The second series' weights in the data's own units."""
        return np.asarray(weights * self.factors[pairs[:, 1]] / self.factors[pairs[:, 0]])

    def list_blocks(self) -> Iterator[tuple[Ints, Floats]]:
        """The columns that have the same span, and their levels in it."""
        for columns in group_by(self.spans):
            yield columns, self.levels[slice(*self.spans[columns[0]]), columns]

    def overlap(self, pairs: Ints) -> Ints:
        """Pair × 2: the span that the two columns of each pair share."""
        spans = self.spans[pairs]
        return np.column_stack([spans[..., 0].max(axis=1), spans[..., 1].min(axis=1)])

    def count_shared(self, pairs: Ints) -> Ints:
        """The data's rows that each pair shares."""
        spans = self.data_spans[pairs]
        return np.asarray(spans[..., 1].min(axis=1) - spans[..., 0].max(axis=1))

    def cut(self, pair: Ints) -> Floats:
        """Date × 2: a pair's levels on the dates that it shares."""
        return np.asarray(self.levels[slice(*self.overlap(pair[None])[0]), pair])


def arrange(levels: Floats, names: Sequence[str]) -> Ragged:
    """The series in the order of their names."""
    order = sorted(range(len(names)), key=names.__getitem__)
    levels = np.asarray(levels, dtype=float)[:, order]
    scaled = rescale(levels)
    sizes = [np.nanmax(np.abs(values), axis=0, initial=np.finfo(float).tiny) for values in (scaled, levels)]
    return Ragged(scaled, np.array(names, object)[order], _find_spans(levels), sizes[0] / sizes[1])


class Steps:
    """All that belongs to a single series, worked out once on its own span: series × date.

    Attributes:
        changes: without drift or seasons, and over their standard deviations, the `units`.
    """

    def __init__(self, panel: Ragged) -> None:
        rows, p = panel.levels.shape
        self.changes, self._variances, self._excess = np.zeros((3, p, rows - 1))
        self.units = np.empty(p)
        for columns, levels in panel.list_blocks():
            changes = remove_seasons(np.diff(levels, axis=0), np.ones(len(levels) - 1), panel.seasons)
            self.units[columns] = changes.std(axis=0)
            changes /= self.units[columns]
            variances = np.ones_like(changes)
            for _ in range(3):
                variances = smooth_variance(np.minimum(changes**2, _WILD**2 * variances))
            first = panel.spans[columns[0], 0]
            own = columns, slice(first, first + len(changes))
            self.changes[own] = changes.T
            self._variances[own] = (variances / variances.mean(axis=0) + _CALM_FLOOR).T
            self._excess[own] = np.maximum(changes**2 / (_WILD**2 * variances), 1).T

    def take(self, columns: Ints, starts: Ints, n: int) -> Floats:
        """The n changes of each column from its start."""
        return np.asarray(sliding_window_view(self.changes, n, axis=1)[columns, starts])

    def weigh(self, pairs: Ints, starts: Ints, n: int) -> Floats:
        """Pair × date: one over the pair's volatility. Both series get the same weight, so a tie stays a tie."""
        variances, excess = (sliding_window_view(rows, n, axis=1) for rows in (self._variances, self._excess))
        first, second = (pairs[:, 0], starts), (pairs[:, 1], starts)
        both = (variances[first] + variances[second]) * np.maximum(excess[first], excess[second])
        return np.asarray(1 / np.sqrt(both))
