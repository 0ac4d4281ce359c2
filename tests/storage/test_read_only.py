"""`query` writes no file, whatever its SQL, and still runs what is harmless."""

import duckdb
import pytest

from hurstwatch.storage.connection import open_read_only
from hurstwatch.storage.errors import QueryError
from hurstwatch.storage.queries import run_query


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Runs a query in a folder with a file of the user's, and sees that the folder stays as it was."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    with duckdb.connect("any.duckdb") as connection:
        connection.execute("CREATE TABLE t AS SELECT 1 AS copy, 2 AS install")
    (tmp_path / "mine.csv").write_text("x\n7\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with open_read_only(tmp_path / "any.duckdb") as connection:
        yield lambda query: list(run_query(connection, query)[1])
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "query",
    [
        "EXPLAIN ANALYZE COPY t TO 'mine.csv'",
        "SELECT 'é'; explain/* ; */analyse copy/**/t to 'mine.csv' -- )",
        "EXPLAIN\u00a0ANALYZE\u00a0COPY t TO 'mine.csv'",
        "EXPLAIN (ANALYZE, FORMAT json) COPY t TO 'mine.csv'",
        "PREPARE p AS COPY (SELECT $1) TO 'mine.csv'; EXECUTE p(1)",
        "WITH c AS (COPY t TO 'mine.csv') SELECT 1",
        "COPY (PIVOT t ON install) TO 'mine.csv'",
        "EXPORT DATABASE 'folder'",
        "ATTACH 'new.duckdb'",
        "EXPLAIN ANALYZE FORCE INSTALL './mine.csv'",
        "UPDATE EXTENSIONS",
        "SET enable_profiling = 'json'; SET profiling_output = 'mine.json'; SELECT 1",
        "PRAGMA enable_profiling = 'json'; PRAGMA Profile_Output = 'mine.json'; SELECT 1",
        "CALL enable_profiling(format = 'json', save_location = 'mine.json'); SELECT 1",
        "SET log_query_path = 'mine.csv'; SELECT 1",
        "FROM enable_logging(storage_path = 'mine.csv'); SELECT 1",
        "CALL enable_logging(storage = 'file', storage_config = {'path': 'mine.csv'}); SELECT 1",
        "CREATE PERSISTENT SECRET s (TYPE http)",
        "SET autoinstall_known_extensions = true",
        "SET lock_configuration = false",
    ],
)
def test_what_would_write_is_refused(ask, query):
    with pytest.raises(QueryError, match="`query` is read-only"):
        ask(query)


@pytest.mark.parametrize(
    "query",
    [
        "FROM 'mine.csv'",
        "SELECT max(copy) AS copy, (install) AS install FROM t GROUP BY install -- ; COPY t TO 'mine.csv'",
        "SELECT '; COPY t TO x'",
        "EXPLAIN ANALYZE FROM t",
        "EXPLAIN COPY t TO 'mine.csv'",
        "PREPARE p AS SELECT $1; EXECUTE p(1)",
        "SET threads = 1; SET TimeZone = 'UTC'; SET VARIABLE a = 1; SELECT getvariable('a')",
        "CREATE TEMP TABLE own AS FROM 'mine.csv'; PIVOT own ON x",
        "CALL enable_logging(); SELECT count(*) FROM duckdb_logs",
        "PRAGMA table_info('t')",
    ],
)
def test_what_is_harmless_runs(ask, query):
    assert ask(query)
