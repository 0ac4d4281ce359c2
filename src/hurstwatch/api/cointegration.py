"""`hurstwatch.find_cointegration`, for arrays and data frames."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hurstwatch.api.data import list_dates, to_levels
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.settings import Settings

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class CointegrationResult(Cointegration):
    """Which series are cointegrated: see `summary()`, `to_frame()` and `plot()`.

    Attributes:
        data: a copy of the levels that were tested.
    """

    data: pd.DataFrame

    def plot(self) -> "Figure":
        """A Plotly figure of each relation through time, beside its series."""
        from hurstwatch.report.cointegration_plots import plot_cointegration

        return plot_cointegration(self, self.data)


def find_cointegration(
    data: ArrayLike | pd.DataFrame, draws: int = 499, seed: int = 0, level: float = 0.05
) -> CointegrationResult:
    """Test whether series are cointegrated, count the relations, and name the series in each.

    Args:
        data: time × series, in levels, without missing values: 2 to 250 series. A DataFrame's labels come back.
        draws: bootstrap draws behind each p-value, at most 9999.
        seed: of the draws. The same seed gives the same result.
        level: of each step's test.

    Raises:
        EstimationError: a ValueError that says what is wrong with the data or settings, and what would do.
    """
    levels, names = to_levels(data)
    found = find_relations(levels, names, Settings(draws, seed, level))
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return CointegrationResult(**vars(found), data=pd.DataFrame(np.array(levels), list_dates(data), names))
