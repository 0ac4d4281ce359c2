"""Open the database for reading."""

import os
import re
import sys
import time
from pathlib import Path

import duckdb

from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.schema import is_outdated, quote_text, read_format

Connection = duckdb.DuckDBPyConnection

DEFAULT_DB = "hurstwatch.duckdb"


def locate(db: str | Path) -> Path:
    """The real file behind a name. Links are followed, since writing replaces the file."""
    return Path(db).expanduser().resolve()


def is_present(path: Path) -> bool:
    """An empty file, as `mktemp` leaves it, is no database yet."""
    return path.exists() and path.stat().st_size > 0


def get_wait(default: float) -> float:
    """Seconds to wait for another process, which HURSTWATCH_WAIT overrides."""
    try:
        return float(os.environ.get("HURSTWATCH_WAIT", default))
    except ValueError as error:
        raise StoreError("HURSTWATCH_WAIT must be a number of seconds, such as 60.") from error


def attach(path: Path, options: str) -> Connection:
    """Open the file in a DuckDB of its own.

    `duckdb.connect(path)` shares one instance per path within a process, and would go on showing a file
    that has since been replaced.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False})
    try:
        connection.execute(f"ATTACH {quote_text(path)} AS hurstwatch (TYPE DUCKDB, {options})")
        connection.execute("USE hurstwatch; SET enable_progress_bar = false")
    except BaseException:
        connection.close()
        raise
    return connection


def open_read_only(path: Path) -> Connection:
    """Open any DuckDB file, waiting a bounded time for a process that holds it for writing."""
    seconds = get_wait(30)
    deadline = time.monotonic() + seconds
    announced = False
    while True:
        try:
            return attach(path, "READ_ONLY")
        except duckdb.Error as error:
            if not re.search("lock on file|another process|file handle conflict", str(error)):
                raise StoreError(f"Cannot open {path} as a database. Check --db. DuckDB says: {error}") from error
            match = re.search(r"(?:held in|already open in)\s+(.*?\(PID \d+\))", str(error), re.S)
            holder = match[1] if match else f"this or another process (this is PID {os.getpid()})"
            if time.monotonic() >= deadline:
                raise StoreError(
                    f"{path} is open for writing in {holder}, still after {seconds:g} s. Close it there, "
                    "or open it with read_only=True, which blocks nothing. Then try again."
                ) from error
            if not announced:
                print(
                    f"Waiting up to {seconds:g} s: {holder} has the database open for writing.",
                    file=sys.stderr,
                )
                announced = True
            time.sleep(0.25)


def connect(db: str | Path = DEFAULT_DB) -> Connection:
    """A read-only connection to the database as it is now. It blocks no run; connect again to see new results."""
    path = locate(db)
    if not is_present(path):
        raise StoreError(
            f"There is no database at {path}. Name one with --db, or make one with `hurstwatch run`, "
            "`hurstwatch backfill` or `hurstwatch demo`."
        )
    connection = open_read_only(path)
    try:
        if not read_format(connection, path):
            raise StoreError(f"{path} is not a hurstwatch database. Name one with --db.")
    except BaseException:
        connection.close()
        raise
    return connection


def is_up_to_date(path: Path) -> bool:
    """Whether the file is there, and in today's format."""
    if not is_present(path):
        return False
    with open_read_only(path) as connection:
        return not is_outdated(connection, path)
