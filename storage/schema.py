"""The format of the database, and the way from any earlier one to today's.

`sql/NNN_*.sql` turns format NNN − 1 into NNN. A released file never changes: add the next number instead. It should
only add tables, so that a file that is not yet upgraded can be read with temporary ones laid over it.
The views and comments follow the code: they are laid anew whenever their text has changed.
"""

import hashlib
import re
import tomllib
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from hurstwatch.datasets.known import DATASETS
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.quoting import quote_name, quote_text

SQL = Path(__file__).with_name("sql")

_FIRST_VIEWS = """
    alerts all_spectra beliefs changes checks directions epsilon_path exponents history mode_counts modes observations
    panels revisions series set_aside simulations skipped spectra stationarity studies trend vintages"""
"""Format 1's views. Format 2 names its own in its script, and later files list theirs in `view_history`."""


def get_utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def _list_migrations() -> list[Path]:
    return sorted(SQL.glob("[0-9][0-9][0-9]_*.sql"))


def count_formats() -> int:
    return len(_list_migrations())


def _read_views() -> str:
    titles = ", ".join(
        f"({quote_text(dataset.name)}, {quote_text(name)}, {quote_text(title)})"
        for dataset in DATASETS.values()
        for name, title in dataset.titles.items()
    )
    return "\n".join(path.read_text("utf-8") for path in sorted(SQL.glob("views_*.sql"))).replace("$TITLES", titles)


def _read_glossary() -> dict[str, dict[str, str]]:
    return tomllib.loads((SQL / "glossary.toml").read_text("utf-8"))


def read_format(connection: DuckDBPyConnection, path: Path) -> int:
    """The file's format, 0 if it has none of our tables. A newer one than we know is refused."""
    try:
        query = "SELECT max(format_version)::INTEGER, max(hurstwatch_version) FROM format_history"
        found: int = connection.execute(query).fetchall()[0][0] or 0
    except (duckdb.CatalogException, duckdb.BinderException, duckdb.ConversionException):
        return 0  # there is no such table, or it is another program's
    if found > count_formats():
        raise StoreError(
            f"{path} was written by a newer hurstwatch: it has format {found}, and this release knows up to "
            f"{count_formats()}. The file is untouched. Upgrade hurstwatch, or name another file with --db."
        )
    return found


def _hash_views() -> str:
    return hashlib.sha256((_read_views() + (SQL / "glossary.toml").read_text("utf-8")).encode()).hexdigest()[:16]


def _read_laid(connection: DuckDBPyConnection, found: int) -> tuple[str | None, list[str]]:
    """The hash and the names of the views that the file was last given."""
    if found >= 3:
        query = "SELECT views_hash, view_names FROM view_history ORDER BY rowid DESC LIMIT 1"
        for views_hash, names in connection.execute(query).fetchall():
            return views_hash, names
    scripts = "".join(script.read_text("utf-8") for script in _list_migrations()[:found])
    return None, [*_FIRST_VIEWS.split(), *re.findall(r"-- new view: (\w+)", scripts)] if found else []


def is_outdated(connection: DuckDBPyConnection, found: int) -> bool:
    return found < count_formats() or _read_laid(connection, found)[0] != _hash_views()


def list_taken_names(connection: DuckDBPyConnection, found: int) -> dict[str, str]:
    """The user's tables and views that have a name which an upgrade needs, each with its kind."""
    scripts = "".join(script.read_text("utf-8") for script in _list_migrations()[found:])
    needed = {*re.findall(r"CREATE TABLE (\w+)", scripts), *_read_glossary()["views"]}
    ours = {(name, "VIEW") for name in _read_laid(connection, found)[1]}
    return {
        name: kind for name, kind in _list_present(connection).items() if name in needed and (name, kind) not in ours
    }


def _list_present(connection: DuckDBPyConnection) -> dict[str, str]:
    query = """
        SELECT lower(table_name), CASE table_type WHEN 'VIEW' THEN 'VIEW' ELSE 'TABLE' END
        FROM information_schema.tables WHERE table_catalog = current_database() AND table_schema = 'main'"""
    return dict(connection.execute(query).fetchall())


def refuse_foreign(connection: DuckDBPyConnection, path: Path) -> None:
    """Another program's database may take our tables in, unless it has the same names."""
    if not read_format(connection, path) and (taken := sorted(list_taken_names(connection, 0))):
        raise StoreError(
            f"{path} is not a hurstwatch database, and has its own {', '.join(taken)}. It has not been touched. "
            "Name a new file with --db."
        )


def overlay(connection: DuckDBPyConnection, found: int) -> None:
    """Show an outdated file as today's, in temporary tables and views. The file is not changed."""
    for script in _list_migrations()[found:]:
        connection.execute(script.read_text("utf-8").replace("CREATE TABLE", "CREATE TEMP TABLE"))
    connection.execute(_read_views().replace("CREATE OR REPLACE VIEW", "CREATE TEMP VIEW"))


def migrate(connection: DuckDBPyConnection, path: Path) -> list[str]:
    """Apply what is missing, then lay the views and comments anew. Return what the user should know."""
    found = read_format(connection, path)
    if not is_outdated(connection, found):
        return []
    notes = [f"Upgraded the database from format {found} to {count_formats()}."] if 0 < found < count_formats() else []
    stamp = [get_utc_now(), version("hurstwatch")]
    connection.begin()
    for name, kind in list_taken_names(connection, found).items():
        free = f"my_{name}"
        while free in _list_present(connection):
            free = f"my_{free}"
        connection.execute(f"ALTER {kind} {name} RENAME TO {free}")
        notes.append(f"Your {kind.lower()} {name} is now called {free}: hurstwatch needs that name.")
    for number, script in enumerate(_list_migrations()[found:], found + 1):
        connection.execute(script.read_text("utf-8"))
        connection.execute("INSERT INTO format_history VALUES (?, ?, ?)", [number, *stamp])
    connection.execute(_read_views())
    _lay_comments(connection)
    laid = [_hash_views(), list(_read_glossary()["views"])]
    connection.execute("INSERT INTO view_history VALUES (?, ?, ?, ?)", laid + stamp)
    connection.commit()
    return notes


def _lay_comments(connection: DuckDBPyConnection) -> None:
    glossary = _read_glossary()
    kinds = dict.fromkeys(glossary["tables"], "TABLE") | dict.fromkeys(glossary["views"], "VIEW")
    comments = glossary["tables"] | glossary["views"]
    statements = [f"COMMENT ON {kind} {name} IS {quote_text(comments[name])}" for name, kind in kinds.items()]
    query = """
        SELECT table_name, column_name FROM duckdb_columns()
        WHERE database_name = current_database() AND schema_name = 'main'"""
    statements += [
        f"COMMENT ON COLUMN {name}.{quote_name(column)} IS {quote_text(glossary['columns'][column])}"
        for name, column in connection.execute(query).fetchall()
        if name in kinds and column in glossary["columns"]
    ]
    connection.execute(";".join(statements))
