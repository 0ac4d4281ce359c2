"""Classical cointegration tests on a panel in levels, from statsmodels."""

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

JOHANSEN_MOST = 12
"""statsmodels has critical values for no more series than this."""


@dataclass(frozen=True, eq=False)
class Johansen:
    """The trace test at 5%, with a constant. `steps` has a row for each rank that was tested."""

    rank: int
    lagged_differences: int
    steps: pd.DataFrame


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


def choose_order(values: Floats, most: int) -> int:
    """The order of the VAR with least BIC. statsmodels fits each order anew; one QR factor holds them all."""
    n, p = len(values) - most, values.shape[1]
    lagged = [values[most - lag : -lag] for lag in range(1, most + 1)]
    factor = np.asarray(np.linalg.qr(np.hstack([np.ones((n, 1)), *lagged, values[most:]]), mode="r"))
    left = [factor[1 + order * p :, -p:] for order in range(most + 1)]
    log_determinants = np.array([np.linalg.slogdet(rows.T @ rows)[1] for rows in left])
    return int(np.argmin(log_determinants + np.arange(most + 1) * p**2 * np.log(n) / n))


def run_johansen(levels: Floats) -> Johansen | None:
    """Johansen's rank, with the VAR's order by BIC. None when the tables do not reach this many series."""
    n, p = levels.shape
    if p > JOHANSEN_MOST:
        return None
    values = levels / np.diff(levels, axis=0).std(axis=0)
    with warnings.catch_warnings(action="ignore"):
        lags = max(choose_order(values, max(min(12, n // (3 * p)), 1)) - 1, 1)
        result = select_coint_rank(values, det_order=0, k_ar_diff=lags, method="trace", signif=0.05)
    steps = pd.DataFrame({"trace": result.test_stats, "critical_value": result.crit_vals})
    return Johansen(int(result.rank), lags, steps.rename_axis("rank_at_most").reset_index())
