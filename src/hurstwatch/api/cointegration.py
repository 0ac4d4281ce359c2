"""`hurstwatch.find_cointegration`, for arrays and data frames."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from hurstwatch.api.data import Data, refuse_second_series, to_sample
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


def find_cointegration(data: Data, draws: int = 499, seed: int = 0, level: float = 0.05) -> CointegrationResult:
    """Test whether series are cointegrated, count the relations, and name the series in each.

    Args:
        data: 2 to 250 series in levels: a pandas, Polars or Arrow table, wide or long, or an array of time × series.
        draws: bootstrap draws behind each p-value, at most 9999.
        seed: of the draws. The same seed gives the same result.
        level: of each step's test.

    Raises:
        EstimationError: a ValueError that says what is wrong with the data or settings, and what would do.
    """
    refuse_second_series(draws, "find_cointegration")
    sample = to_sample(data, fewest=2)
    found = find_relations(sample.levels, sample.names, Settings(draws, seed, level))
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return CointegrationResult(**vars(found), data=sample.to_frame())
