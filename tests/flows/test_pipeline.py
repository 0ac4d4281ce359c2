import json
from contextlib import suppress
from dataclasses import replace
from datetime import date

import httpx
import numpy as np
import pytest
from replica import make_zip
from samples import (
    backfill,
    drop_a_name,
    edit_line,
    fetch,
    fetch_column,
    get_vintages,
    list_stored,
    revise,
    snapshot,
    write,
    write_vintages,
)

import hurstwatch
from hurstwatch.datasets.table import read_table
from hurstwatch.flows.pipeline import monthly_flow
from hurstwatch.flows.summary import RunFailedError
from hurstwatch.planning.request import Request
from hurstwatch.planning.run import open_run
from hurstwatch.sources.errors import SourceError
from hurstwatch.storage.errors import StoreError
from hurstwatch.storage.originals import hash_content, read_original
from hurstwatch.wrmsm.settings import METHOD_VERSIONS

pytestmark = pytest.mark.usefixtures("server")

FIVE = ["2022-05", "2022-06", "2022-07", "2022-08", "2022-09"]
JULY = get_vintages()["2022-07"]


def ask(server, path, body):
    return httpx.post(f"{server}/{path}/filter", json=body).json()


def test_what_is_stored_is_the_file_and_its_estimate(filled):
    table = read_table(JULY)
    where = "WHERE vintage = '2022-07-01'"
    observed = fetch(filled, f"SELECT month, value FROM observations {where} AND series = 'TB3MS' ORDER BY month")
    assert observed == list(zip(table.months[:-1], table.values[:-1, 1], strict=True))
    assert fetch_column(filled, f"SELECT DISTINCT transform_code FROM series {where}") == [2]
    with hurstwatch.connect(filled) as connection:
        assert read_original(connection, hash_content(JULY)) == JULY
    for study in ("paper", "robust"):
        expected = hurstwatch.estimate(table.values[:-1], study)
        own = f"{where} AND study = '{study}'"
        assert fetch_column(filled, f"SELECT hurst FROM exponents {own} ORDER BY rank") == expected.exponents.tolist()
        assert fetch_column(filled, f"SELECT hurst FROM modes {own} ORDER BY mode") == expected.modes.tolist()
        assert fetch_column(filled, f"SELECT p_value FROM trend {own}") == [expected.p_value]
        stored = fetch_column(filled, f"SELECT eigenvalue FROM spectra {own} ORDER BY octave, rank")
        assert stored == expected.spectra.undecimated[1:].ravel().tolist()
    weights = fetch_column(filled, f"SELECT weight FROM directions {own} AND series = 'TB3MS' ORDER BY rank")
    assert weights == expected.directions.iloc[1].tolist()
    assert "numpy" in json.loads(fetch_column(filled, "SELECT library_versions FROM history")[0])


def test_the_stored_changes_are_those_of_the_trend(filled):
    query = """
        SELECT from_panel + from_revisions + from_new_months, now.exponent_sd - before.exponent_sd
        FROM changes JOIN trend now USING (vintage, study)
        JOIN trend before ON before.vintage = previous_vintage AND before.study = now.study
        WHERE measure = 'exponent_sd'"""
    parts, change = np.array(fetch(filled, query)).T
    assert len(parts) == 4 * 4
    np.testing.assert_allclose(parts, change, atol=1e-12)


def test_the_summary_is_an_artifact(filled, server):
    of_run = {"flow_run_id": {"any_": fetch_column(filled, "SELECT flow_run_id FROM runs")}}
    assert "Stored 5 vintages" in ask(server, "artifacts", {"artifacts": of_run})[0]["data"]


def test_running_again_changes_nothing(filled, own_copy):
    before = own_copy.read_bytes()
    assert str(backfill(filled.parent / "source", own_copy)).startswith("Nothing new. Already stored: 5.")
    assert own_copy.read_bytes() == before


def test_a_run_knows_before_its_flow_whether_there_is_work(filled, own_copy, tmp_path):
    def look(source, studies=None):
        with suppress(RunFailedError), open_run(Request("backfill", str(source), str(own_copy), studies)) as run:
            has_work = run.has_work
        return None if has_work else replace(run.summary, seconds=0)

    source = filled.parent / "source"
    assert look(source) is None  # the copy has no report yet
    expected = backfill(source, own_copy)
    assert look(source) == replace(expected, seconds=0)
    assert look(write(tmp_path, "2022-07.csv", revise(JULY))) is None
    assert look(write(tmp_path, "notes.csv", b"")) is None
    assert look(source, str(write(tmp_path, "s.toml", b"[studies.paper]\nretired = true"))) is None


def test_overdue_data_is_in_the_summary(filled, own_copy):
    assert "overdue: 2022-10 was due by 2022-11-20" in str(monthly_flow(str(filled.parent / "source"), str(own_copy)))


def test_a_first_source_that_fails_leaves_no_database(db, tmp_path):
    with pytest.raises(SourceError, match="holds no vintage"):
        backfill(tmp_path, db)
    assert not db.exists()
    with pytest.raises(StoreError, match="set HURSTWATCH_DB"):
        backfill(tmp_path, "")


@pytest.mark.slow
def test_the_order_of_arrival_changes_nothing(filled, db, tmp_path):
    archive = write(
        tmp_path, "ends.zip", make_zip({f"x/FRED-MD_2022m{m}.csv": get_vintages()[f"2022-0{m}"] for m in (9, 5)})
    )
    backfill(archive, db)
    backfill(filled.parent / "source", db, first="2022-07", last="2022-08")
    assert backfill(filled.parent / "source", db).stored == [date(2022, 6, 1)]
    assert snapshot(db) == snapshot(filled)
    assert fetch_column(db, "SELECT count(*) FROM history") == [5 * 10]


def test_run_takes_the_newest_then_catches_up(db, tmp_path):
    source = write_vintages(tmp_path / "source", "2021-01", "2021-02")
    monthly_flow(str(source), str(db))
    assert list_stored(db) == ["2021-02"]
    write_vintages(source, "2021-03", "2021-04")
    monthly_flow(str(source), str(db))
    assert list_stored(db) == ["2021-02", "2021-03", "2021-04"]
    with pytest.raises(SourceError, match="no vintage in the range"):
        backfill(source, db, first="2030-01")


@pytest.mark.slow
def test_a_changed_file_adds_a_version_and_can_be_undone(filled, own_copy, tmp_path):
    source = write_vintages(tmp_path / "source", *FIVE)
    write(source, "2022-07.csv", revise(JULY))
    summary = monthly_flow(str(source), str(own_copy))
    assert (summary.stored, summary.updated) == ([date(2022, 7, 1)], [date(2022, 8, 1)])
    backfill(source, tmp_path / "fresh.duckdb")
    assert snapshot(own_copy) == snapshot(tmp_path / "fresh.duckdb") != snapshot(filled)
    july = "vintage = '2022-07-01' AND study = 'paper'"
    assert fetch(own_copy, f"SELECT run_id, is_current FROM history WHERE {july} ORDER BY 1") == [(1, False), (2, True)]

    assert "--restore" in str(backfill(filled.parent / "source", own_copy))
    backfill(filled.parent / "source", own_copy, restore=True)
    assert snapshot(own_copy) == snapshot(filled)
    spells = fetch(own_copy, f"SELECT from_run, until_run FROM beliefs WHERE {july} ORDER BY 1")
    assert spells == [(1, 2), (2, 3), (3, None)]


@pytest.mark.slow
def test_the_feds_reissue_wins_even_when_it_comes_first_unless_overruled(db, tmp_path):
    backfill(write(tmp_path, "2022-rev-07-md.csv", revise(JULY)), db)
    backfill(write(tmp_path, "2022-07-md.csv", JULY), db)
    assert fetch_column(db, "SELECT file_name FROM vintages") == ["2022-rev-07-md.csv"]
    assert fetch_column(db, "SELECT count(*) FROM files") == [2]
    backfill(tmp_path / "2022-07-md.csv", db, restore=True)
    backfill(db, tmp_path / "rebuilt.duckdb")
    assert fetch_column(tmp_path / "rebuilt.duckdb", "SELECT file_name FROM vintages") == ["2022-07-md.csv"]


@pytest.mark.slow
def test_a_refused_reissue_gives_way_to_the_plain_file(db, tmp_path):
    source = write_vintages(tmp_path / "source", "2022-07")
    write(source, "2022-rev-07-md.csv", JULY[:-60])
    with pytest.raises(RunFailedError, match="cut off"):
        monthly_flow(str(source), str(db))
    assert monthly_flow(str(source), str(db)).stored == [date(2022, 7, 1)]


def test_a_name_without_a_vintage_is_inferred_and_stays_text(db, tmp_path):
    name = "it's `current`; DROP TABLE files.csv"
    assert "inferred 2022-07 from its last month" in str(backfill(write(tmp_path, name, JULY), db))
    assert fetch(db, "SELECT file_name, is_inferred FROM vintages") == [(name, True)]


@pytest.mark.slow
def test_a_stray_file_displaces_no_vintage(filled, own_copy, tmp_path):
    source = write(tmp_path / "source", "current.csv", revise(JULY)).parent
    write(source, "mine.csv", b"date,a,b\n2022-05-01,1,2\n2022-06-01,3,4\n")
    with pytest.raises(RunFailedError, match=r"(?s)mine.csv: .* gives no vintage.*2022-07.csv stays current"):
        backfill(source, own_copy)
    assert snapshot(own_copy) == snapshot(filled)


@pytest.mark.slow
def test_bad_vintages_are_set_aside_and_stop_no_other(filled, db, tmp_path, server):
    source = write_vintages(tmp_path / "source", *FIVE)
    write(source, "2022-06.csv", edit_line(get_vintages()["2022-06"], 9, lambda line: ""))
    write(source, "2022-07.csv", drop_a_name(JULY))
    write(source, "notes.csv", b"<html></html>")
    with pytest.raises(RunFailedError, match=r"Set aside 2022-07 .* the header lacks a name"):
        backfill(source, db)
    assert list_stored(db) == ["2022-05", "2022-08", "2022-09"]
    failed = "SELECT month(vintage), name FROM checks WHERE NOT passed AND severity = 'error' ORDER BY 1"
    assert fetch(db, failed) == [(6, "calendar"), (7, "readable")]
    assert fetch_column(db, "SELECT DISTINCT month(previous_vintage) FROM changes ORDER BY 1") == [5, 8]
    assert fetch_column(db, "SELECT count(DISTINCT file_hash) FROM original_parts") == [6]
    (run_id,) = fetch_column(db, "SELECT flow_run_id FROM runs")
    assert httpx.get(f"{server}/flow_runs/{run_id}").json()["state_type"] == "FAILED"

    with pytest.raises(RunFailedError) as again:
        monthly_flow(str(source), str(db))
    assert len(again.value.summary.failures) == 2
    assert fetch_column(db, "SELECT count(*) FROM file_rejections") == [3]
    monthly_flow(str(write_vintages(source, *FIVE)), str(db))
    assert snapshot(db) == snapshot(filled)
    assert fetch_column(db, "SELECT file_name FROM set_aside WHERE NOT is_replaced") == ["notes.csv"]


@pytest.mark.slow
def test_a_bad_reissue_leaves_the_good_version_standing(filled, own_copy, tmp_path):
    bad = write(tmp_path, "2022-rev-07-md.csv", drop_a_name(JULY))
    with pytest.raises(RunFailedError):
        backfill(bad, own_copy)
    assert "still set aside" in str(backfill(bad, own_copy))
    with pytest.raises(RunFailedError):
        backfill(bad, own_copy, restore=True)
    assert snapshot(own_copy) == snapshot(filled)


@pytest.mark.slow
def test_studies_are_added_changed_remembered_and_retired(own_copy, tmp_path):
    def apply(text):
        return str(backfill(own_copy, own_copy, studies=str(write(tmp_path, "studies.toml", text.encode()))))

    mine = '[studies."it\'s mine"]\nseries = ["GS10", "GS5", "AAA", "RPI"]\n'
    own = "WHERE study LIKE '%mine'"
    apply(mine)
    assert fetch(own_copy, "SELECT study, count(*) FROM history WHERE run_id = 2 GROUP BY 1") == [("it's mine", 5)]
    assert fetch(own_copy, f"SELECT DISTINCT series, reason FROM panels {own} AND NOT included") == [("RPI", "absent")]
    assert "has no estimate for 5 vintages" in apply(mine + "octaves = [2, 9]")
    assert "j2 of at most 7" in fetch_column(own_copy, f"SELECT reason FROM skipped {own}")[0]
    apply(mine)
    assert fetch_column(own_copy, "SELECT count(*) FROM results") == [5 * 12]
    monthly_flow(str(write_vintages(tmp_path / "source", "2022-10")), str(own_copy))
    assert fetch_column(own_copy, f"SELECT count(*) FROM trend {own}") == [6]

    backfill(own_copy, tmp_path / "rebuilt.duckdb")
    assert snapshot(tmp_path / "rebuilt.duckdb") == snapshot(own_copy)
    assert "Retired study it's mine" in apply(mine + "retired = true")
    assert (fetch(own_copy, f"FROM trend {own}"), len(fetch(own_copy, "FROM studies"))) == ([], 10)


@pytest.mark.slow
def test_a_new_method_version_adds_results(own_copy, monkeypatch):
    monkeypatch.setitem(METHOD_VERSIONS, "paper", 2)
    backfill(own_copy, own_copy)
    versions = "SELECT DISTINCT method_version, is_current FROM history WHERE study = 'paper' ORDER BY 1"
    assert fetch(own_copy, versions) == [("1.1", False), ("2.1", True)]


def test_each_kind_of_alert_on_the_hurst_distribution(own_copy, tmp_path):
    renamed = edit_line(get_vintages()["2022-10"], 0, lambda line: line.replace("GS5", "other"))
    source = write_vintages(tmp_path / "source", "2022-04")
    write(source, "2022-10.csv", renamed)
    summary = str(backfill(source, own_copy))
    assert "Alert, 2022-10 paper, robust, sector-rates: The panel changed: GS5 left (absent)." in summary
    of_hurst = "study = 'robust' AND alert NOT IN ('cointegration', 'relation')"
    alerts = set(fetch(own_copy, f"SELECT month(vintage), alert FROM alerts WHERE {of_hurst}"))
    assert alerts - {(10, "move")} == {(7, "verdict"), (7, "move"), (9, "count"), (10, "panel")}
