"""`hurstwatch.estimate`, for arrays and data frames."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hurstwatch.wrmsm import Estimate, EstimationError, Floats, Settings, decompose, fit
from hurstwatch.wrmsm.inputs import DIFFERENCED, looks_differenced
from hurstwatch.wrmsm.settings import GridRule, Method, Transform

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result(Estimate):
    """An estimated Hurst distribution: see `summary()`, `to_frame()` and `plot()`."""

    def plot(self) -> "Figure":
        """A Plotly figure of the exponents with their clusters, and of the eigen-spectrum."""
        from hurstwatch.report.plots import plot_estimate

        return plot_estimate(self)


def _check_calendar(dates: "pd.Index[Any]") -> None:
    if dates.has_duplicates:
        raise EstimationError(f"The date {dates[dates.duplicated()][0]} is doubled. Keep one row.")
    steps = np.diff([12 * day.year + day.month for day in dates])
    if steps.size and np.median(steps) >= 1 and (gaps := np.flatnonzero(steps > np.median(steps))).size:
        raise EstimationError(f"Rows are missing after {dates[gaps[0]]}. Fill them in, or use the rows on one side.")


def _to_levels(data: ArrayLike | pd.DataFrame) -> tuple[Floats, list[str]]:
    if isinstance(data, pd.DataFrame):
        if isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
            data = data.sort_index()
            _check_calendar(data.index)
        if text := [str(name) for name, kind in data.dtypes.items() if not pd.api.types.is_numeric_dtype(kind)]:
            raise EstimationError(f"Not numbers: {', '.join(text)}. Drop these columns, or make dates the index.")
        return data.to_numpy(dtype=float, na_value=np.nan), [str(name) for name in data.columns]
    try:
        levels: Floats = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise EstimationError(f"The data must be numbers, as an array or a DataFrame: {error}") from error
    if levels.ndim != 2:
        raise EstimationError(f"The data must be time × series, with 2 series or more; its shape is {levels.shape}.")
    return levels, [f"x{column + 1}" for column in range(levels.shape[1])]


def estimate(
    data: ArrayLike | pd.DataFrame,
    method: Method = "robust",
    octaves: tuple[int, int] = (2, 5),
    draws: int = 499,
    seed: int = 0,
    *,
    level: float = 0.05,
    transform: Transform = "undecimated",
    grid_max: float | GridRule = "coarsest",
    grid_size: int = 10,
) -> Result:
    """Estimate how many Hurst modes a set of series has, where, and with what probabilities.

    Args:
        data: time × series, in levels, without missing values. A DataFrame's labels come back on the result.
        method: "robust" tests one mode against several and gives intervals; "paper" is WRMSM as published.
        octaves: the finest and coarsest wavelet octave. The data needs p < n / 2^j2.
        draws, seed, level: the bootstrap test of "robust".
        transform, grid_max, grid_size: the wavelet transform of "paper", and its M and m.

    Raises:
        EstimationError: a ValueError that says what is wrong with the data or settings, and what would do.
    """
    octaves = tuple(np.asarray(octaves).ravel().tolist())
    settings = Settings(method, octaves, transform, grid_max, grid_size, draws, seed, level)
    levels, names = _to_levels(data)
    spectra = decompose(levels, names, settings)
    if looks_differenced(levels):
        warnings.warn(DIFFERENCED, stacklevel=2)
    return Result(**vars(fit(levels, names, spectra, settings)))
