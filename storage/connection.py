"""Open the database for reading."""

import os
import re
import sys
import time
from pathlib import Path

import duckdb

from hurstwatch.storage.damage import (
    describe_damage,
    describe_stale_log,
    explain_damage,
    is_damage,
    locate_log,
    mention_log,
)
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.quoting import quote_text
from hurstwatch.storage.schema import is_outdated, list_taken_names, overlay, read_format, refuse_foreign

Connection = duckdb.DuckDBPyConnection

DEFAULT_DB = "hurstwatch.duckdb"

_BUILT_ON = """
    vintages suspects current_keys current_results current_panels panel_suspects current_cointegration maps pairs
    current_watch"""


def locate(db: str | Path) -> Path:
    """The real file behind a name. Links are followed, since writing replaces the file."""
    if not str(db).strip():
        raise StoreError("The database's name is empty. With prefect.yaml, set HURSTWATCH_DB and deploy again.")
    return Path(db).expanduser().resolve()


def check_path(path: Path) -> None:
    """Refuse a place where no database can be written."""
    if "?" in str(path):
        raise StoreError(
            f"DuckDB cannot write to {path}: it takes the ? for the start of a query. Give --db a path without one."
        )


def is_present(path: Path) -> bool:
    """An empty file, as `mktemp` leaves it, is no database yet."""
    return path.exists() and path.stat().st_size > 0


def is_database(source: str | Path) -> bool:
    """Whether this is a file that begins as DuckDB's do."""
    try:
        with Path(source).expanduser().open("rb") as file:
            return file.read(12)[8:] == b"DUCK"
    except OSError:
        return False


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


def _explain_refusal(path: Path, error: duckdb.Error) -> StoreError:
    if is_present(locate_log(path)) and re.search(r"\bWAL\b", str(error)):
        return describe_stale_log(path, error)
    if is_damage(error) and is_database(path):
        return describe_damage(path, error)
    return StoreError(
        f"Cannot open {path} as a database. Check --db; if it was one, its first bytes are damaged, and "
        f"only a backup or a new backfill will bring it back. DuckDB says: {error}"
    )


def open_read_only(path: Path) -> Connection:
    """Open any DuckDB file, waiting a bounded time for a process that holds it for writing."""
    seconds = get_wait(30)
    deadline = time.monotonic() + seconds
    announced = False
    while True:
        try:
            connection = attach(path, "READ_ONLY")
        except duckdb.Error as error:
            if not re.search("lock on file|another process|file handle conflict", str(error)):
                raise _explain_refusal(path, error) from error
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
        else:
            if is_present(locate_log(path)):
                mention_log(path)
            return connection


def connect(db: str | Path = DEFAULT_DB) -> Connection:
    """A read-only connection to the database as it is now. It blocks no run; connect again to see new results.

    An outdated file shows today's views too, unless that would hide a table or view of the user's.
    """
    return _connect(locate(db), hide_users_names=False)


def connect_to_views(db: str | Path) -> Connection:
    """As `connect`, for the product's own queries, which need today's views whatever else the file holds."""
    return _connect(locate(db), hide_users_names=True)


def connect_for_findings(db: str | Path) -> Connection:
    """As `connect_to_views`, for many queries in a row: the views that most others build on are computed only once."""
    connection = connect_to_views(db)
    try:
        with explain_damage(locate(db)):
            for name in _BUILT_ON.split():
                connection.execute(
                    f"CREATE TEMP TABLE computed AS FROM {name}; DROP VIEW IF EXISTS temp.{name};"
                    f"ALTER TABLE temp.computed RENAME TO {name}"
                )
    except BaseException:
        connection.close()
        raise
    return connection


def _connect(path: Path, hide_users_names: bool) -> Connection:
    if not is_present(path):
        raise StoreError(
            f"There is no database at {path}. Name one with --db, or make one with `hurstwatch run`, "
            "`hurstwatch backfill` or `hurstwatch demo`."
        )
    connection = open_read_only(path)
    try:
        with explain_damage(path):
            if not (found := read_format(connection, path)):
                raise StoreError(f"{path} is not a hurstwatch database. Name one with --db.")
            if is_outdated(connection, found) and (hide_users_names or not list_taken_names(connection, found)):
                overlay(connection, found)
    except BaseException:
        connection.close()
        raise
    return connection


def read_file_format(path: Path) -> int:
    """The file's format: 0 if it is absent, or has none of our tables. One that we could not write to is refused."""
    if not is_present(path):
        return 0
    with open_read_only(path) as connection, explain_damage(path):
        refuse_foreign(connection, path)
        return read_format(connection, path)


def needs_upgrade(path: Path) -> bool:
    """Whether the file is absent, or lacks today's tables or views."""
    if not (found := read_file_format(path)):
        return True
    with open_read_only(path) as connection, explain_damage(path):
        return is_outdated(connection, found)
