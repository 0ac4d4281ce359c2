"""Rows on their way to the database, as Arrow tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pyarrow as pa


class Rows:
    """New rows by table name. Columns that a row leaves out are NULL."""

    def __init__(self) -> None:
        self._tables: defaultdict[str, list[pa.Table]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self._tables)

    def add_columns(self, table: str, columns: Mapping[str, Any], **shared: object) -> None:
        """Add columns of equal length, NaN meaning NULL, and values that all the rows share."""
        arrays = {name: pa.array(values, from_pandas=True) for name, values in columns.items()}
        if length := len(next(iter(arrays.values()), [])):
            arrays |= {name: pa.array([value] * length) for name, value in shared.items()}
            self._tables[table].append(pa.table(arrays))

    def add(self, table: str, records: Iterable[Mapping[str, Any]], **shared: object) -> None:
        records = list(records)
        names = dict.fromkeys(name for record in records for name in record)
        self.add_columns(table, {name: [record.get(name) for record in records] for name in names}, **shared)

    def extend(self, other: "Rows") -> None:
        for name, tables in other._tables.items():
            self._tables[name] += tables

    def to_tables(self) -> dict[str, pa.Table]:
        return {name: pa.concat_tables(parts, promote_options="permissive") for name, parts in self._tables.items()}
