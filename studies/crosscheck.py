"""Classical cointegration tests on a study's panel, from statsmodels."""

import warnings
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.var_model import VAR
from statsmodels.tsa.vector_ar.vecm import select_coint_rank

from hurstwatch.studies.panel import Panel
from hurstwatch.wrmsm.inputs import check_panel

JOHANSEN_MOST = 12
"""statsmodels has critical values for no more series than this."""


@dataclass(frozen=True, eq=False)
class Johansen:
    """The trace test at 5%, with a constant. `steps` has a row for each rank that was tested."""

    rank: int
    lagged_differences: int
    steps: pd.DataFrame


def run_engle_granger(panel: Panel) -> pd.DataFrame:
    """Regress the first of each pair on the second (constant, lags by AIC). Holm allows for the many pairs."""
    check_panel(panel.values, panel.names, 2)
    with warnings.catch_warnings(action="ignore"):
        rows = [
            (panel.names[a], panel.names[b], *tuple(coint(panel.values[:, a], panel.values[:, b]))[:2])
            for a, b in combinations(range(len(panel.names)), 2)
        ]
    pairs = pd.DataFrame(rows, columns=["first", "second", "statistic", "p_value"])
    pairs["holm_p_value"] = multipletests(pairs["p_value"], method="holm")[1]
    return pairs.sort_values("p_value", kind="stable", ignore_index=True)


def run_johansen(panel: Panel) -> Johansen | None:
    """Johansen's rank, with the VAR's order by BIC. None when the tables do not reach this many series."""
    n, p = panel.values.shape
    if p > JOHANSEN_MOST:
        return None
    values = panel.values / np.diff(panel.values, axis=0).std(axis=0)
    with warnings.catch_warnings(action="ignore"):
        lags = max(int(VAR(values).select_order(max(min(12, n // (3 * p)), 1)).bic) - 1, 1)
        result = select_coint_rank(values, det_order=0, k_ar_diff=lags, method="trace", signif=0.05)
    steps = pd.DataFrame({"trace": result.test_stats, "critical_value": result.crit_vals})
    return Johansen(int(result.rank), lags, steps.rename_axis("rank_at_most").reset_index())
