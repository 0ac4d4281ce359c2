import csv
import io
import json
import subprocess
import sys

import duckdb
import pandas as pd
import pytest
from processes import find_free_port, run
from samples import drop_a_name, fetch, get_vintages, list_stored

import hurstwatch
from hurstwatch import arguments
from hurstwatch.cli import main
from hurstwatch.fredmd.table import read_table
from hurstwatch.studies.designs import FAMILIES

JULY = get_vintages()["2022-07"]


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    """Run a command in this process, from an empty folder: its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "july.csv").write_bytes(JULY)

    def call(*words):
        capsys.readouterr()
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call


def test_the_demo_finds_its_break_quietly_and_keeps_to_its_folder(tmp_path):
    (tmp_path / "home").mkdir()
    demo = run("demo", cwd=tmp_path, HOME=tmp_path / "home")
    assert demo.returncode == 0, demo.stderr
    assert demo.stdout.startswith("SIMULATED DATA")
    assert "2022-07  A single mode is now rejected" in demo.stdout
    assert all(line.startswith(("Simulating", "Vintages [")) for line in demo.stderr.splitlines())
    assert len(list_stored(tmp_path / "hurstwatch-demo.duckdb")) == 36
    assert "Simulated data." in (tmp_path / "hurstwatch-demo-report.html").read_text()
    assert list((tmp_path / "home").iterdir()) == []


def test_a_failed_vintage_and_a_dead_server_exit_1_without_a_traceback(tmp_path, db):
    (tmp_path / "2022-07.csv").write_bytes(drop_a_name(JULY))
    failed = run("run", "--source", tmp_path, "--db", db)
    assert "the header lacks a name" in failed.stdout
    url = f"http://127.0.0.1:{find_free_port()}/api"
    dead = run("run", "--source", tmp_path, "--db", db, PREFECT_API_URL=url, PREFECT_HOME=tmp_path / "home")
    assert "does not answer" in dead.stderr
    assert (failed.returncode, dead.returncode) == (1, 1)
    assert "Traceback" not in failed.stderr + dead.stderr


def test_simulate_at_the_users_own_size_and_adds_only_new_runs(tmp_path, db):
    words = ["simulate", "--db", db, "--modes", "0.2,0.8", "--n", 300, "--p", 6, "--workers", 1, "--runs"]
    assert run(*words, 2).returncode == 0
    assert "{0.2, 0.8}     5" in run(*words, 5).stdout
    assert fetch(db, "SELECT run_id, count(*) FROM simulation_runs GROUP BY 1 ORDER BY 1") == [(1, 6), (2, 9)]
    assert fetch(db, "SELECT several_modes FROM simulations WHERE method = 'robust'") == [(1,)]
    assert "right count" in (tmp_path / "results-simulations.html").read_text()
    assert tuple(FAMILIES) == arguments.FAMILIES


def test_light_commands_import_nothing_heavy(filled):
    script = f"""
import sys
from hurstwatch.cli import main
assert main(["status", "--db", {str(filled)!r}]) == main(["query", "FROM trend", "--db", {str(filled)!r}]) == 0
print({{"prefect", "great_expectations", "scipy"}} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-P", "-c", script], text=True).endswith("set()\n")


def test_estimate_equals_the_python_function(call):
    table = read_table(JULY)
    _, output, _ = call("estimate", "july.csv", "--until", "2018-01", "--format", "json")
    found, expected = json.loads(output), hurstwatch.estimate(table.values[:709]).to_dict()
    for key in ("n_modes", "modes", "probabilities", "exponents", "p_value"):
        assert found[key] == expected[key]
    status, output, _ = call("estimate", "july.csv", "--series", "gs10, PPICRM", "--method", "paper")
    assert (status, output.splitlines()[1][:22]) == (0, "Method paper: 2 series")


def test_estimate_takes_any_table_and_warns_of_differences(call):
    changes = pd.DataFrame(hurstwatch.simulate_fbm(300, [0.5] * 3, seed=1), columns=list("xyz")).diff()
    changes.assign(city="here").to_csv("any.csv")
    status, output, errors = call("estimate", "any.csv", "--format", "json")
    assert (status, json.loads(output)["series"]) == (0, list("xyz"))
    assert "differenced already" in errors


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
        ("estimate absent.csv", 1, "Cannot read"),
        ("estimate july.csv --series GS10,GS1O", 2, "Did you mean"),
        ("estimate july.csv --until 1970-01", 1, "too few observations"),
        ("estimate july.csv --octaves 5,2", 2, "j1 ≤ j2"),
        ("simulate --n 100", 2, "--modes"),
        ("simulate --modes 0.5,1.5", 2, "between 0 and 1"),
        ("demo --db DB", 2, "holds real vintages"),
        ("export nothing --db DB", 2, "The views are: alerts"),
        ("export --db DB --out trend.xlsx", 2, "Parquet or CSV"),
        ("export --db DB --original 2022-08 --out july.csv", 2, "may be your own copy"),
        ("estimate july.csv --until 1950-01", 2, "before the file's first month"),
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


def test_crosscheck_and_the_list_of_studies(call, filled):
    _, output, _ = call("crosscheck", "--db", filled)
    assert "vintage 2022-09" in output
    assert "of 91 pairs" in output
    assert "Johansen: not run" in output
    assert [line.split()[0] for line in call("studies", "--db", filled)[1].splitlines()[2:]] == ["paper", "robust"]
