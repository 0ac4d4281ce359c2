"""Cointegration, suspects and users' expectations, through the pipeline and into the views."""

import json

import numpy as np
import pytest
from samples import (
    backfill,
    edit_series,
    fetch,
    fetch_column,
    get_vintages,
    list_stored,
    slip_a_decimal,
    snapshot,
    tie,
    write,
    write_vintages,
)

import hurstwatch
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.datasets.table import read_table
from hurstwatch.flows.summary import RunFailedError

pytestmark = pytest.mark.usefixtures("server")

VINTAGES = get_vintages()
RATES = 'series = ["GS10", "GS5", "AAA"]\ndraws = 199\nlevel = 0.01\n'
RETIRED = "".join(f"[studies.{name}]\nretired = true\n" for name in FRED_MD.studies if name != "robust")
SMALL = f"{RETIRED}[studies.robust]\n{RATES}"


def write_studies(folder, text):
    return str(write(folder, "studies.toml", text.encode()))


def write_suite(folder, highest, severity):
    kwargs = {"column": "GS10", "max_value": highest}
    expectations = [{"type": "expect_column_values_to_be_between", "kwargs": kwargs, "severity": severity}]
    return str(write(folder, "suite.json", json.dumps({"name": "mine", "expectations": expectations}).encode()))


def test_the_stored_test_is_the_python_functions(filled):
    table = read_table(VINTAGES["2022-07"])
    expected = hurstwatch.find_cointegration(table.values[:-1], seasons=12)
    july = "WHERE vintage = '2022-07-01'"
    stored = fetch(filled, f"SELECT study, p_value, n_relations, step_p_values FROM cointegration {july}")
    assert stored == [("robust", expected.p_value, expected.n_relations, list(expected.step_p_values))]
    exponents = dict(fetch(filled, f"SELECT series, hurst FROM series_exponents {july}"))
    assert exponents == dict(zip(table.names, expected.exponents, strict=True))
    assert fetch_column(filled, "SELECT count(*) FROM cointegration_history WHERE is_current") == [5]
    assert fetch_column(filled, "SELECT DISTINCT title <> series FROM series") == [True]


@pytest.mark.slow
def test_a_relation_is_followed_and_alerts_when_it_has_come_or_gone_for_three_vintages(db, tmp_path):
    source = tmp_path / "source"
    for month in range(1, 13):
        content = VINTAGES[f"2021-{month:02}"]
        write(source, f"2021-{month:02}.csv", tie(content) if month in (4, 6, 7, 8, 9) else content)
    backfill(source, db, studies=write_studies(tmp_path, SMALL))
    followed = "SELECT DISTINCT month(vintage) FROM relations WHERE relation = 'GS10 ~ GS5' ORDER BY 1"
    assert fetch_column(db, followed) == [4, 6, 7, 8, 9]
    weights = dict(fetch(db, "SELECT series, weight FROM relations WHERE month(vintage) = 9"))
    assert weights["GS10"] / weights["GS5"] == pytest.approx(-0.9, abs=0.03)
    query = "SELECT month(vintage), alert, detail FROM alerts WHERE alert IN ('cointegration', 'relation')"
    alerts = fetch(db, query)
    assert [row[:2] for row in alerts] == [
        (8, "cointegration"),
        (8, "relation"),
        (12, "cointegration"),
        (12, "relation"),
    ]
    for (*_, detail), words in zip(alerts, ["now found", "GS10 ~ GS5 has come", "no longer", "has gone"], strict=True):
        assert words in detail


@pytest.mark.slow
def test_a_study_sets_the_trend_and_seasons_and_its_kinds_and_identities_are_stored(db, tmp_path):
    def peg(values, columns):
        return 2 * columns["AAA"] + 1e-3 * np.sin(np.arange(len(values)))

    write(tmp_path / "source", "2021-01.csv", edit_series(tie(VINTAGES["2021-01"]), "BAA", peg))
    study = 'series = ["GS10", "GS5", "AAA", "BAA"]\nhurst = false\ndraws = 99\n'
    text = (
        f'[studies.paper]\nretired = true\n[studies.robust]\n{study}[studies.mine]\n{study}trend = "trend"\nseasons = 1'
    )
    backfill(tmp_path / "source", db, studies=write_studies(tmp_path, text))
    assert fetch(db, "SELECT study, seasons FROM cointegration") == [("mine", 1), ("robust", 12)]
    query = "SELECT DISTINCT relation, kind, d < 0.5, series_d > 0.5, trend, family FROM relations WHERE study = 'mine'"
    assert fetch(db, query) == [("GS10 ~ GS5", "stationary", True, True, "ct", ["GS10", "GS5"])]
    assert fetch(db, "SELECT DISTINCT formula, set_aside, is_exact FROM identities") == [
        ("BAA − 2 × AAA", "BAA", False)
    ]


@pytest.mark.slow
def test_a_study_turns_the_test_off_and_on_without_a_new_estimate(own_copy, tmp_path):
    def apply(text):
        backfill(own_copy, own_copy, studies=write_studies(tmp_path, f"[studies.mine]\n{RATES}{text}"))
        return fetch_column(own_copy, "SELECT count(*) FROM cointegration WHERE study = 'mine'")[0]

    assert [apply("cointegration = false"), apply(""), apply("cointegration = false")] == [0, 5, 0]
    assert fetch_column(own_copy, "SELECT count(*) FROM history WHERE study = 'mine'") == [5]


@pytest.mark.slow
def test_a_typo_is_named_wherever_it_counts_and_a_study_can_drop_it(db, tmp_path):
    source = write_vintages(tmp_path / "source", "2021-01", "2021-03")
    write(source, "2021-02.csv", slip_a_decimal(VINTAGES["2021-02"]))
    wary = f'{SMALL}[studies.wary]\n{RATES}suspects = "drop"\n[studies.recent]\n{RATES}window = 240\n'
    summary = backfill(source, db, studies=write_studies(tmp_path, wary))
    assert list_stored(db) == ["2021-01", "2021-02", "2021-03"]
    assert fetch(db, "SELECT month(vintage), series, month::VARCHAR FROM suspects") == [(2, "GS10", "1992-05-01")]
    assert "GS10" in str(summary)
    for view in ("trend", "cointegration"):
        assert fetch(db, f"SELECT month(vintage), study FROM {view} WHERE n_suspects > 0") == [(2, "robust")]
    assert fetch(db, "SELECT month(vintage), study, series, reason FROM panels WHERE NOT included") == [
        (2, "wary", "GS10", "suspect")
    ]
    assert fetch_column(db, "SELECT count(*) FROM changes WHERE study = 'wary'") == [4]
    alerts = fetch(db, "SELECT month(vintage), detail FROM alerts WHERE study = 'robust'")
    assert {month for month, _ in alerts} == {2, 3}
    assert all(detail.endswith("suspect values, in GS10.") for _, detail in alerts)


@pytest.mark.slow
def test_dropping_suspects_does_not_depend_on_the_order_of_arrival(db, tmp_path):
    """Only the vintage before shows that two columns are swapped."""
    source = write_vintages(tmp_path / "source", "2021-01", "2021-03")
    write(source, "2021-02.csv", VINTAGES["2021-02"].replace(b"GS10,GS5", b"GS5,GS10"))
    studies = write_studies(tmp_path, SMALL.replace('"AAA"', '"AAA", "BAA"') + 'suspects = "drop"')
    backfill(source, db, first="2021-02", studies=studies)
    backfill(source, db)
    backfill(source, tmp_path / "in order.duckdb", studies=studies)
    assert snapshot(db) == snapshot(tmp_path / "in order.duckdb")
    assert fetch_column(db, "SELECT n_series FROM trend WHERE month(vintage) < 3") == [4, 2]
    for query in ("FROM history WHERE is_current", "FROM beliefs WHERE until_run IS NULL"):
        assert len(fetch(db, query)) == 3


@pytest.mark.slow
def test_a_suite_is_remembered_sets_only_new_vintages_aside_and_can_be_retired(own_copy, tmp_path):
    def count_failed():
        return fetch(own_copy, "SELECT severity, count(*) FROM checks WHERE NOT passed AND 'GS10' IN detail GROUP BY 1")

    summary = backfill(own_copy, own_copy, expectations=write_suite(tmp_path, 0, "warning"))
    assert ("Added suite mine." in summary.notes, count_failed()) == (True, [("warning", 5)])
    backfill(own_copy, own_copy, expectations=write_suite(tmp_path, 0, "critical"))
    assert (len(list_stored(own_copy)), count_failed()) == (5, [("error", 5)])

    source = write_vintages(tmp_path / "source", "2022-10")
    with pytest.raises(RunFailedError, match=r"Set aside 2022-10 .*GS10"):
        backfill(source, own_copy)
    assert (len(list_stored(own_copy)), count_failed()) == (5, [("error", 6)])

    empty = write(tmp_path, "empty.json", b'{"name": "mine", "expectations": []}')
    assert "Retired suite mine." in backfill(source, own_copy, expectations=str(empty)).notes
    assert (len(list_stored(own_copy)), count_failed()) == (6, [])
