"""The two promises, held against each release of `.ci/releases`.

HURSTWATCH_RELEASED names a folder in which each is installed under its own name.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import duckdb
import pytest
from processes import make_environment
from samples import fetch, fetch_column, get_vintages, revise, slip_a_decimal, tie, write

import hurstwatch
from hurstwatch.cli import main
from hurstwatch.flows.pipeline import monthly_flow

pytestmark = [
    pytest.mark.skipif("HURSTWATCH_RELEASED" not in os.environ, reason="HURSTWATCH_RELEASED is not set"),
    pytest.mark.slow,
    pytest.mark.xdist_group("released"),
]

TESTS = Path(__file__).parent
RELEASES = (TESTS.parent / ".ci" / "releases").read_text().split()
MONTHS = ["2021-07", "2021-08", "2021-09", "2021-10"]

STUDIES = """
[studies.mine]
series = ["GS10", "GS5", "AAA"]
method = "paper"

[studies.strict]
series = ["GS10", "GS5", "AAA", "BAA"]
level = 0.01
"""
STUDY_WITHOUT_SUSPECTS = """
[studies.clean]
series = ["GS10", "GS5", "AAA", "BAA"]
suspects = "drop"
"""
READING_COMMANDS = "status, studies, expectations, report, export, crosscheck, datadocs, query 'FROM trend'"
COINTEGRATION_VIEWS = {
    "current_cointegration",
    "cointegration",
    "cointegration_skipped",
    "relations",
    "series_exponents",
}
"""They show the newest version of the method, as do the alerts about it."""


def call_python(release, *words):
    """Run Python on a release or, for None, on today's code."""
    own = {"PYTHONPATH": Path(os.environ["HURSTWATCH_RELEASED"], release)} if release else {}
    command = [sys.executable, "-P", *map(str, words)]
    done = subprocess.run(command, env=make_environment(**own), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@cache
def describe(release):
    return json.loads(call_python(release, TESTS / "support" / "interface.py"))


def list_columns(connection, kind):
    """The columns of each table or view of the file, with their types."""
    query = """
        SELECT table_name, list((column_name, data_type) ORDER BY ordinal_position)
        FROM information_schema.columns JOIN information_schema.tables USING (table_catalog, table_schema, table_name)
        WHERE table_type = ? GROUP BY 1"""
    return dict(connection.execute(query, [kind]).fetchall())


def read_rows(connection, name, columns):
    listed = ", ".join(f'"{column}"' for column, _ in columns)
    return Counter(map(repr, connection.execute(f"SELECT {listed} FROM {name}").fetchall()))


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    assert describe(request.param)["file"] != describe(None)["file"], "the release is not installed there"
    return request.param


@pytest.fixture(scope="module")
def written(release, tmp_path_factory):
    """The release's database: a relation, a typo, a re-issue, and a user's studies, suite and table."""
    folder = tmp_path_factory.mktemp(release)
    db, source = folder / "old.duckdb", folder / "source"
    for month in MONTHS:
        content = tie(get_vintages()[month])
        write(source, f"{month}.csv", slip_a_decimal(content, "AAA") if month == MONTHS[-1] else content)
    write(source, "2021-rev-08-md.csv", revise(tie(get_vintages()["2021-08"])))
    studies, options = STUDIES, []
    if "--expectations" in describe(release)["names"]["flags of backfill"]:  # suspects came with suites
        studies += STUDY_WITHOUT_SUSPECTS
        suite = call_python(release, "-m", "hurstwatch", "expectations", "--example").replace("critical", "warning")
        options = ["--expectations", write(folder, "suite.json", suite.encode())]
    options += ["--studies", write(folder, "studies.toml", studies.encode()), "--workers", 1]
    call_python(release, "-m", "hurstwatch", "backfill", "--source", source, "--db", db, *options)
    with duckdb.connect(db) as connection:
        connection.execute("CREATE TABLE mine AS SELECT 42 AS answer")
    return db


@pytest.fixture
def old(written):
    """The file as the release itself shows it."""
    with duckdb.connect(written, read_only=True) as connection:
        yield connection


@pytest.fixture(scope="module")
def upgraded(server, written):
    db = shutil.copy(written, written.with_name("upgraded.duckdb"))
    monthly_flow(str(written.parent / "source"), str(db), workers=1)
    return db


@pytest.fixture
def new(upgraded):
    with duckdb.connect(upgraded, read_only=True) as connection:
        yield connection


def test_every_attribute_key_error_and_flag_is_still_there(release):
    now = describe(None)["names"]
    lost = {what: set(names) - set(now.get(what, ())) for what, names in describe(release)["names"].items()}
    assert {what: names for what, names in lost.items() if names} == {}


def test_every_call_still_works(release):
    for name, arguments in describe(release)["arguments"].items():
        now = describe(None)["arguments"][name]
        by_place = [argument[:2] for argument in arguments if argument[1].startswith("POSITIONAL")]
        assert [argument[:2] for argument in now[: len(by_place)]] == by_place, name
        assert {argument[0] for argument in arguments} <= {argument[0] for argument in now}, name
        was_required = {argument for argument, _, is_required in arguments if is_required}
        required = {argument for argument, kind, is_required in now if is_required and not kind.startswith("VAR")}
        assert required <= was_required, name


def test_hurst_estimates_are_the_same(release):
    for method, was in describe(release)["hurst"].items():
        assert {key: describe(None)["hurst"][method][key] for key in was} == was


def test_its_database_is_read_before_any_upgrade(written, old, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    before = written.read_bytes()
    for words in READING_COMMANDS.split(", "):
        assert main([*shlex.split(words), "--db", str(written)]) == 0, (words, capsys.readouterr().err)
    with hurstwatch.connect(written) as connection:
        for name, columns in (list_columns(old, "BASE TABLE") | list_columns(old, "VIEW")).items():
            assert read_rows(connection, name, columns) == read_rows(old, name, columns), name
    assert written.read_bytes() == before


def test_the_next_run_keeps_every_row_and_recomputes_no_hurst_result(old, new):
    for name, columns in list_columns(old, "BASE TABLE").items():
        assert read_rows(old, name, columns) <= read_rows(new, name, columns), name
    earlier = "FROM results SEMI JOIN (FROM study_choices WHERE study NOT LIKE 'sector-%') USING (settings_hash)"
    assert len(new.execute(earlier).fetchall()) == old.table("results").shape[0] >= 4 * len(MONTHS)


def test_the_next_run_adds_the_map_and_the_sectors(upgraded):
    for query in ("FROM pairs WHERE relation = 'GS10 ~ GS5'", "FROM trend WHERE study = 'sector-prices'"):
        assert len(fetch(upgraded, query)) == len(MONTHS)


def test_views_keep_their_columns_and_rows(old, new):
    views, now = list_columns(old, "VIEW"), list_columns(new, "VIEW")
    assert {name: now[name][: len(columns)] for name, columns in views.items()} == views
    for name in views.keys() - COINTEGRATION_VIEWS - {"cointegration_history", "alerts"}:
        but_sectors = f"(FROM {name} WHERE study NOT LIKE 'sector-%')" if "study" in dict(views[name]) else name
        assert read_rows(new, but_sectors, views[name]) == read_rows(old, name, views[name]), name


def test_alerts_stay(old, new):
    """One from before there were suspects can gain a sentence about them."""
    query = """
        SELECT vintage, study, alert, regexp_replace(detail, ' The panel [a-z ]+ suspect values.*', '')
        FROM alerts WHERE alert NOT IN ('cointegration', 'relation', 'watch', 'family') AND study NOT LIKE 'sector-%'
        ORDER BY ALL"""
    assert new.execute(query).fetchall() == old.execute(query).fetchall() != []


def test_cointegration_changes_only_with_its_version(old, new):
    views = list_columns(old, "VIEW")
    if "cointegration" not in views:
        pytest.skip("the release had no test of cointegration")
    query = "SELECT DISTINCT cointegration_version FROM cointegration"
    [was], [now] = (connection.execute(query).fetchall() for connection in (old, new))
    assert now >= was
    for name in COINTEGRATION_VIEWS if now == was else ():
        columns = [column for column in views[name] if column[0] != "run_id"]
        assert read_rows(new, name, columns) == read_rows(old, name, columns), name


def test_every_study_is_tested_for_cointegration_and_earlier_results_stay_in_the_history(old, new, upgraded):
    studies = fetch_column(upgraded, "SELECT study FROM studies WHERE cointegration ORDER BY 1")
    assert {"mine", "robust", "strict"} <= set(studies)
    counts = fetch(upgraded, "SELECT study, count(*) FROM cointegration GROUP BY 1 ORDER BY 1")
    assert counts == [(study, len(MONTHS)) for study in studies]
    if columns := list_columns(old, "VIEW").get("cointegration_history"):
        columns = [column for column in columns if column[0] != "is_current"]
        assert old.table("result_relations").shape[0] > 0
        assert read_rows(old, "cointegration_history", columns) <= read_rows(new, "cointegration_history", columns)
