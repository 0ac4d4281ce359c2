"""`hurstwatch.find_pairs`, for arrays and data frames."""

import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from hurstwatch.api.data import Data, refuse_second_series, to_ragged_sample
from hurstwatch.cointegration.mapping import FOUND, MapSettings, map_pairs, stay_silent
from hurstwatch.cointegration.pair_map import PairMap

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MANY_TESTED, _MANY_FOUND = 40_000, 1000
"""So many pairs take a few seconds."""


@dataclass(frozen=True, eq=False, repr=False)
class PairsResult(PairMap):
    """Which pairs are cointegrated: see `summary()`, `to_frame()`, `families` and `plot()`.

    Attributes:
        data: a copy of the levels that were tested.
    """

    data: pd.DataFrame

    def plot(self) -> "Figure":
        """A Plotly figure of each family: who is tied to whom, beside the series through time."""
        from hurstwatch.report.pair_plots import plot_families

        return plot_families(self, self.data)


def track_long_work(what: str, total: int) -> AbstractContextManager[Callable[[int], None]]:
    if total < (_MANY_FOUND if what == FOUND else _MANY_TESTED):
        return stay_silent(what, total)
    from hurstwatch.runtime.progress import show_progress

    return show_progress(what, total)


def find_pairs(data: Data, fdr: float = 0.1, seasons: int | None = None) -> PairsResult:
    """Test every pair of series for cointegration, and group the tied pairs in families.

    Args:
        data: 2 to 3,000 series in levels: a pandas, Polars or Arrow table, wide or long, or an array of time × series.
            They may start and end at different dates. Each pair is tested on all the dates that it shares.
        fdr: the false-discovery rate: the share of the pairs reported that may be chance, on average.
        seasons: the number a year, 1 for none. By default from the dates' frequency.

    Raises:
        EstimationError: a ValueError that says what is wrong with the data or settings, and what would do.
    """
    refuse_second_series(fdr, "find_pairs")
    settings, sample = MapSettings(fdr, seasons), to_ragged_sample(data)
    found = map_pairs(sample.levels, sample.names, settings.with_seasons(sample.seasons), track_long_work)
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return PairsResult(**vars(found), data=sample.to_frame())
