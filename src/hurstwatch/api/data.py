"""From what users pass, an array or a table of any library, to a sample."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from hurstwatch.base.arrays import Floats
from hurstwatch.base.errors import EstimationError
from hurstwatch.cointegration.settings import count_needed
from hurstwatch.studies.sample import Sample, complete, keep_ragged
from hurstwatch.tables.conventions import read_seconds
from hurstwatch.tables.dataframe import read_columns
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.frequency import INTRADAY
from hurstwatch.tables.typed import Column, list_arrow_columns, list_pandas_columns


class ArrowStream(Protocol):
    """A table of Polars, Arrow, DuckDB or any library that hands its columns to Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Data: TypeAlias = ArrayLike | pd.DataFrame | ArrowStream

_ONE_TABLE = "one table with a column a series, such as pd.concat([x, y], axis=1) or np.column_stack([x, y])"


def refuse_second_series(second: object, function: str) -> None:
    """Other libraries take `coint(x, y)`. Here the second argument is a setting."""
    if hasattr(second, "__len__") and not isinstance(second, str) and getattr(second, "shape", None) != ():
        raise EstimationError(f"Call {function}(data), not {function}(x, y): it takes {_ONE_TABLE}.")


def to_sample(data: Data, fewest: int = 1, choose: Callable[[Sequence[str]], Sequence[str]] | None = None) -> Sample:
    """Complete rows in time order. One warning, at the line that called the caller, says what it took.

    Args:
        fewest: the number of series that the caller needs.
        choose: picks the series from the table's names. The others then cost no rows.
    """
    columns = _list_columns(data)
    if columns is None:
        whole = _name_array(_read_array(data))
        return whole.choose(choose(whole.names)) if choose else whole
    whole = _read_table(columns, data, keep_all=bool(choose))
    return _warn(complete(whole.choose(choose(whole.names)) if choose else whole, fewest=fewest, is_named=bool(choose)))


def to_ragged_sample(data: Data) -> Sample:
    """As `to_sample`, but each series keeps its own first and last date, and there may be more series than dates."""
    columns = _list_columns(data)
    whole = _name_array(_read_array(data, count_needed(2))) if columns is None else _read_table(columns, data, False)
    return _warn(keep_ragged(whole))


def _name_array(levels: Floats) -> Sample:
    return Sample(levels, tuple(f"x{column + 1}" for column in range(levels.shape[1])))


def _read_table(columns: list[Column], data: Data, keep_all: bool) -> Sample:
    try:
        frame = read_columns(columns, keep_all=keep_all)
    except FormatError as error:
        raise EstimationError(str(error)) from error
    whole = Sample(frame.values, tuple(frame.names), _list_dates(frame, data), frame.frequency, list(frame.notes))
    index = getattr(data, "index", None)
    if not whole.dates and isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):  # before 1000, or after 2999
        whole = replace(whole, levels=whole.levels[index[frame.sheet.lines - 1].argsort()])
    return whole


def _warn(sample: Sample) -> Sample:
    if sample.notes:
        notes = [note.removeprefix("Warning: ") for note in sample.notes]
        lines = [*(note[0].upper() + note[1:] for note in notes), f"Using {sample.spell_extent()}."]
        warnings.warn("\n".join(lines), stacklevel=4)
    return sample


def _list_columns(data: Any) -> list[Column] | None:
    """None for a plain array."""
    if isinstance(data, Mapping):
        try:
            data = pd.DataFrame(dict(data))
        except ValueError as error:
            raise EstimationError(f"Give {_ONE_TABLE}. This dictionary makes none: {error}") from error
    if hasattr(type(data), "collect"):  # a lazy frame of Polars
        data = data.collect()
    if hasattr(type(data), "to_frame") and hasattr(data, "name"):  # a series of pandas or Polars
        data = data.to_frame(name="x1") if data.name is None or data.name == "" else data.to_frame()
    if isinstance(data, pd.DataFrame):
        return list_pandas_columns(data)
    if hasattr(data, "__arrow_c_stream__") and not isinstance(data, pa.ChunkedArray):
        table = pa.table(data)
        return list_arrow_columns(table, table.schema.pandas_metadata)
    return None


def _read_array(data: Any, enough: float = np.inf) -> Floats:
    """With `enough` rows, more series than rows is no sign that the array is the wrong way round."""
    is_list_of_series = isinstance(data, list | tuple) and any(np.ndim(item) for item in data[:1])
    if is_list_of_series and len(data) < len(data[0]):
        raise EstimationError(f"This is a list of {len(data)} series, and rows must be dates. Give {_ONE_TABLE}.")
    try:
        levels: Floats = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise EstimationError(f"The data must be numbers, as an array or a DataFrame: {error}") from error
    if levels.ndim == 1:
        levels = levels[:, None]
    if levels.ndim != 2:
        raise EstimationError(f"The data must be time × series; its shape is {levels.shape}.")
    if 0 < len(levels) < min(levels.shape[1], enough):
        raise EstimationError(
            f"With {levels.shape[1]} series, {len(levels)} are too few observations. "
            "If each row is a series, give data.T."
        )
    return levels


def _list_dates(frame: Frame, data: object) -> tuple[date, ...] | None:
    """pandas' own stamps where they dated the rows, so that results line up with the user's frame."""
    if frame.days is None:
        return None
    index, lines = getattr(data, "index", None), frame.sheet.lines
    if isinstance(index, pd.DatetimeIndex) and lines.all():
        own = index[lines - 1]
        if (own.date == frame.days.astype(object)).all():
            return tuple(own)
    if frame.frequency is INTRADAY:
        seconds = [read_seconds(stamp) for stamp in frame.sheet.stamps or ()]
        return tuple(pd.DatetimeIndex(frame.days) + pd.to_timedelta(seconds, unit="s"))
    return tuple(frame.days.tolist())
