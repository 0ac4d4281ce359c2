"""From what users pass, an array or a data frame, to levels and names."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError


def _check_calendar(dates: "pd.Index[Any]") -> None:
    if dates.hasnans:
        raise EstimationError("A row has no date. Give it one, or drop it.")
    if dates.has_duplicates:
        raise EstimationError(f"The date {dates[dates.duplicated()][0]} is doubled. Keep one row.")
    steps = np.diff([12 * day.year + day.month for day in dates])
    if steps.size and np.median(steps) >= 1 and (gaps := np.flatnonzero(steps > np.median(steps))).size:
        raise EstimationError(f"Rows are missing after {dates[gaps[0]]}. Fill them in, or use the rows on one side.")


def _keep_observations(data: pd.DataFrame) -> pd.DataFrame:
    """Dated rows in time order, less the dates on which no series has a value."""
    return data.sort_index().dropna(how="all")


def list_dates(data: ArrayLike | pd.DataFrame) -> pd.DatetimeIndex | None:
    """The dates of the rows that `to_levels` gives, if there are any."""
    if not isinstance(data, pd.DataFrame) or not isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
        return None
    index = _keep_observations(data).index
    return pd.DatetimeIndex(index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index)


def to_levels(data: ArrayLike | pd.DataFrame) -> tuple[Floats, list[str]]:
    if isinstance(data, pd.Series):
        data = data.to_frame("x1" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        if isinstance(data.index, pd.DatetimeIndex | pd.PeriodIndex):
            _check_calendar(data.index.sort_values())
            observed = _keep_observations(data)
            if empty := len(data) - len(observed):
                warnings.warn(f"Dates on which no series has a value were passed over: {empty}.", stacklevel=3)
            data = observed
        if text := [str(name) for name, kind in data.dtypes.items() if not pd.api.types.is_numeric_dtype(kind)]:
            raise EstimationError(f"Not numbers: {', '.join(text)}. Drop these columns, or make dates the index.")
        return data.to_numpy(dtype=float, na_value=np.nan), [str(name) for name in data.columns]
    try:
        levels: Floats = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise EstimationError(f"The data must be numbers, as an array or a DataFrame: {error}") from error
    if levels.ndim == 1:
        levels = levels[:, None]
    if levels.ndim != 2:
        raise EstimationError(f"The data must be time × series; its shape is {levels.shape}.")
    return levels, [f"x{column + 1}" for column in range(levels.shape[1])]
