"""The test of every pair of a panel, and the choice of the pairs to report."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from hurstwatch.base.arrays import Floats, Ints
from hurstwatch.cointegration.ragged import Ragged, Steps, group_by
from hurstwatch.cointegration.spectra import Band, Ratios, correlate_rows

_SCREEN_SINES, _SCREEN = 16, 0.3
"""A pair whose slowest sines have a squared correlation under this gets p = 1. It only saves time."""

_SCORES = np.array([[0.354, 0.192, 0.59], [0, 0.3, 0.55]])
_CENTRES = np.array([3.62, 0.33])
"""Two normal scores, from the signed roots of the ratios against independence, correlated shocks and a wandering gap.

The first guards against chance likenesses, and the second against series that share nearly all their shocks. The
weights were tuned on planted and untied pairs, with the count of FRED-MD 2026-06 in view. Scale and centres fit
the far tail where it is heaviest: in noisy walks, and in walks with nearly the same shocks. `benchmarks/pairs_tail.py`
checks that fit.
"""

_STEEPNESS, _MOST_SHARED = 14, 0.5
"""A pair's own odds of a tie are exp(14 r²), where r² counts up to 0.5. Tuned, with FRED-MD 2026-06 in view."""

_MOST_TILT, _FEW_PAIRS = 0.75, 100
"""The odds share out up to so much of all weight, and half of that among so many pairs. Tuned on a few noisy walks."""

_CELLS_AT_ONCE, _PAIRS_AT_ONCE = 2**16, 2**14


@dataclass(frozen=True, eq=False)
class Scan:
    """A value for each pair. One that the screen stopped has p = 1, no weight, and shares nothing.

    Attributes:
        weights: of the second series in the gap, in the series' own units.
        slowly_alike: the squared correlation of the shocks, at the slow sines.
        alike: that of the changes as they are.
    """

    pairs: Ints
    p_values: Floats
    weights: Floats
    slowly_alike: Floats
    alike: Floats

    @property
    def odds(self) -> Floats:
        """The odds of a tie that shared shocks give a pair, over those that its two series have with any other.

        A common factor makes a series like many others, and a tie like a few. Both correlations count: measurement
        noise hides from the slow one, and a delay from the other.
        """
        odds = np.exp(_STEEPNESS * np.minimum((self.slowly_alike + self.alike) / 2, _MOST_SHARED))
        columns = self.pairs.ravel()
        usual = np.bincount(columns, odds.repeat(2)) / np.bincount(columns).clip(1)
        return np.asarray(odds / np.sqrt(usual[self.pairs].prod(axis=1)))

    def select(self, places: Ints) -> "Scan":
        return Scan(**{name: values[places] for name, values in vars(self).items()})


def compute_p_values(ratios: Ratios) -> Floats:
    """The larger p-value of the two scores: a pair must pass both (an intersection-union test)."""
    each = np.array([ratios.independent, ratios.correlated, ratios.wandering])
    scores = _SCORES @ (np.sign(each) * np.sqrt(np.abs(each))) - _CENTRES[:, None]
    return np.asarray(special.ndtr(-scores.min(axis=0)))


def _screen(steps: Steps, band: Band, pairs: Ints, starts: Ints, n: int) -> Ints:
    """The places of the pairs worth testing. A series is transformed once for each start that it is needed from."""
    p = len(steps.units)
    needed, places = np.unique(starts[:, None] * p + pairs, return_inverse=True)
    slow = band.take_sines(steps.take(needed % p, needed // p, n), np.ones(n), _SCREEN_SINES)
    return np.flatnonzero(correlate_rows(*slow[places.reshape(-1, 2).T]) > _SCREEN)


def _split(places: Ints, size: int) -> list[Ints]:
    return [places[first : first + size] for first in range(0, len(places), size)]


def scan_pairs(panel: Ragged, pairs: Ints, advance: Callable[[int], None]) -> Scan:
    """Test each pair (pair × 2 columns) on all the dates that it shares. Pairs of the same length are one batch."""
    steps, (starts, stops) = Steps(panel), panel.overlap(pairs).T
    scan = Scan(pairs, *(np.full(len(pairs), start) for start in (1.0, np.nan, 0.0, 0.0)))
    for equals in group_by(stops - starts):
        n = int(stops[equals[0]] - starts[equals[0]]) - 1
        band = Band(n)
        for part in _split(equals, _PAIRS_AT_ONCE):
            for batch in _split(part[_screen(steps, band, pairs[part], starts[part], n)], _CELLS_AT_ONCE // n):
                changes = steps.take(pairs[batch].T, starts[batch], n)
                ratios = band.compare(*band.transform(changes, steps.weigh(pairs[batch], starts[batch], n)))
                first, second = steps.units[pairs[batch].T]
                scan.p_values[batch], scan.weights[batch] = compute_p_values(ratios), ratios.weights * first / second
                scan.slowly_alike[batch], scan.alike[batch] = ratios.shared, correlate_rows(*changes)
            advance(len(part))
    return scan


def weigh_pairs(odds: Floats) -> Floats:
    """Prior weights with mean 1. Tied series nearly always share shocks, which says much in a panel where few do."""
    tilt = _MOST_TILT * len(odds) / (len(odds) + _FEW_PAIRS)
    return np.asarray(1 - tilt + tilt * odds * len(odds) / (odds.sum() or 1))


def compute_q_values(p_values: Floats, priors: Floats | float = 1.0) -> Floats:
    """Benjamini and Hochberg's step-up on p / prior. No q-value is under its p-value."""
    weighted = p_values / priors
    order = np.argsort(-weighted)
    q_values = np.empty(len(order))
    q_values[order] = np.minimum.accumulate(weighted[order] * len(order) / np.arange(len(order), 0, -1))
    return np.asarray(q_values.clip(p_values, 1))
