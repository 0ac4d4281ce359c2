"""One step of the test: does this set of series hold any relation at all?

In a relation, other series explain one series' slow waves better than their short-run ties can account for.
Two scores look for that: the best of all pairs, and the best of each series against all the others.
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.null import Signs, fit_null
from hurstwatch.wrmsm.inputs import Floats

_CHANCE_DIP, _CHANCE_RISE, _RISE_SHARE = 0.8, 0.6, 0.7
_GROUP_HANDICAP = 0.5
_FLOATS_AT_ONCE = 2**21


@dataclass(frozen=True, eq=False)
class Step:
    """A test's outcome, and what is needed to name the relation behind it.

    Attributes:
        observed, expected: the Gram matrix of the slow waves in the data, and its mean in the draws.
        suspect: the series that the stronger of the two scores found best explained.
    """

    p_value: float
    observed: Floats
    expected: Floats
    suspect: int


def _discount_own(excess: Floats) -> Floats:
    """How much of a series' log power, beyond what is expected, to put down to its own persistence.

    Counting all of it would give a correlation, which is safe but noisy. So what chance can explain is ignored.
    A deep dip counts in full: the series is stationary by itself. A rise counts in part, since it may be one bend
    in a trend, which another series matches by luck.
    """
    dip = np.minimum(np.maximum(2 * (excess + _CHANCE_DIP), excess), 0)
    return np.asarray(dip + _RISE_SHARE * np.maximum(excess - _CHANCE_RISE, 0))


def _measure_fits(grams: Floats, typical: Floats) -> Floats:
    """Draw × series × partner: how little of the series is left unexplained. As its own partner it has all others."""
    power = grams.diagonal(axis1=1, axis2=2)
    unexplained = power[:, :, None] - grams**2 / power[:, None, :]
    each = np.arange(grams.shape[1])
    unexplained[:, each, each] = 1 / np.linalg.inv(grams).diagonal(axis1=1, axis2=2)
    return np.asarray(_discount_own(np.log(power) - typical)[:, :, None] - np.log(unexplained))


def run_step(changes: Changes, signs: Signs) -> Step:
    """Hold the data against the draws. The first batch of draws, with the data among them, sets every scale."""
    null, p = fit_null(changes), changes.values.shape[1]
    size = int(np.clip(_FLOATS_AT_ONCE // p**2, 100, 1000))
    batches = (null.draw(signs[first : first + size]) for first in range(0, len(signs), size))
    waves = np.concatenate([null.observed[None], next(batches)])
    grams = waves.mT @ waves
    log_power = np.log(grams.diagonal(axis1=1, axis2=2))
    typical = log_power.mean(axis=0)
    fits = _measure_fits(grams, typical)
    centre, spread = fits.mean(axis=0), fits.std(axis=0)
    is_group = np.eye(p, dtype=bool)

    def find_best(fits: Floats) -> Floats:
        standard = (fits - centre) / spread
        return np.column_stack([standard[:, ~is_group].max(axis=1), standard[:, is_group].max(axis=1)])

    best = np.vstack([find_best(fits), *(find_best(_measure_fits(more.mT @ more, typical)) for more in batches)])
    scores = ((best - best.mean(axis=0)) / best.std(axis=0) - [0, _GROUP_HANDICAP])
    by_pair, by_group = scores[0]
    standard = (fits[0] - centre) / spread
    suspect = (standard.diagonal() if by_group > by_pair else np.where(is_group, -np.inf, standard).max(axis=1)).argmax()
    p_value = (scores.max(axis=1) >= scores[0].max()).mean()
    return Step(float(p_value), grams[0], grams[1:].mean(axis=0), int(suspect))
