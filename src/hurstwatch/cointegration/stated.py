"""The test of a relation whose weights the user states."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.changes import prepare_changes
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.stationarity import compute_adf, compute_adf_p_value
from hurstwatch.cointegration.weights import estimate_weights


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


def assess_stated(levels: Floats, weights: Floats, trend: str, seasons: int, draws: int, seed: int) -> Stated:
    """Test whether `levels @ weights` comes back, and estimate the weights freely."""
    gap = levels @ weights
    p_value = compute_adf_p_value(compute_adf((gap - gap.mean()) / np.ptp(gap))[0])
    if len(weights) == 1:
        return Stated(p_value, None, "c", weights, np.zeros(1))
    hurst = float(estimate_exponents(levels[:, 1:], seasons).mean())
    estimated, margins = estimate_weights(prepare_changes(levels), hurst)
    return Stated(p_value, None, "c", estimated * weights[0], margins * abs(weights[0]))
