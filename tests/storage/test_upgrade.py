"""A database of format 1. `tests/test_released.py` does the same with one that the release itself wrote."""

import re

import duckdb
import pytest
from processes import run
from samples import backfill, fetch, fetch_column, snapshot

from hurstwatch.cli import main
from hurstwatch.sources.errors import SourceError
from hurstwatch.storage import schema


@pytest.fixture
def old(own_copy):
    added = "".join(path.read_text() for path in sorted(schema.SQL.glob("0*.sql"))[1:])
    with duckdb.connect(own_copy) as connection:
        (views,) = connection.execute("SELECT view_names FROM view_history").fetchone()
        for view in set(views) - set(schema._FIRST_VIEWS.split()):
            connection.execute(f"DROP VIEW {view}")
        for table in re.findall(r"CREATE TABLE (\w+)", added):
            connection.execute(f"DROP TABLE {table}")
        connection.execute("DELETE FROM study_choices WHERE study LIKE 'sector-%'")
        connection.execute("DELETE FROM results WHERE settings_hash NOT IN (SELECT settings_hash FROM study_choices)")
        for (table,) in connection.execute("SELECT table_name FROM duckdb_tables()").fetchall():
            if table.startswith("result_"):
                connection.execute(f"DELETE FROM {table} WHERE result_id NOT IN (SELECT result_id FROM results)")
        connection.execute("DELETE FROM format_history WHERE format_version > 1")
    return own_copy


def test_it_is_read_untouched(old, filled, tmp_path):
    before = old.read_bytes()
    assert fetch(old, "FROM trend") == fetch(filled, "FROM trend WHERE study IN ('paper', 'robust')")
    assert fetch(old, "FROM cointegration") == []
    for words in (["status"], ["studies"], ["report"], ["export", "modes", "--out", str(tmp_path / "m.csv")]):
        assert main([*words, "--db", str(old)]) == 0
    assert old.read_bytes() == before


def test_the_next_run_adds_what_is_new_even_if_its_source_fails(old, filled, tmp_path):
    (tmp_path / "empty").mkdir()
    with pytest.raises(SourceError):
        backfill(tmp_path / "empty", old)
    assert snapshot(old) == snapshot(filled)
    assert fetch_column(old, "SELECT format_version FROM format_history") == [1, 2, 3, 4]
    history = "FROM history WHERE study IN ('paper', 'robust') ORDER BY ALL"
    assert fetch(old, history) == fetch(filled, history)


@pytest.mark.slow
def test_a_users_table_with_one_of_the_new_names_is_kept(old, filled):
    with duckdb.connect(old) as connection:
        connection.execute("CREATE TABLE Relations AS SELECT 1; CREATE VIEW suspects AS SELECT 2")
    assert fetch(old, "FROM relations") == [(1,)]
    assert main(["status", "--db", str(old)]) == 0
    assert "Your table relations is now called my_relations" in str(backfill(old, old))
    assert fetch(old, "FROM my_relations, my_suspects") == [(1, 2)]
    assert snapshot(old) == snapshot(filled)


@pytest.mark.slow
def test_simulate_tells_of_the_upgrade_too(old):
    with duckdb.connect(old) as connection:
        connection.execute("CREATE TABLE relations AS SELECT 1")
    printed = run("simulate", "--db", old, "--modes", "0.5", "--n", 300, "--p", 3, "--runs", 1).stdout
    assert "Your table relations is now called my_relations" in printed
