"""The textbook tests of cointegration, from statsmodels. johansen.py has the bootstrap test."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import select_coint_rank

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.settings import check_levels
from hurstwatch.cointegration.vecm import choose_lags

_TABULATED = 12
"""statsmodels has critical values for no more series than this."""


@dataclass(frozen=True)
class TextbookRank:
    """Johansen's trace test at 5%, with an unrestricted constant and asymptotic critical values."""

    rank: int
    lagged_differences: int


def run_engle_granger(levels: Floats, names: Sequence[str]) -> pd.DataFrame:
    """Regress the first of each pair on the second (constant, lags by AIC). Holm allows for the many pairs."""
    check_levels(levels, names)
    with warnings.catch_warnings(action="ignore"):
        rows = [
            (names[a], names[b], *tuple(coint(levels[:, a], levels[:, b]))[:2])
            for a, b in combinations(range(len(names)), 2)
        ]
    pairs = pd.DataFrame(rows, columns=["first", "second", "statistic", "p_value"])
    pairs["holm_p_value"] = multipletests(pairs["p_value"], method="holm")[1]
    return pairs.sort_values("p_value", kind="stable", ignore_index=True)


def run_johansen(levels: Floats) -> TextbookRank | None:
    """The rival in the Monte Carlo studies. None when the tables do not reach this many series."""
    if levels.shape[1] > _TABULATED:
        return None
    values = levels / np.diff(levels, axis=0).std(axis=0)
    lags = choose_lags(values)
    with warnings.catch_warnings(action="ignore"):
        result = select_coint_rank(values, det_order=0, k_ar_diff=lags, method="trace", signif=0.05)
    return TextbookRank(int(result.rank), lags)
