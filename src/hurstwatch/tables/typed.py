"""From typed columns, as pandas, Arrow, Parquet and Stata hold them, to the cells that a text file would have."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hurstwatch.tables.cells import Cells
from hurstwatch.tables.spellings import DATE_NAME
from hurstwatch.tables.words import list_some

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Column:
    """`is_index` marks a level of pandas' index, which may date or name a row but is never a series."""

    name: str
    values: pa.Array
    is_index: bool = False


def list_pandas_columns(frame: "pd.DataFrame") -> list[Column]:
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    index = [Column("" if level.name is None else str(level.name), _to_arrow(level), True) for level in levels]
    if frame.index.dtype.kind in "iu" and not index[0].name and not _could_be_dates(index[0].values):
        index = []
    elif len(index) == 2 and index[0].name == index[1].name and all(level.dtype.kind == "i" for level in levels):
        index[1] = replace(index[1], name="sub-period")  # as `groupby` leaves a year and its months
    return index + [Column(str(name), _to_arrow(values)) for name, values in frame.items()]


def _to_arrow(values: "pd.Series[Any] | pd.Index[Any]") -> pa.Array:
    try:
        array = pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError):  # objects of several types, or a sparse column
        array = pa.array(list(map(str, values)), pa.string(), mask=np.asarray(values.isna()))
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def list_arrow_columns(table: pa.Table, pandas_metadata: dict[str, Any] | None) -> list[Column]:
    """pandas writes its index last or, if it is a range, in the metadata alone."""
    levels = (pandas_metadata or {}).get("index_columns", [])
    columns = [
        Column(re.sub(r"__index_level_\d+__", "", field.name), _read_periods(values, field), field.name in levels)
        for field, values in zip(table.schema, table.columns, strict=True)
    ]
    for level in levels:
        if isinstance(level, dict) and len(span := range(level["start"], level["stop"], level["step"])) == len(table):
            name, numbers = str(level["name"] or ""), pa.array(span, pa.int64())
            if DATE_NAME.fullmatch(name) or _could_be_dates(numbers):
                columns.append(Column(name, numbers, True))
    return sorted(columns, key=lambda column: not column.is_index)


def _read_periods(values: pa.ChunkedArray, field: pa.Field) -> pa.Array:
    """Until pandas has registered its type for periods, they come as bare numbers."""
    if (field.metadata or {}).get(b"ARROW:extension:name") != b"pandas.period":
        return values.combine_chunks()
    import pandas as pd

    frequency = json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
    return pa.array(pd.PeriodIndex.from_ordinals(values.to_numpy(), freq=frequency).to_timestamp())


def _could_be_dates(numbers: pa.Array) -> bool:
    """Whether an index holds years, or dates such as 199001, rather than the numbers of rows."""
    low, high = (extreme.as_py() or 0 for extreme in pc.min_max(numbers).values())
    return bool(1500 <= low <= high <= 2200 or low > 150_000)


def _spell(values: pa.Array) -> pa.Array | None:
    """None for what is neither number, date nor text: lists, raw bytes, lengths of time."""
    try:
        if pa.types.is_dictionary(values.type):
            labels = _spell(values.dictionary)
            return None if labels is None else labels.take(values.indices).fill_null("")
        if getattr(values.type, "extension_name", "") == "pandas.period":
            values = pa.array(values.to_pandas().dt.to_timestamp())
        if pa.types.is_floating(values.type):
            values = values.cast(pa.float64())
        return None if pa.types.is_duration(values.type) else values.cast(pa.string()).fill_null("")
    except pa.ArrowException:
        return None


def spell_columns(columns: Sequence[Column], notes: list[str]) -> list[Column]:
    spelled = [(column, _spell(column.values)) for column in columns]
    note_odd_columns([column.name for column, text in spelled if text is None], notes)
    return [Column(column.name, text, column.is_index) for column, text in spelled if text is not None]


def note_odd_columns(names: Sequence[str], notes: list[str]) -> None:
    if names:
        notes.append(f"Passed over as neither numbers, dates nor text: {list_some(names)}.")


def stack(columns: Sequence[Column]) -> pa.Array:
    """Columns of text, row after row."""
    text = pa.concat_arrays([pa.array([], pa.string()), *(column.values for column in columns)])
    return text.take(np.arange(len(text)).reshape(max(len(columns), 1), -1).T.ravel())


def to_cells(columns: Sequence[Column]) -> Cells:
    """From columns of text. The names count as line 1."""
    text = pa.concat_arrays([pa.array([column.name for column in columns], pa.string()), stack(columns)])
    rows = len(text) // max(len(columns), 1)
    return Cells.from_rows(text, np.full(rows, len(columns)), np.arange(1, rows + 1))
