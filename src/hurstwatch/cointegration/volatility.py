"""The volatility of the time, against which a gap is measured. After the first 24, no date's value uses a later one.

Constants marked as tuned were set on the designs in `TUNED_ON` of benchmarks/monitoring.py. The rest are conventions.
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats

ERA, ERA_SHARE = 120, 0.75
"""An era's volatility is this share of the mean absolute change over so many dates, and the rest that of all dates."""

ERA_NOISE = 0.15
"""An era within this log ratio of all dates counts as the same, since sampling noise stays within it."""

SPELLS, SPELL_NOISE = (3, 6, 12, 24), 0.8
"""The last m dates are turbulent when the series' changes exceed their era's by a share of 0.8 / √m. Tuned."""

MOST_OWN = 2.5
"""A turbulent spell excuses at most this multiple of the calmest series' turbulence. Tuned."""

_FIRST_ERA = 24
"""The first dates share one volatility, or a chance run of small changes would outweigh all that follow."""

_CALMEST, _TINY = 0.01, 1e-12


def average_last(values: Floats, count: int) -> Floats:
    """At each date, the mean of the last `count` rows, or of as many as there are."""
    sums = np.cumsum(values, axis=0)
    sums[count:] = sums[count:] - sums[:-count]
    return np.asarray((sums.T / np.minimum(np.arange(1, len(values) + 1), count)).T)


@dataclass(frozen=True, eq=False)
class Volatility:
    """The squared size of the gap's changes.

    Attributes:
        era: at each date, over about the last `ERA` dates.
        excess: spell × date: what the last dates add to it, where they were turbulent in the series too.
    """

    era: Floats
    excess: Floats

    def accumulate(self, persistence: Floats | float) -> Floats:
        """In proportion to the variance of an AR(1) gap, of which the last m shocks make the share 1 − ρ^2m."""
        shares = 1 - persistence ** (2 * np.array(SPELLS)[:, None])
        return np.asarray(self.era + (shares * self.excess).max(axis=0))


def _measure_excess(sizes: Floats, eras: Floats, count: int) -> Floats:
    """Each series' largest change is left out of the decision, so that a shift's one jump is no turbulence."""
    length = len(sizes) - count + 1
    windows = np.array([sizes[lag : lag + length] for lag in range(count)])
    before, sums = eras[:length], windows.sum(axis=0)
    ratios = np.maximum(sums - windows.max(axis=0), _TINY) / (count - 1) / before
    is_turbulent = np.log(ratios).mean(axis=1) > np.log(1 + SPELL_NOISE / np.sqrt(count))
    size = np.minimum(sums[:, 0] / count, MOST_OWN * ratios.min(axis=1) * before[:, 0])
    return np.append(np.zeros(count - 1), is_turbulent * (size**2 - eras[count - 1 :, 0] ** 2).clip(0))


def measure_volatility(gap: Floats, series: Floats) -> Volatility:
    """From a gap and its series (date × series), each scaled to changes of about 1."""
    n = len(gap)
    changes = np.diff(np.column_stack([gap, series]), axis=0)
    changes[:, 1:] -= average_last(changes[:, 1:], n)
    sizes = np.abs(np.vstack([changes[:1], changes]))
    overall = average_last(sizes, n).clip(_CALMEST)
    ratios = 1 + ERA_SHARE * (average_last(sizes, ERA) / overall - 1)
    eras = overall * np.where(np.abs(np.log(ratios)) > ERA_NOISE, ratios, 1)
    eras[:_FIRST_ERA] = eras[_FIRST_ERA]
    return Volatility(eras[:, 0] ** 2, np.array([_measure_excess(sizes, eras, count) for count in SPELLS]))
