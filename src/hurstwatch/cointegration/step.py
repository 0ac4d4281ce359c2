"""One step of the test: does this set of series hold any relation at all?

In a relation, other series explain one series' slow waves better than their short-run ties can account for.
Two scores look for that: one from each series' best partner, and one from each series against all the others.
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.null import Signs, fit_null

_CHANCE_DIP = 0.45
"""How far the log of a series' slow power can fall short by chance."""

_BAR, _BAR_HOLDS_UP_TO, _BAR_RISE = 2.3, 12, 0.9
"""The standardised fit from which a pair counts, up to so many series, and its rise with the log of their number."""

_BAR_SHARPNESS = 3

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

    Counting all of it would give a correlation, which is noisy. A deep dip counts in full, and one that chance
    can explain not at all. Nor does a rise: it may be one bend in a trend, which another series matches by luck.
    """
    return np.asarray(np.minimum(np.maximum(2 * (excess + _CHANCE_DIP), excess), 0))


def _measure_fits(grams: Floats, typical: Floats) -> Floats:
    """Draw × series × partner: how little of the series is left unexplained. As its own partner it has all others."""
    power = grams.diagonal(axis1=1, axis2=2)
    unexplained = power[:, :, None] - grams**2 / power[:, None, :]
    each = np.arange(grams.shape[1])
    unexplained[:, each, each] = 1 / np.linalg.inv(grams).diagonal(axis1=1, axis2=2)
    return np.asarray(_discount_own(np.log(power) - typical)[:, :, None] - np.log(unexplained))


def _split(standard: Floats) -> tuple[Floats, Floats]:
    """Draw × series, twice: the standardised fit by the best partner, and by all the others."""
    is_group = np.eye(standard.shape[1], dtype=bool)
    return np.where(is_group, -np.inf, standard).max(axis=2), standard[:, is_group]


def _score(by_partner: Floats, by_group: Floats) -> Floats:
    """Draw × 2. The pair score is a soft sum of the fits beyond a bar, so several weak pairs add up.

    The bar rises with the number of series, or the many that pass it by chance would drown one true pair.
    """
    bar = _BAR + _BAR_RISE * np.log(max(by_partner.shape[1] / _BAR_HOLDS_UP_TO, 1))
    beyond = np.logaddexp(0, _BAR_SHARPNESS * (by_partner - bar))
    return np.column_stack([np.sqrt(beyond.sum(axis=1)), by_group.max(axis=1)])


def run_step(changes: Changes, signs: Signs) -> Step:
    """Hold the data against the draws. The first batch of draws, with the data as its row 0, sets every scale."""
    null = fit_null(changes)
    size = int(np.clip(_FLOATS_AT_ONCE // changes.values.shape[1] ** 2, 100, 1000))
    batches = (null.draw(signs[first : first + size]) for first in range(0, len(signs), size))
    waves = np.concatenate([null.observed[None], next(batches)])
    grams = waves.mT @ waves
    typical = np.log(grams.diagonal(axis1=1, axis2=2)).mean(axis=0)
    fits = _measure_fits(grams, typical)
    centre, spread = fits.mean(axis=0), fits.std(axis=0)
    by_partner, by_group = _split((fits - centre) / spread)

    later = (_split((_measure_fits(batch.mT @ batch, typical) - centre) / spread) for batch in batches)
    scores = np.vstack([_score(by_partner, by_group), *(_score(*both) for both in later)])
    scores = (scores - scores.mean(axis=0)) / scores.std(axis=0)
    p_value = (scores.max(axis=1) >= scores[0].max()).mean()
    suspect = (by_partner if scores[0, 0] >= scores[0, 1] else by_group)[0].argmax()
    return Step(float(p_value), grams[0], grams[1:].mean(axis=0), int(suspect))
