"""`hurstwatch.read_panel`: a stored vintage as a data frame."""

import warnings
from collections.abc import Collection, Iterable
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from hurstwatch.base.months import parse_month
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.table import LOG_CODES
from hurstwatch.storage import panels
from hurstwatch.storage.connection import connect_to_views, locate
from hurstwatch.storage.damage import explain_damage
from hurstwatch.storage.dataset import read_dataset
from hurstwatch.storage.errors import StoreError
from hurstwatch.studies.file import suggest
from hurstwatch.tables.words import list_some

_GROWTH = 7
_DIFFERENCES = {1: 0, 2: 1, 3: 2, 4: 0, 5: 1, 6: 2, 7: 1}
"""How often each code differences: the series itself, its logarithm, or its rate of growth."""


def read_panel(
    db: str | Path,
    vintage: str | date | None = None,
    series: str | Iterable[str] | None = None,
    *,
    transformed: bool = False,
) -> pd.DataFrame:
    """A vintage as it was published: a row a date and a column a series, NaN where there is no value.

    Args:
        db: the database, which is only read.
        vintage: such as "2018-03". By default the newest. `attrs["vintage"]` of the result says which it was.
        series: names, in the order wanted. By default all.
        transformed: apply each series' transformation code. `estimate` and `find_cointegration` need levels.

    Raises:
        HurstwatchError: there is no such database, vintage or series.
    """
    with connect_to_views(db) as store, explain_damage(locate(db)):
        month = panels.find_vintage(store, None if vintage is None else _to_month(vintage))
        codes, values = panels.fetch_codes(store, month), panels.fetch_values(store, month)
        dataset = read_dataset(store)
    asked = codes if series is None else [series] if isinstance(series, str) else series
    names = list(dict.fromkeys(_find_name(name, codes, month, dataset) for name in asked))
    dates = pd.date_range(values.index[0], values.index[-1], freq=f"{dataset.frequency.months}MS", name="date")
    panel = values.reindex(index=dates, columns=pd.Index(names))
    if transformed:
        panel = _transform(panel, codes)
    panel.attrs["vintage"] = f"{month:%Y-%m}"
    return panel


def _to_month(vintage: str | date) -> date:
    if isinstance(vintage, date):
        return date(vintage.year, vintage.month, 1)
    try:
        return parse_month(str(vintage)[:10])
    except ValueError as error:
        raise StoreError(f"vintage: {error}") from error


def _find_name(name: str, known: Collection[str], vintage: date, dataset: Dataset) -> str:
    by_case = {item.lower(): item for item in known}
    if found := name if name in known else by_case.get(name.lower()) or by_case.get(dataset.spell(name).lower()):
        return found
    hint = suggest(name, known) or f" It has {list_some(list(known))}."
    raise StoreError(f"The vintage {vintage:%Y-%m} has no series {name!r}.{hint}")


def _transform(levels: pd.DataFrame, codes: dict[str, int | None]) -> pd.DataFrame:
    panel = levels.copy()
    for name in panel.columns:
        column, code = levels[name], codes[name] or 1
        if code in LOG_CODES:
            column = column.where(column > 0).apply(np.log)
        elif code == _GROWTH:
            column = column / column.shift().replace(0, np.nan) - 1
        for _ in range(_DIFFERENCES[code]):
            column = column.diff()
        panel[name] = column
    if uncoded := [name for name in panel.columns if not codes[name]]:
        warnings.warn(f"Left in levels, for want of a transformation code: {list_some(uncoded)}.", stacklevel=3)
    if negative := [name for name in panel.columns if codes[name] in LOG_CODES and (levels[name] <= 0).any()]:
        warnings.warn(f"Values that have no logarithm became NaN in {list_some(negative)}.", stacklevel=3)
    return panel
