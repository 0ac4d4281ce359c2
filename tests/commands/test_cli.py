import csv
import io
import json
import subprocess
import sys

import duckdb
import pandas as pd
import pytest
from processes import find_free_port, run
from samples import drop_a_name, fetch, get_vintages

JULY = get_vintages()["2022-07"]


@pytest.mark.slow
def test_a_failed_vintage_and_a_dead_server_exit_1_without_a_traceback(tmp_path, db):
    (tmp_path / "2022-07.csv").write_bytes(drop_a_name(JULY))
    failed = run("run", "--source", tmp_path, "--db", db)
    assert "the header lacks a name" in failed.stdout
    url = f"http://127.0.0.1:{find_free_port()}/api"
    dead = run("run", "--source", tmp_path, "--db", db, PREFECT_API_URL=url, PREFECT_HOME=tmp_path / "home")
    assert "does not answer" in dead.stderr
    assert (failed.returncode, dead.returncode) == (1, 1)
    assert "Traceback" not in failed.stderr + dead.stderr


def test_light_commands_import_nothing_heavy(filled):
    script = f"""
import sys
from hurstwatch.cli import main
assert main(["status", "--db", {str(filled)!r}]) == main(["query", "FROM trend", "--db", {str(filled)!r}]) == 0
print({{"prefect", "great_expectations", "scipy"}} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-P", "-c", script], text=True).endswith("set()\n")


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("", 2, "required"),
        ("backfill --source . --from 2020", 2, "YYYY-MM"),
        ("backfill --source . --from 2020-02 --to 2020-01", 2, "is after"),
        ("run --source . --workers 0", 2, "whole number from 1"),
        ("run --source absent", 1, "does not exist"),
        ("run --source . --db .", 2, "is a folder"),
        ("run --source . --studies july.csv", 2, "not valid TOML"),
        ("serve --source . --cron daily", 2, "five fields"),
        ("status", 1, "There is no database"),
        ("simulate --n 100", 2, "--modes"),
        ("simulate --modes 0.5,1.5", 2, "between 0 and 1"),
        ("demo --db DB", 2, "holds real vintages"),
        ("export nothing --db DB", 2, "The views are: alerts"),
        ("export --db DB --out trend.xlsx", 2, "Parquet or CSV"),
        ("export --db DB --original 2022-08 --out july.csv", 2, "may be your own copy"),
        ("report --db DB --out DB", 2, "the database itself"),
        ("crosscheck --db DB --study other", 2, "paper, robust"),
        ("crosscheck --db DB --vintage 2001-01", 2, "not stored"),
    ],
)
def test_wrong_calls(call, filled, tmp_path, words, status, message):
    found, output, errors = call(*(filled if word == "DB" else word for word in words.split()))
    assert (found, output, message in errors) == (status, "", True), errors
    assert [path.name for path in tmp_path.iterdir()] == ["july.csv"]


def test_query_formats(call, filled):
    query = "SELECT min(vintage) AS vintage, -1.5 AS x, '=1+1' AS text, NULL AS nothing FROM trend"
    outputs = {kind: call("query", query, "--db", filled, "--format", kind)[1] for kind in ("table", "csv", "json")}
    assert outputs["table"].splitlines()[2] == "2022-05-01  -1.5  =1+1"
    assert outputs["csv"] == "vintage,x,text,nothing\n2022-05-01,-1.5,'=1+1,\n"
    assert json.loads(outputs["json"]) == [{"vintage": "2022-05-01", "x": -1.5, "text": "=1+1", "nothing": None}]


@pytest.mark.parametrize("query", ["DELETE FROM runs", "SELECT 1; DROP VIEW trend", "COPY runs TO 'july.csv'"])
def test_query_is_read_only(call, filled, tmp_path, query):
    status, _, errors = call("query", query, "--db", filled)
    assert (status, "read-only" in errors) == (2, True)
    assert (tmp_path / "july.csv").read_bytes() == JULY


def test_export_and_report(call, own_copy, tmp_path):
    with duckdb.connect(own_copy) as connection:
        connection.execute("""CREATE VIEW "../it's" AS SELECT '=1+1' AS "@text", -1 AS number""")
    call("export", "modes", "--db", own_copy)
    assert len(pd.read_parquet("modes.parquet")) == len(fetch(own_copy, "FROM modes"))
    call("export", "../it's", "--format", "csv", "--db", own_copy)
    rows = list(csv.reader(io.StringIO((tmp_path / "___it_s.csv").read_text())))
    assert rows == [["'@text", "number"], ["'=1+1", "-1"]]
    call("export", "--original", "2022-07", "--db", own_copy)
    assert (tmp_path / "2022-07.csv").read_bytes() == JULY
    call("report", "--db", own_copy, "--out", "it's.html")
    assert "In vintage 2022-09" in (tmp_path / "it's.html").read_text()


@pytest.mark.slow
def test_crosscheck_and_the_list_of_studies(call, filled):
    _, output, _ = call("crosscheck", "--db", filled)
    assert "vintage 2022-09" in output
    assert "of 91 pairs" in output
    assert "Johansen: rank" in output
    listed = [line.split()[0] for line in call("studies", "--db", filled)[1].splitlines()[2:]]
    assert (listed[:3], len(listed)) == (["paper", "robust", "sector-consumption"], 10)
