"""A vintage as users' suites see it, and the rows of it that a condition selects."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from great_expectations.execution_engine.pandas_execution_engine import PandasExecutionEngine
from great_expectations.expectations.expectation import Expectation

from hurstwatch.datasets.table import Table

MONTH = "month"


class _Months(pd.Series):
    def isin(self, values: Iterable[Any]) -> Any:
        return super().isin([pd.Timestamp(value) for value in values])


class SeriesFrame(pd.DataFrame):
    """The library hands a row condition to `query`, with dates as text. Pandas reads such text for < and >, but turns
    ==, != and `in` into `isin`, where text matches no date. Here it does.
    """

    def query(self, expr: str, **options: Any) -> Any:
        return super().query(expr, resolvers=[{MONTH: _Months(self[MONTH])}], **options)


def to_series_frame(table: Table) -> SeriesFrame:
    """`month`, and a column for each series that has a value."""
    frame = pd.DataFrame(table.values, columns=list(table.names))
    frame = frame.loc[:, ~frame.columns.duplicated() & (frame.columns != MONTH)].dropna(axis=1, how="all")
    return SeriesFrame(pd.concat([pd.Series(np.array(table.months, "datetime64[us]"), name=MONTH), frame], axis=1))


def select_rows(frame: SeriesFrame, expectation: Expectation) -> pd.DataFrame:
    """The months in which the expectation's row condition holds, as the library itself finds them."""
    if not (condition := expectation.configuration.kwargs.get("row_condition")):
        return frame
    return PandasExecutionEngine(batch_data_dict={"vintage": frame}).get_domain_records({"row_condition": condition})
