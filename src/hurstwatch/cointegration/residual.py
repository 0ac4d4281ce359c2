"""The residual-based test: does some combination of a pair, or of a few series, reject a unit root?

It is Engle and Granger's idea under a wild bootstrap, with a statistic that allows for the series' own reversion.
"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats, Ints
from hurstwatch.cointegration.bootstrap import Signs
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.contrast import Contrast, select_sets
from hurstwatch.cointegration.unit_root import convert_ratio, draw_walks, sum_changes

_TREND_PRIOR, _GROUP_PRIOR = 0.1, 0.25
"""The prior weight of a linear trend against a constant, and of all series together against all pairs."""

_PAIR_POWER, _MOST_SHARED = 3, 0.6
"""A pair's prior weight is (1 − r²)^−3, where r is the correlation of its changes and r² counts up to 0.6."""

_TAIL_RATE = 1.3
"""The log of a standardised statistic's tail probability falls by about so much a unit."""

_LARGEST_GROUP, _MOST_PAIRS, _FINALISTS = 8, 300, 10
"""Bounds on the work: the series tested together, the pairs drawn, and the pairs whose lags are fitted."""


@dataclass(frozen=True, eq=False)
class Residual:
    """The test's scores, the data's first and then the draws', and the series and trend behind the data's."""

    scores: Floats
    members: list[int]
    trend: str


def list_trends(trend: str) -> dict[str, float]:
    """The deterministic terms to try, with their prior weights."""
    return {"c": 1.0, "ct": _TREND_PRIOR} if trend == "auto" else {trend: 1.0}


def _list_sets(changes: Changes) -> list[tuple[Ints, Floats]]:
    """The pairs (set × member) with their prior weights, and the same for all series together if they are few.

    Tied series nearly always share shocks. Flipping signs keeps that correlation, so using it costs no false alarms.
    """
    n, p = changes.values.shape
    pairs = np.column_stack(np.triu_indices(p, 1))
    shared = (changes.values.T @ changes.values / n)[pairs[:, 0], pairs[:, 1]] ** 2
    kept = np.argsort(-shared)[:_MOST_PAIRS]
    priors = (1 - np.minimum(shared[kept], _MOST_SHARED)) ** -_PAIR_POWER
    group = [(np.arange(p)[None], np.array([_GROUP_PRIOR]))] if 2 < p <= _LARGEST_GROUP else []
    return [(pairs[kept], priors / priors.sum()), *group]


def _maximise_ratios(levels: Floats, steps: Floats, sets: Ints) -> Floats:
    """Draw × set: the largest von Neumann ratio of any combination, from Gram matrices of levels and changes."""
    levels, steps = select_sets(levels, sets), select_sets(steps, sets)
    if sets.shape[1] > 2:
        whiten = np.linalg.inv(np.linalg.cholesky(steps))
        return np.asarray(1 / np.linalg.eigvalsh(whiten @ levels @ whiten.mT)[..., 0])
    half_trace = np.einsum("dsij,sij->ds", levels, np.linalg.inv(steps)) / 2
    product = (levels[..., 0, 0] * levels[..., 1, 1] - levels[..., 0, 1] ** 2) / np.linalg.det(steps)
    return np.asarray((half_trace + np.sqrt(np.maximum(half_trace**2 - product, 0))) / product)


def find_vectors(levels: Floats, sets: Ints) -> tuple[Floats, Floats]:
    """For each set, the weights of the combination with the largest von Neumann ratio, and that ratio."""
    steps = np.diff(levels, axis=0)
    whiten = np.linalg.inv(np.linalg.cholesky(select_sets(steps.T @ steps, sets)))
    values, vectors = np.linalg.eigh(whiten @ select_sets(levels.T @ levels, sets) @ whiten.mT)
    return (whiten.mT @ vectors)[:, :, 0], 1 / values[:, 0]


def standardise(observed: Floats, drawn: Floats, priors: Floats | float) -> Floats:
    """(1 + draw) × set: statistics on one scale, with a head start for the likelier sets."""
    both = np.vstack([observed, drawn])
    return np.asarray((both - drawn.mean(axis=0)) / drawn.std(axis=0) + np.log(priors) / _TAIL_RATE)


def _observe(contrast: Contrast, levels: Floats, trend: str, sets: Ints) -> Floats:
    """The data's statistic for the sets that look best without lags. The others are out of the running."""
    vectors, ratios = find_vectors(levels, sets)
    best = np.argsort(-ratios * contrast.discount(sets, vectors))[:_FINALISTS]
    observed = np.full(len(sets), -np.inf)
    observed[best] = contrast.measure_data(levels, trend, sets[best], vectors[best])
    return observed


def run_residual_test(changes: Changes, signs: Signs, trend: str) -> Residual:
    """Score the best of all sets and trends, in the data and in each draw alike."""
    (n, p), trends = changes.values.shape, list_trends(trend)
    contrast = Contrast(changes, caution=np.log2(p))  # a wider search reaches further into the tail
    cases = [(term, sets, prior * priors) for term, prior in trends.items() for sets, priors in _list_sets(changes)]
    drawn: list[list[Floats]] = [[] for _ in cases]
    for grams in draw_walks(changes, signs, {*trends, "ct"}):
        for batches, (term, sets, _) in zip(drawn, cases, strict=True):
            ratios = convert_ratio(_maximise_ratios(grams[term], sum_changes(changes, term), sets), n, term)
            batches.append(contrast.measure_draws(ratios, grams["ct"], sets))
    columns = [
        standardise(_observe(contrast, changes.cumulate(term), term, sets), np.vstack(batches), priors)
        for batches, (term, sets, priors) in zip(drawn, cases, strict=True)
    ]
    scores = np.hstack(columns)
    members, term = [(each.tolist(), term) for term, sets, _ in cases for each in sets][scores[0].argmax()]
    return Residual(scores.max(axis=1), members, term)
