"""`hurstwatch.find_cointegration` and `check_relation`, for arrays and data frames."""

import warnings
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from hurstwatch.api.data import Data, refuse_second_series, to_sample
from hurstwatch.cointegration.check import StatedRelation, check_weights
from hurstwatch.cointegration.formula import Stating, choose_series, take_terms
from hurstwatch.cointegration.johansen import Johansen, compare_johansen
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.settings import Settings

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class CointegrationResult(Cointegration):
    """Which series are cointegrated: see `summary()`, `to_frame()`, `plot()` and `johansen()`.

    Attributes:
        data: a copy of the levels that were tested.
    """

    data: pd.DataFrame

    def johansen(
        self,
        case: str | int | None = None,
        lags: int | None = None,
        seasons: int | None = None,
        rank: int | None = None,
    ) -> Johansen:
        """Run Johansen's tests on the same data, with wild-bootstrap p-values, β and α.

        Args:
            case: "none", "restricted-constant", "constant", "restricted-trend" or "trend", or 1 to 5. By default the
                one that matches this result's `trend`.
            lags: lagged differences, one fewer than the VAR's order. By default by BIC, and at least 1.
            seasons: the number a year, for centred dummies; 1 for none. By default this result's.
            rank: of β and α. By default the trace test's.
        """
        return compare_johansen(self, self.data.to_numpy(), case, lags, seasons, rank)

    def plot(self) -> "Figure":
        """A Plotly figure of each relation through time, beside its series."""
        from hurstwatch.report.cointegration_plots import plot_cointegration

        return plot_cointegration(self, self.data)


@dataclass(frozen=True, eq=False, repr=False)
class RelationResult(StatedRelation):
    """Whether a stated relation holds: see `summary()`, `to_frame()` and `plot()`.

    Attributes:
        data: the terms that were tested, after any logarithms.
    """

    data: pd.DataFrame

    def plot(self) -> "Figure":
        """A Plotly figure of the gap through time, beside its series."""
        from hurstwatch.report.cointegration_plots import plot_stated

        return plot_stated(self, self.data)


def find_cointegration(
    data: Data, draws: int = 499, seed: int = 0, level: float = 0.05, trend: str = "auto", seasons: int | None = None
) -> CointegrationResult:
    """Test whether series are cointegrated, count the relations, and name the series in each.

    Args:
        data: 2 to 250 series in levels: a pandas, Polars or Arrow table, wide or long, or an array of time × series.
        draws: bootstrap draws behind each p-value, at most 9999.
        seed: of the draws. The same seed gives the same result.
        level: of each step's test.
        trend: what a gap may return to: "n" or "none", "c" or "constant", "ct" or "trend". By default the data decide.
        seasons: the number a year, 1 for none. By default from the dates' frequency.

    Raises:
        EstimationError: a ValueError that says what is wrong with the data or settings, and what would do.
    """
    refuse_second_series(draws, "find_cointegration")
    settings, sample = Settings(draws, seed, level, trend, seasons), to_sample(data, fewest=2)
    found = find_relations(sample.levels, sample.names, settings.with_seasons(sample.seasons), sample.timeline)
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return CointegrationResult(**vars(found), data=sample.to_frame())


def check_relation(
    data: Data,
    relation: Stating,
    draws: int = 499,
    seed: int = 0,
    level: float = 0.05,
    trend: str = "auto",
    seasons: int | None = None,
) -> RelationResult:
    """Test whether a stated combination of series comes back, and whether the data reject its weights.

    Args:
        data: as for `find_cointegration`. Only the series in the relation are used.
        relation: a formula such as "GS10 - TB3MS" or "log(c) - 0.9 * log(y)", or weights such as
            {"GS10": 1, "TB3MS": -1}. A formula is parsed, never evaluated.
        draws, seed, level, trend, seasons: as for `find_cointegration`.

    Raises:
        EstimationError: a ValueError that says what is wrong with the relation, data or settings, and what would do.
    """
    settings = Settings(draws, seed, level, trend, seasons)
    sample = to_sample(data, choose=partial(choose_series, relation))
    terms, labels, weights = take_terms(relation, sample.levels, sample.names)
    stated = check_weights(terms, labels, weights, settings.with_seasons(sample.seasons), sample.timeline)
    for warning in stated.warnings:
        warnings.warn(warning, stacklevel=2)
    return RelationResult(**vars(stated), data=pd.DataFrame(terms, sample.to_frame().index, labels))
