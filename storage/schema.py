"""The format of the database, and the way from any earlier one to today's.

`sql/NNN_*.sql` turns format NNN − 1 into NNN. A released file never changes: add the next number instead.
"""

import tomllib
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb

from hurstwatch.storage.errors import StoreError

SQL = Path(__file__).with_name("sql")


def quote_text(text: object) -> str:
    """An SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def quote_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def get_utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def _list_migrations() -> list[Path]:
    return sorted(SQL.glob("[0-9][0-9][0-9]_*.sql"))


def read_format(connection: duckdb.DuckDBPyConnection, path: Path) -> int:
    """The file's format, 0 if it has none of our tables. A newer one than we know is refused."""
    try:
        found = connection.execute("SELECT max(format_version) FROM format_history").fetchall()[0][0] or 0
    except duckdb.CatalogException:
        return 0
    if found > (known := len(_list_migrations())):
        raise StoreError(
            f"{path} was written by a newer hurstwatch: it has format {found}, and this release knows up to "
            f"{known}. The file is untouched. Upgrade hurstwatch, or name another file with --db."
        )
    return int(found)


def is_outdated(connection: duckdb.DuckDBPyConnection, path: Path) -> bool:
    return read_format(connection, path) < len(_list_migrations())


def migrate(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Apply what is missing, then lay the views and comments anew."""
    found = read_format(connection, path)
    if not (pending := _list_migrations()[found:]):
        return
    glossary = tomllib.loads((SQL / "glossary.toml").read_text("utf-8"))
    if not found:
        present = {name.lower() for (name,) in connection.execute("SHOW TABLES").fetchall()}
        if taken := sorted(present & {*glossary["tables"], *glossary["views"]}):
            raise StoreError(
                f"{path} is not a hurstwatch database, and has its own {', '.join(taken)}. Name a new file with --db."
            )
    connection.begin()
    for number, script in enumerate(pending, found + 1):
        connection.execute(script.read_text("utf-8"))
        connection.execute(
            "INSERT INTO format_history VALUES (?, ?, ?)", [number, get_utc_now(), version("hurstwatch")]
        )
    connection.execute((SQL / "views.sql").read_text("utf-8"))
    for kind, section in (("TABLE", "tables"), ("VIEW", "views")):
        for name, comment in glossary[section].items():
            statements = [f"COMMENT ON {kind} {name} IS {quote_text(comment)}"]
            statements += [
                f"COMMENT ON COLUMN {name}.{quote_name(column)} IS {quote_text(glossary['columns'][column])}"
                for column, *_ in connection.execute(f"DESCRIBE {name}").fetchall()
                if column in glossary["columns"]
            ]
            connection.execute(";".join(statements))
    connection.commit()
