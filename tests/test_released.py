"""The two promises, held against the release itself, when HURSTWATCH_RELEASED names a folder with it installed."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import duckdb
import pytest
from processes import make_environment, run
from samples import fetch, fetch_column, get_vintages, revise, write, write_vintages

pytestmark = [
    pytest.mark.skipif("HURSTWATCH_RELEASED" not in os.environ, reason="HURSTWATCH_RELEASED is not set"),
    pytest.mark.slow,
    pytest.mark.xdist_group("released"),
]

DESCRIBE_INTERFACE = """
import argparse, inspect, json, hurstwatch
try:
    from hurstwatch.arguments import build_parser
except ImportError:
    from hurstwatch.cli import build_parser
from hurstwatch.flows.pipeline import backfill_flow, monthly_flow
from hurstwatch.flows.summary import RunFailedError, RunSummary

found = {}
public = {name: getattr(hurstwatch, name) for name in hurstwatch.__all__}
public |= {"monthly_flow": monthly_flow.fn, "backfill_flow": backfill_flow.fn, "RunSummary": RunSummary}
for name, thing in public.items():
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        found[name] = [f"{p.name} {p.kind}" for p in inspect.signature(thing).parameters.values()]
commands = next(a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
for name, parser in commands.choices.items():
    found[f"flags of {name}"] = [flag for action in parser._actions for flag in action.option_strings]
found["flags of Result"] = [name for name in dir(hurstwatch.Result) if not name.startswith("_")]
print(json.dumps(found))"""

ESTIMATE = """
import json, hurstwatch
data = hurstwatch.simulate_panel(600, [0.3] * 3 + [0.7] * 3, seed=2)
print(json.dumps([hurstwatch.estimate(data, method).to_dict() for method in ("paper", "robust")]))"""


def call_python(*words, released):
    environment = make_environment(PYTHONPATH=os.environ["HURSTWATCH_RELEASED"]) if released else make_environment()
    done = subprocess.run([sys.executable, "-P", *map(str, words)], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def list_columns(db):
    with duckdb.connect(db, read_only=True) as connection:
        query = "SELECT table_name, list(column_name ORDER BY column_index) FROM duckdb_columns() WHERE NOT internal"
        return dict(connection.execute(f"{query} GROUP BY 1").fetchall())


def read_rows(db, columns):
    listed = {name: ", ".join(f'"{column}"' for column in own) for name, own in columns.items()}
    return {name: set(map(repr, fetch(db, f"SELECT {own} FROM {name}"))) for name, own in listed.items()}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The release's database, with a study and a table of the user's and a re-issue. And what the release saw in it."""
    folder = tmp_path_factory.mktemp("released")
    db, source = folder / "old.duckdb", write_vintages(folder / "source", "2021-07", "2021-08", "2021-09", "2021-10")
    write(source, "2021-rev-08-md.csv", revise(get_vintages()["2021-08"]))
    studies = write(folder, "studies.toml", b'[studies.mine]\nseries = ["GS10", "GS5", "AAA"]\nmethod = "paper"')
    call_python("-m", "hurstwatch", "backfill", "--source", source, "--studies", studies, "--db", db, released=True)
    with duckdb.connect(db) as connection:
        connection.execute("CREATE TABLE mine AS SELECT 42 AS answer")
        assert connection.execute("SELECT max(format_version) FROM format_history").fetchall() == [(1,)]
    columns = list_columns(db)
    with duckdb.connect(db, read_only=True) as connection:
        rows = {name: set(map(repr, connection.execute(f"FROM {name}").fetchall())) for name in columns}
    return db, columns, rows


def test_every_function_argument_and_flag_is_still_there():
    old, new = (json.loads(call_python("-c", DESCRIBE_INTERFACE, released=released)) for released in (True, False))
    assert "find_cointegration" not in old
    for name, parts in old.items():
        if name.startswith("flags of"):
            assert set(parts) <= set(new[name]), name
        else:
            assert new[name][: len(parts)] == parts, name


def test_estimates_are_the_same():
    old, new = (json.loads(call_python("-c", ESTIMATE, released=released)) for released in (True, False))
    for was, now in zip(old, new, strict=True):
        assert {key: now[key] for key in was} == was


def test_its_database_is_read_before_any_upgrade(written, tmp_path):
    db, columns, rows = written
    before = db.read_bytes()
    for words in [
        "status",
        "studies",
        "expectations",
        "report",
        "export",
        "crosscheck",
        "datadocs",
        "query 'FROM trend'",
    ]:
        done = run(*shlex.split(words), "--db", db, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    assert read_rows(db, columns) == rows
    assert db.read_bytes() == before


def test_its_database_keeps_every_row_and_gains_the_new_results(written, tmp_path):
    old, columns, rows = written
    db = shutil.copy(old, tmp_path / "upgraded.duckdb")
    assert run("run", "--source", old.parent / "source", "--db", db).returncode == 0
    assert all(own[: len(columns[name])] == columns[name] for name, own in list_columns(db).items() if name in columns)
    upgraded = read_rows(db, columns)
    assert {name for name in rows if upgraded[name] != rows[name]} == {"format_history", "runs"}
    assert all(rows[name] <= upgraded[name] for name in rows)
    assert fetch(db, "SELECT study, count(*) FROM cointegration GROUP BY 1 ORDER BY 1") == [("mine", 4), ("robust", 4)]
    assert fetch_column(db, "SELECT count(*) FROM file_inspections") == [4]
