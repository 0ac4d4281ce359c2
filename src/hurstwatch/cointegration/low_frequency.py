"""The low-frequency test: do other series explain one series' slowest sines better than the null model allows?

It finds fractional relations, and those of many series or of noisy ones, which the residual-based test cannot.
Two scores look: one from each series' best partner, and one from each series against all the others.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.bootstrap import Signs, split_signs
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.null import fit_null, sum_excluded_terms

_CHANCE_DIP = 0.45
"""How far the log of a series' low-frequency power can fall short by chance."""


@dataclass(frozen=True, eq=False)
class LowFrequency:
    """The test's scores, the data's first and then the draws', and what is needed to name the relation.

    Attributes:
        observed, expected: the Gram matrix of the weighted transforms in the data, and its mean in the draws.
        target: the series that the stronger of the two scores found best explained.
    """

    scores: Floats
    observed: Floats
    expected: Floats
    target: int


def _discount_own(excess: Floats) -> Floats:
    """How much of a series' log power, beyond what is expected, to put down to its own persistence.

    Counting all of it would give a correlation, which is noisy. A deep dip counts in full, and one that chance
    can explain not at all. Nor does a rise: it may be one bend in a trend, which another series matches by luck.
    """
    return np.asarray(np.minimum(np.maximum(2 * (excess + _CHANCE_DIP), excess), 0))


def _measure_fits(grams: Floats, fixed: Floats, typical: Floats) -> Floats:
    """Draw × series × partner: how little of the series is left unexplained. As its own partner it has all others."""
    own = _discount_own(np.log(grams.diagonal(axis1=1, axis2=2)) - typical)
    grams = grams + fixed
    power = grams.diagonal(axis1=1, axis2=2)
    unexplained = power[:, :, None] - grams**2 / power[:, None, :]
    each = np.arange(grams.shape[1])
    unexplained[:, each, each] = 1 / np.linalg.inv(grams).diagonal(axis1=1, axis2=2)
    return np.asarray(own[:, :, None] - np.log(unexplained))


def _find_best(standard: Floats) -> Floats:
    """Draw × 2 × series: the standardised fit by the best partner, and by all the others."""
    is_group = np.eye(standard.shape[1], dtype=bool)
    return np.stack([np.where(is_group, -np.inf, standard).max(axis=2), standard[:, is_group]], axis=1)


def run_low_frequency_test(changes: Changes, signs: Signs, trend: str) -> LowFrequency:
    """Hold the data against the draws. The first batch of draws, with the data as its row 0, sets every scale."""
    null, fixed = fit_null(changes), sum_excluded_terms(changes, trend)
    batches = map(null.draw, split_signs(signs, changes.values.shape[1]))
    transforms = np.concatenate([null.observed[None], next(batches)])
    grams = transforms.mT @ transforms
    typical = np.log(grams.diagonal(axis1=1, axis2=2)).mean(axis=0)
    fits = _measure_fits(grams, fixed, typical)
    centre, spread = fits.mean(axis=0), fits.std(axis=0)
    later = (_measure_fits(batch.mT @ batch, fixed, typical) for batch in batches)
    best = np.concatenate([_find_best((each - centre) / spread) for each in chain([fits], later)])

    scores = best.max(axis=2)
    scores = (scores - scores.mean(axis=0)) / scores.std(axis=0)
    target = best[0, scores[0].argmax()].argmax()
    return LowFrequency(scores.max(axis=1), grams[0] + fixed, grams[1:].mean(axis=0) + fixed, int(target))
