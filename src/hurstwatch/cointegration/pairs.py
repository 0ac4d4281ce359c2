"""Engle-Granger on every pair, with the numbers of statsmodels' `coint` but fast enough for a Monte Carlo study."""

from itertools import combinations

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.stationarity import compute_adf, compute_adf_p_value


def compute_pair_p_values(levels: Floats) -> dict[tuple[int, int], float]:
    """Regress the first of each pair of columns on the second and a constant, and test what is left."""
    centred = ((levels - levels.mean(axis=0)) / np.ptp(levels, axis=0)).T.copy()
    gram = centred @ centred.T
    p_values = {}
    for first, second in combinations(range(len(centred)), 2):
        residuals = centred[first] - gram[first, second] / gram[second, second] * centred[second]
        p_values[first, second] = compute_adf_p_value(compute_adf(residuals, constant=False)[0], n_series=2)
    return p_values
