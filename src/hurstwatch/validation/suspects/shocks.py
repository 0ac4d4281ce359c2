"""Months in which many series move far at once."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.validation.suspects.breaks import FIVEFOLD, Stretch
from hurstwatch.validation.suspects.series import Series, count_months_apart

_FEWEST_SERIES = 5
_LEAST_SHOCK = 2
_MOST_BEYOND_SHOCK = 8
_TWENTYFOLD = float(np.log(20))


@dataclass(frozen=True, eq=False)
class Shocks:
    """For each row, how much wilder than usual it is: the multiple of their usual move that a tenth of the series
    reach, and at least 1. `counts` has the number of series that make over twice their usual move.
    """

    sizes: Floats
    counts: Floats

    def explain(self, series: Series, stretch: Stretch) -> bool:
        """Whether a break is of a piece with its month, and not a typo that happens to fall in it."""
        size, excess = self.sizes[stretch.first], abs(stretch.excess)
        if size < _LEAST_SHOCK or (series.in_logs and excess > _TWENTYFOLD):
            return False
        return bool(excess < _MOST_BEYOND_SHOCK * size * series.usual)


def measure_shocks(everything: list[Series], n_rows: int) -> Shocks:
    judged = [series for series in everything if series.usual]
    many = max(_FEWEST_SERIES, len(judged) // 10)
    if len(judged) < many:
        return Shocks(np.ones(n_rows), np.zeros(n_rows))
    moves = np.zeros((len(judged), n_rows))
    for line, series in zip(moves, judged, strict=True):
        line[series.rows[1:]] = np.abs(series.moves) / np.sqrt(count_months_apart(series.rows))
    multiples = moves / np.array([[series.usual] for series in judged])
    sizes = np.maximum(np.sort(multiples.T)[:, -many], 1)
    is_garbled = np.count_nonzero(moves[[series.in_logs for series in judged]] > FIVEFOLD, axis=0) >= many
    return Shocks(np.where(is_garbled, 1, sizes), (multiples > _LEAST_SHOCK).sum(axis=0))
