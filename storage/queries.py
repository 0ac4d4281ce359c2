"""Reading for people: their own SQL, and exports."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from hurstwatch.base.files import replace_whole
from hurstwatch.storage.connection import Connection
from hurstwatch.storage.damage import is_damage
from hurstwatch.storage.errors import QueryError, StoreError
from hurstwatch.storage.quoting import quote_name, quote_text
from hurstwatch.storage.read_only import has_writing_statement, is_refusal, lock_settings

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
"""Text that begins so gets an apostrophe in CSV, or a spreadsheet would run it."""

_READ_ONLY = "`query` is read-only. Use `hurstwatch export` to write a file, and DuckDB itself to add tables."


def fetch_records(connection: Connection, query: str, parameters: Sequence[object] = ()) -> list[dict[str, Any]]:
    cursor = connection.execute(query, parameters or None)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


@contextmanager
def _blame_the_query() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        if is_damage(error):
            raise
        raise QueryError(_READ_ONLY if is_refusal(error) else str(error)) from error


def run_query(connection: Connection, query: str) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """Run a user's SQL, once for each connection. Return the column names, and the rows as they come."""
    with _blame_the_query():
        if not connection.extract_statements(query):
            raise QueryError('The query is empty. Try: hurstwatch query "SELECT * FROM trend"')
        if has_writing_statement(query):
            raise QueryError(_READ_ONLY)
        lock_settings(connection, query)
        cursor = connection.execute(query)

    def iterate() -> Iterator[tuple[Any, ...]]:
        with _blame_the_query():
            while rows := cursor.fetchmany(10_000):
                yield from rows

    return [column[0] for column in cursor.description], iterate()


def guard_formula(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def export_view(connection: Connection, view: str, target: Path, as_csv: bool) -> int:
    """Write a view or table to a file, whole or not at all. Return the number of rows."""
    present = "SELECT table_name, table_type FROM information_schema.tables"
    kinds = dict(connection.execute(present).fetchall())
    if view.lower() not in map(str.lower, kinds):
        views = ", ".join(sorted(name for name, kind in kinds.items() if kind == "VIEW"))
        raise QueryError(f"There is no view {view!r}. The views are: {views}.")
    starts = ", ".join(map(quote_text, FORMULA_STARTS))
    columns = []
    for name, kind, *_ in connection.execute(f"DESCRIBE {quote_name(view)}").fetchall():
        column = quote_name(name)
        if as_csv and kind == "VARCHAR":
            column = f"CASE WHEN left({column}, 1) IN ({starts}) THEN '''' || {column} ELSE {column} END"
        columns.append(f"{column} AS {quote_name(str(guard_formula(name)) if as_csv else name)}")
    options = "FORMAT CSV, HEADER, COMPRESSION NONE" if as_csv else "FORMAT PARQUET, COMPRESSION ZSTD"
    try:
        with replace_whole(target) as unfinished:
            copy = f"COPY (SELECT {', '.join(columns)} FROM {quote_name(view)}) TO {quote_text(unfinished)} ({options})"
            count = connection.execute(copy).fetchall()[0][0]
    except (OSError, duckdb.IOException) as error:
        if isinstance(error, duckdb.Error) and is_damage(error):
            raise
        raise StoreError(f"Could not write {target}: {error}. Check --out.") from error
    return int(count)
