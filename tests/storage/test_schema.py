import hashlib
import os
import shutil
import subprocess
import sys

import duckdb
import pytest
from samples import fetch, fetch_column, snapshot

import hurstwatch
from hurstwatch.storage import schema
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.writer import open_writer

RELEASED = {"001_tables.sql": "42843adf0a212478", "002_relations_and_suspects.sql": "71977cbbd171c979"}


def open_and_close(db):
    with open_writer(db, db.parent / "work", command="test") as writer:
        writer.commit()


def test_a_released_migration_never_changes():
    """Databases in users' hands were made by these. Add the next number instead."""
    for name, digest in RELEASED.items():
        assert hashlib.sha256((schema.SQL / name).read_text().encode()).hexdigest()[:16] == digest


def test_every_table_view_and_column_has_a_comment(filled):
    for catalogue in ("duckdb_columns()", "duckdb_tables()", "duckdb_views()"):
        comments = fetch_column(filled, f"SELECT comment FROM {catalogue} WHERE NOT internal")
        assert len(comments) > 20
        assert all(comments)


def test_a_later_format_migrates_the_file_whole(own_copy, tmp_path, monkeypatch):
    before = snapshot(own_copy)
    later = shutil.copytree(schema.SQL, tmp_path / "sql")
    monkeypatch.setattr(schema, "SQL", later)
    (later / "099_remarks.sql").write_text("ALTER TABLE runs ADD COLUMN remark VARCHAR; SELECT error('half-way')")
    untouched = own_copy.read_bytes()
    with pytest.raises(duckdb.Error, match="half-way"):
        open_and_close(own_copy)
    assert own_copy.read_bytes() == untouched
    (later / "099_remarks.sql").write_text("ALTER TABLE runs ADD COLUMN remark VARCHAR")
    open_and_close(own_copy)
    assert fetch_column(own_copy, "SELECT format_version FROM format_history") == [1, 2, 3, 4, 5]
    assert fetch(own_copy, "SELECT remark FROM runs") == [(None,)]
    assert snapshot(own_copy) == before


def test_views_follow_the_code_and_spare_a_users_name(own_copy, tmp_path, monkeypatch):
    def read_file(query):
        with duckdb.connect(own_copy) as connection:
            return connection.execute(query).fetchall()

    later = shutil.copytree(schema.SQL, tmp_path / "sql")
    monkeypatch.setattr(schema, "SQL", later)
    (later / "views_9.sql").write_text("CREATE OR REPLACE VIEW news AS SELECT 1 AS rank;")
    glossary = later / "glossary.toml"
    glossary.write_text(glossary.read_text().replace("[views]", '[views]\nnews = "New."'))
    assert fetch(own_copy, "FROM news") == [(1,)]
    read_file("CREATE VIEW news AS SELECT 2")
    open_and_close(own_copy)
    assert read_file("FROM news, my_news") == [(1, 2)]

    (later / "views_9.sql").write_text("CREATE OR REPLACE VIEW news AS SELECT 3 AS rank;")
    open_and_close(own_copy)
    assert read_file("FROM news, my_news") == [(3, 2)]
    laid = own_copy.read_bytes()
    open_and_close(own_copy)
    assert own_copy.read_bytes() == laid


def test_a_newer_database_is_refused_untouched(own_copy):
    with duckdb.connect(own_copy) as connection:
        connection.execute("INSERT INTO format_history VALUES (99, '2099-01-01', '9.0')")
    before = own_copy.read_bytes()
    for use in (open_and_close, hurstwatch.connect):
        with pytest.raises(StoreError, match="newer hurstwatch: it has format 99"):
            use(own_copy)
    assert own_copy.read_bytes() == before


def test_other_files_are_refused_untouched(db):
    with duckdb.connect(db) as connection:
        connection.execute("CREATE VIEW trend AS SELECT 1")
    with pytest.raises(StoreError, match="has its own trend"):
        open_and_close(db)
    db.write_text("a,b\n1,2\n")
    with pytest.raises(StoreError, match="Cannot open"):
        open_and_close(db)
    assert db.read_text() == "a,b\n1,2\n"


def test_the_storage_version_suits_old_clients(filled):
    tags = fetch_column(filled, "SELECT tags FROM duckdb_databases() WHERE database_name = 'hurstwatch'")
    assert tags[0]["storage_version"].startswith("v1.2.0")


@pytest.mark.skipif("HURSTWATCH_OLD_DUCKDB" not in os.environ, reason="HURSTWATCH_OLD_DUCKDB names no DuckDB 1.4")
def test_duckdb_1_4_reads_every_view(filled):
    views = fetch_column(filled, "SELECT view_name FROM duckdb_views() WHERE NOT internal")
    script = f"""
import duckdb
connection = duckdb.connect({str(filled)!r}, read_only=True)
print(duckdb.__version__[:3], [len(connection.execute(f"FROM {{view}}").fetchall()) for view in {views}])"""
    environment = os.environ | {"PYTHONPATH": os.environ["HURSTWATCH_OLD_DUCKDB"]}
    old = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert old.stdout.strip() == f"1.4 {[len(fetch(filled, f'FROM {view}')) for view in views]}", old.stderr
