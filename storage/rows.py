"""Rows on their way to the database, as Arrow tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, Self

import pyarrow as pa

from hurstwatch.storage.connection import Connection

_VERSIONED_BY = {
    "file_choices": "vintage",
    "study_choices": "study",
    "suite_choices": "suite",
    "relation_choices": "relation",
}


class Rows:
    """New rows by table name. Columns that a row leaves out are NULL."""

    def __init__(self) -> None:
        self._tables: defaultdict[str, list[pa.Table]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self._tables)

    def add_columns(self, table: str, columns: Mapping[str, Any], **shared: object) -> Self:
        """Add columns of equal length, NaN meaning NULL, and values that all the rows share."""
        arrays = {name: pa.array(values, from_pandas=True) for name, values in columns.items()}
        if length := len(next(iter(arrays.values()), [])):
            arrays |= {name: pa.array([value] * length) for name, value in shared.items()}
            self._tables[table].append(pa.table(arrays))
        return self

    def add(self, table: str, records: Iterable[Mapping[str, Any]], **shared: object) -> Self:
        records = list(records)
        names = dict.fromkeys(name for record in records for name in record)
        return self.add_columns(table, {name: [record.get(name) for record in records] for name in names}, **shared)

    def extend(self, other: "Rows") -> None:
        for name, tables in other._tables.items():
            self._tables[name] += tables

    def to_tables(self) -> dict[str, pa.Table]:
        return {name: pa.concat_tables(parts, promote_options="permissive") for name, parts in self._tables.items()}


def insert_rows(connection: Connection, rows: Rows, run_id: int) -> None:
    """Insert the rows, filling in the two columns that only the store knows: `run_id` and `version`."""
    for name, table in rows.to_tables().items():
        if "run_id" in connection.table(name).columns:
            table = table.append_column("run_id", pa.array([run_id] * len(table)))
        if key := _VERSIONED_BY.get(name):
            counts = Counter(value for (value,) in connection.execute(f"SELECT {key} FROM {name}").fetchall())
            versions = []
            for value in table[key].to_pylist():
                counts[value] += 1
                versions.append(counts[value])
            table = table.append_column("version", pa.array(versions))
        connection.register("incoming_rows", table)
        selection = "SELECT * FROM incoming_rows"
        if name == "original_parts":  # the same bytes can arrive under two names
            selection += (
                " WHERE file_hash NOT IN (SELECT file_hash FROM original_parts)"
                " QUALIFY row_number() OVER (PARTITION BY file_hash, part) = 1 ORDER BY file_hash, part"
            )
        connection.execute(f"INSERT INTO {name} BY NAME {selection}")
