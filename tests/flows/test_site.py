import pytest
from processes import find_free_port, run
from replica import make_zip, serve_replica
from samples import drop_a_name, fetch, fetch_column, get_vintages, list_stored, revise

from hurstwatch.flows.pipeline import backfill_flow, monthly_flow
from hurstwatch.flows.summary import RunFailedError
from hurstwatch.sources import site as site_module
from hurstwatch.sources.download import Patience
from hurstwatch.sources.errors import SourceError

pytestmark = pytest.mark.usefixtures("server")

VINTAGES = get_vintages()
OLD = "historical_fred-md.zip"
YEARLY = "historical-vintages-of-fred-md-2021-10-to-2021-12.zip"


@pytest.fixture
def site(monkeypatch):
    for name in ("INDEX_PATIENCE", "FILE_PATIENCE"):
        monkeypatch.setattr(site_module, name, Patience(silence=1, total=60, pauses=(0.01,) * 6))
    with serve_replica() as site:
        members = {"2021-10.csv": "2021-10", "FRED-MD_2021m11.csv": "2021-11", "FRED-MD-2021m12.csv": "2021-12"}
        site.publish(YEARLY, make_zip({name: VINTAGES[label] for name, label in members.items()}))
        site.publish(OLD, make_zip({"Historical FRED-MD Vintages Final/guide.pdf": ""}))
        site.publish("monthly/current.csv", VINTAGES["2021-01"])
        site.publish("quarterly/2022-06-qd.csv", b"not wanted")
        site.publish("monthly/2022-01-md.csv", VINTAGES["2022-01"], label="2030-01.csv")
        site.publish("monthly/2022-02-md.csv", VINTAGES["2022-02"], label="current.csv")
        yield site


def test_a_first_run_fetches_only_the_newest_through_every_fault(site, db):
    site.faults["index"] = ["reset", "short"]
    site.faults["monthly/2022-02-md.csv"] = ["hang", "reset", "short", "short, unsized", "html"]
    monthly_flow(site.url, str(db))
    assert list_stored(db) == ["2022-02"]
    assert set(site.requests) == {"index", "monthly/2022-02-md.csv"}
    assert fetch_column(db, "SELECT origin FROM vintages")[0].endswith("2022-02-md.csv?sc_lang=en&hash=AB")
    assert str(monthly_flow(site.url, str(db))).startswith("Nothing new")


@pytest.mark.slow
def test_an_archive_is_downloaded_once_and_catches_up_a_missed_month(site, db):
    site.faults[YEARLY] = ["short, unsized", "html"]
    backfill_flow(site.url, str(db), "2021-11", "2021-11")
    monthly_flow(site.url, str(db))
    backfill_flow(site.url, str(db), "2021-01")
    assert list_stored(db) == ["2021-10", "2021-11", "2021-12", "2022-01", "2022-02"]
    assert (site.requests[YEARLY], site.requests[OLD]) == (3, 0)


@pytest.mark.slow
def test_the_command_shares_a_sites_vintages_among_workers(site, db):
    site.publish("monthly/2022-03-md.csv", VINTAGES["2022-03"])
    done = run("backfill", "--source", site.url, "--from", "2021-10", "--workers", 2, "--db", db)
    assert (done.returncode, done.stdout[:17]) == (0, "Stored 6 vintages"), done.stderr
    assert site.requests["index"] == 1


@pytest.mark.slow
def test_reissues_replace_a_broken_file_and_a_stored_one(site, db):
    site.publish("monthly/2022-01-md.csv", drop_a_name(VINTAGES["2022-01"]))
    with pytest.raises(RunFailedError, match="lacks a name"):
        backfill_flow(site.url, str(db), "2022-01")
    site.publish("monthly/2022-rev-01-md.csv", VINTAGES["2022-01"])
    site.publish("monthly/2022-rev-02-md.csv", revise(VINTAGES["2022-02"]))
    monthly_flow(site.url, str(db))
    current = fetch(db, "SELECT file_name, version FROM vintages ORDER BY 1")
    assert current == [("2022-rev-01-md.csv", 1), ("2022-rev-02-md.csv", 2)]


@pytest.mark.slow
def test_a_file_that_is_missing_fails_alone_and_is_tried_again(site, db):
    missing = {name: site.files.pop(name) for name in ("monthly/2022-01-md.csv", YEARLY)}
    with pytest.raises(RunFailedError, match="HTML page") as failed:
        backfill_flow(site.url, str(db), "2021-12")
    assert sorted(file.label for file in failed.value.summary.failures) == ["2021-12", "2022-01"]
    assert list_stored(db) == ["2022-02"]
    site.files |= missing
    monthly_flow(site.url, str(db))
    assert list_stored(db) == ["2021-12", "2022-01", "2022-02"]
    assert fetch(db, "FROM set_aside") == []


def test_an_index_without_vintages_is_an_error(site, db):
    site.links = {"monthly/current.csv": "current.csv", "quarterly/2022-06-qd.csv": "quarterly"}
    with pytest.raises(SourceError, match="lists no vintage of FRED-MD"):
        monthly_flow(site.url, str(db))


def test_no_network_names_the_ways_out(site, db):
    with pytest.raises(SourceError, match=r"--source .* `hurstwatch demo`"):
        monthly_flow(f"http://127.0.0.1:{find_free_port()}/", str(db))
