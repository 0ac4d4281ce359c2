"""Noticing that the database file is damaged, and saying so."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import duckdb

from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.quoting import quote_name

_CUT_OFF = re.compile("could not read (enough|all) bytes", re.I)
_CHANGED = re.compile("corrupt database file", re.I)


def is_damage(error: duckdb.Error) -> bool:
    """DuckDB has no class of exceptions for it."""
    return isinstance(error, duckdb.SerializationException) or any(s.search(str(error)) for s in (_CUT_OFF, _CHANGED))


def describe_damage(path: Path, error: duckdb.Error) -> StoreError:
    cause = "it is cut off" if _CUT_OFF.search(str(error)) else "some of its bytes have changed"
    return StoreError(
        f"{path} is damaged: {cause}. It has not been touched. Put a backup in its "
        "place, or build a new file with `hurstwatch backfill --db NEW`, from the Fed's site or your own files. "
        "With the damaged file as --source, that saves what can still be read."
    )


def locate_log(path: Path) -> Path:
    """DuckDB's write-ahead log. It outlives only a program that had the file open for writing and did not close it."""
    return path.with_name(path.name + ".wal")


def describe_stale_log(path: Path, error: duckdb.Error) -> StoreError:
    return StoreError(
        f"{locate_log(path)} does not fit the database beside it, as when a backup was put in the database's place. "
        "It is the log of a program that did not close the earlier file. Move it away, and try again. Nothing has "
        f"been touched. DuckDB says: {str(error).splitlines()[0]}"
    )


@cache
def mention_log(path: Path) -> None:
    """A log does not say which file it belongs to, so DuckDB replays a stale one too, if it can. Said only once."""
    print(
        f"hurstwatch: {locate_log(path)} holds the changes of a program that did not close the database, and they "
        "are counted in. If you have restored a backup since, the log is stale: restore it again, and delete the log.",
        file=sys.stderr,
    )


@contextmanager
def explain_damage(path: Path) -> Iterator[None]:
    """DuckDB notices damage only when it reads the block, which can be in any query.

    It also turns Ctrl-C or SIGTERM during a query into an error of its own, which is no failure and is turned back.
    """
    try:
        yield
    except duckdb.Error as error:
        if is_damage(error):
            raise describe_damage(path, error) from error
        raise
    except RuntimeError as error:
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from error
        raise


def verify(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Read every table, so that each block meets its checksum and no damage is copied into the next version."""
    with explain_damage(path):
        for schema, table in connection.execute("SELECT schema_name, table_name FROM duckdb_tables()").fetchall():
            connection.execute(f"SELECT bit_xor(hash(COLUMNS(*))) FROM {quote_name(schema)}.{quote_name(table)}")
            connection.fetchall()
