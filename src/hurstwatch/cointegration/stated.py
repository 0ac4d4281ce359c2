"""The test of a relation whose weights the user states."""

from dataclasses import dataclass, replace

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.bootstrap import Signs, draw_signs, join_tests
from hurstwatch.cointegration.changes import Changes, prepare_changes
from hurstwatch.cointegration.contrast import Contrast
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.residual import list_trends, standardise
from hurstwatch.cointegration.step import run_step
from hurstwatch.cointegration.unit_root import convert_ratio, draw_walks, fit_unit_roots, sum_changes
from hurstwatch.cointegration.weights import choose_vector

_ALONE_SHARE = 0.2
"""The share of the level for the test of the gap alone, which measurement noise and long memory can mislead."""

_CAUTION = 2.0
"""As in a search among four series: known weights lower the bar, so the same distortion does more harm."""

_TIED_LEVEL = 0.1
"""Weights are tested only when the series are tied at this level, with the stated weights or with any."""


@dataclass(frozen=True, eq=False)
class Stated:
    """What the data say of a stated combination.

    Attributes:
        p_value: for "this combination does not come back".
        weights_p_value: for "the series are tied with these weights". None where that has no meaning.
        trend: the deterministic terms used: "n", "c" or "ct".
        estimated, margins: the free estimate, with the stated first weight, and the half-widths of its 90% intervals.
    """

    p_value: float
    weights_p_value: float | None
    trend: str
    estimated: Floats
    margins: Floats


def _test_gap(changes: Changes, weights: Floats, signs: Signs, trend: str) -> tuple[float, str]:
    """The p-value, and the trend behind it, of two tests joined.

    The first is the residual-based test with known weights. The second looks at the gap alone, with the most lags.
    It sees a gap that comes back although its series are noisy, or stationary by themselves.
    """
    n, p = changes.values.shape
    sets, vector, trends = np.arange(p)[None], weights * changes.units, list_trends(trend)
    vector /= np.abs(vector).max()
    driftless = replace(changes, slopes=np.zeros(p))  # a drift in the gap would only make the draws easier to beat
    batches = list(draw_walks(driftless, signs, {*trends, "ct"}))
    grams = {term: np.concatenate([batch[term] for batch in batches]) for term in batches[0]}
    contrast, against_series, alone = Contrast(changes, _CAUTION), [], []
    for term, prior in trends.items():
        ratios = (vector @ sum_changes(driftless, term) @ vector) / (grams[term] @ vector @ vector)
        drawn = convert_ratio(ratios[:, None], n, term)
        levels = changes.cumulate(term)
        observed = contrast.measure_data(levels, term, sets, vector[None])
        against_series.append(standardise(observed, contrast.measure_draws(drawn, grams["ct"], sets), prior))
        by_lags, bic = fit_unit_roots(levels @ vector[:, None], term)
        alone.append(standardise(np.minimum(by_lags[:, -1], by_lags[:, bic.argmin()]), drawn, prior))
    tests = np.hstack(against_series), np.hstack(alone)
    p_value, clearest = join_tests([test.max(axis=1) for test in tests], [1 - _ALONE_SHARE, _ALONE_SHARE])
    return p_value, list(trends)[tests[clearest][0].argmax()]


def assess_stated(
    levels: Floats, weights: Floats, trend: str, seasons: int, draws: int, seed: int, judge_weights: bool = True
) -> Stated:
    """Test whether `levels @ weights` comes back, and whether the data reject these weights, none of which is 0."""
    changes, signs = prepare_changes(levels, seasons), draw_signs(len(levels) - 1, draws, seed)
    p_value, used = _test_gap(changes, weights, signs, trend)
    if len(weights) == 1 or not judge_weights:
        return Stated(p_value, None, used, weights, np.zeros(len(weights)))
    free = run_step(changes, signs, trend)
    vector, _ = choose_vector(changes, trend, estimate_exponents(levels, seasons))
    estimated, margins = vector.normalise()
    weights_p_value = vector.test(weights) if min(p_value, free.p_value) <= _TIED_LEVEL else None
    return Stated(p_value, weights_p_value, used, estimated * weights[0], margins * abs(weights[0]))
