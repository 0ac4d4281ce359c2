"""FRED-QD's layout and a user's own vintages, through the whole pipeline. The values are simulated."""

import re
import shlex
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from replica import make_zip, serve_replica
from samples import backfill, fetch, fetch_column, list_stored, write, write_vintages

import hurstwatch
from hurstwatch.cli import main
from hurstwatch.datasets.fred_qd import FRED_QD
from hurstwatch.flows.pipeline import monthly_flow
from hurstwatch.flows.summary import RunFailedError

pytestmark = pytest.mark.usefixtures("server")

PAGE = (Path(__file__).parents[2] / "docs" / "datasets.md").read_text("utf-8")
QUARTERLY_NAMES = list(dict.fromkeys(name for study in FRED_QD.studies.values() for name in study["series"]))


def make_walks(names, dates):
    """The second series follows the first. A longer sample has the same beginning."""
    rng = np.random.default_rng(1)
    steps = rng.standard_normal((400, len(names)))[: len(dates)]
    logs = 5 + steps.cumsum(axis=0) / 50
    logs[:, 1] = logs[:, 0] + steps[:, 1] / 200
    return pd.DataFrame(np.exp(logs).round(4), dates, names)


def make_quarterly(last):
    frame = make_walks(QUARTERLY_NAMES, pd.date_range("1970-03", last, freq="3MS"))
    header = [["sasdate", *frame], ["factors", *"1" * frame.shape[1]], ["transform", *"5" * frame.shape[1]]]
    return (
        "".join(",".join(line) + "\n" for line in header) + frame.to_csv(header=False, date_format="%m/%d/%Y")
    ).encode()


def make_own(last, freq="MS", first="2005-01"):
    frame = make_walks(["sales", "orders", "stock", "invest", "rpi"], pd.date_range(first, last, freq=freq))
    return frame.to_csv(index_label="date").encode()


def follow_recipe(heading, capsys):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    for block in re.findall(r"```toml\n(.*?)```", section, re.S):
        Path("studies.toml").write_text(block)
    for line in re.findall(r"^hurstwatch (.*)", section, re.M):
        assert main([*shlex.split(line), *["--workers", "1"] * line.startswith("backfill")]) == 0
    return capsys.readouterr().out


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
def test_the_recipe_for_fred_md(here, capsys):
    write_vintages(here / "monthly", "2022-07")
    assert "Stored 1 vintage" in follow_recipe("FRED-MD", capsys)
    assert fetch_column(here / "md.duckdb", "SELECT dataset FROM dataset") == ["fred-md"]


@pytest.mark.slow
def test_the_recipe_for_fred_qd(here, capsys):
    write(here / "quarterly", "FRED-QD_2020m3.csv", make_quarterly("2019-12"))
    write(here / "quarterly", "2020-04-QD.csv", make_quarterly("2020-03"))
    write(here / "quarterly", "2020-05-QD.csv", re.sub(rb"(06/01/1990,)\d+", rb"\g<1>99999", make_quarterly("2020-03")))
    printed, db = follow_recipe("FRED-QD", capsys), here / "qd.duckdb"
    assert "2020-05 ends in 2020Q1, as the vintage before did. Its news is revisions, to 1 series" in printed
    assert "Suspect, 2020-05 EXUSUKx: 1990Q2 reads" in printed
    assert fetch(db, "FROM checks WHERE NOT passed OR regexp_matches(detail, 'months?\\b')") == []
    assert fetch(db, "SELECT count(*), max(n_months) FROM trend") == [(12, 201)]
    expected = make_walks(QUARTERLY_NAMES, pd.date_range("1970-03", "2020-03", freq="3MS"))
    stored = hurstwatch.read_panel(db, "2020-04")
    assert (stored.index == expected.index).all()
    np.testing.assert_array_equal(stored, expected)
    split = "SELECT max(abs(from_revisions)), min(abs(from_new_months)) > 0 FROM changes WHERE month(vintage) = 4"
    assert fetch(db, split) == [(0, True)]
    assert "Real GDP" in fetch_column(db, "SELECT title FROM series")


@pytest.mark.slow
def test_fred_qd_comes_from_the_site_and_its_archive(db):
    with serve_replica() as site:
        site.publish("monthly/2020-05-md.csv", b"not wanted")
        site.publish("quarterly/2020-05-qd.csv", make_quarterly("2020-03"))
        archive = make_zip({"FRED-QD_2020m03.csv": make_quarterly("2019-12")})
        site.publish("historical-vintages-of-fred-qd-2020-03-to-2020-03.zip", archive)
        monthly_flow(site.url, str(db), dataset="fred-qd")
        backfill(site.url, db)
    assert list_stored(db) == ["2020-03", "2020-05"]


def test_the_recipe_for_own_vintages(here, capsys):
    write(here / "mine", "sales_2020-03-15.csv", make_own("2020-01"))
    write(here / "mine", "202004.csv", make_own("2020-02"))
    printed, db = follow_recipe("Your own vintages", capsys), here / "mine.duckdb"
    assert fetch(db, "SELECT study, count(*) FROM trend JOIN cointegration USING (vintage, study) GROUP BY 1") == [
        ("trade", 2)
    ]
    assert re.search(r"Firm: (sales − \S+ × orders|orders − \S+ × sales), in logs", printed)
    assert "Map: 1 tied pair in 1 family, among 5 series, as in 2020-03." in printed
    described = fetch(db, "SELECT DISTINCT series, title, series_group FROM series WHERE series IN ('sales', 'invest')")
    assert sorted(described) == [("invest", "invest", None), ("sales", "Retail sales", "trade")]
    assert main(["status", "--db", str(db)]) == 0
    page = (here / "mine-report.html").read_text("utf-8").partition('<script id="data"')[0]
    assert not re.search("FRED|St. Louis|overdue|Warning,", printed + capsys.readouterr().out + page)

    backfill(db, db, studies=str(write(here, "logs.toml", b"[dataset]\nlogs = ['stock']")))
    assert fetch_column(db, "SELECT DISTINCT logged FROM current_panels") == [["stock"]]
    assert "Retail sales" in fetch_column(db, "SELECT title FROM series")


def test_own_quarterly_vintages_need_no_settings_and_one_that_is_cut_off_is_set_aside(db, tmp_path):
    for name, last in (("2020Q1", "2019-10"), ("2020Q2", "2020-01"), ("2020Q3", "2019-01")):
        write(tmp_path / "source", f"{name}.csv", make_own(last, "QS", "1995-01"))
    with pytest.raises(RunFailedError, match=r"2020-09 .* ends in 2019Q1.*set lag under \[dataset\]"):
        backfill(tmp_path / "source", db)
    assert fetch(db, "SELECT study, n_series, n_months FROM trend") == [("all", 5, 100), ("all", 5, 101)]
    assert fetch_column(db, "SELECT max(month) FROM observations") == [date(2020, 1, 1)]
    with pytest.raises(hurstwatch.HurstwatchError, match=r"It is FRED-QD, and this database follows your own data"):
        backfill(write(tmp_path, "2020-05.csv", make_quarterly("2020-03")), db)


@pytest.mark.parametrize(
    ("content", "dataset", "message"),
    [
        (make_quarterly("2022-09"), None, "It is FRED-QD, .* new --db, with --dataset fred-qd"),
        (make_own("2022-09"), None, "a monthly table of other series, .* --dataset own"),
        (make_quarterly("2022-09"), "fred-qd", "follows FRED-MD, .* give fred-qd a new --db"),
        (make_own("2022-09"), "weekly", "Choose from: fred-md, fred-qd, own"),
    ],
    ids=["quarterly", "own", "flag", "unknown"],
)
def test_another_data_set_is_refused_and_nothing_changes(own_copy, tmp_path, content, dataset, message):
    before = own_copy.read_bytes()
    with pytest.raises(hurstwatch.HurstwatchError, match=message):
        backfill(write(tmp_path, "2022-10.csv", content), own_copy, dataset=dataset)
    assert own_copy.read_bytes() == before


@pytest.mark.slow
def test_of_a_mixed_folder_one_data_set_is_stored_and_the_other_leaves_no_trace(db, tmp_path):
    source = write_vintages(tmp_path / "source", "2022-07")
    write(source, "2022-07-QD.csv", make_quarterly("2022-06"))
    write(source, "2022-08-QD.csv", make_quarterly("2022-06"))
    with pytest.raises(RunFailedError, match="It is FRED-QD"):
        backfill(source, db)
    assert (fetch_column(db, "SELECT file_name FROM files"), fetch(db, "FROM set_aside")) == (["2022-07.csv"], [])
