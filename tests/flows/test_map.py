"""The map of pairs and the sectors, through the pipeline and into the views."""

from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest
from samples import backfill, fetch, fetch_column, write

import hurstwatch
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.stages.map import Mapped
from hurstwatch.studies.file import StudiesFile
from hurstwatch.studies.map_rules import read_map_rules

pytestmark = pytest.mark.usefixtures("server")

STUDIES = '[dataset]\nlogs = ["b"]\n[studies.x]\nseries = ["a", "z"]\ncointegration = false\nmethod = "paper"\n'


def make_frame():
    """a, log(b) and the late starter c share a walk, and z has its own."""
    shocks = np.random.default_rng(8).standard_normal((400, 5)) / 20
    walk = 5 + shocks[:, 0].cumsum()
    columns = {"a": walk + shocks[:, 1], "b": np.exp(walk + shocks[:, 2]), "c": 2 * walk + shocks[:, 3]}
    frame = pd.DataFrame(columns | {"z": shocks[:, 4].cumsum()}, pd.date_range("1990-01", periods=400, freq="MS"))
    frame.loc[:"1995-12", "c"] = np.nan
    return frame.round(5)


def test_the_stored_map_is_the_python_functions_and_its_settings_are_remembered(db, tmp_path):
    def apply(text):
        notes = backfill(tmp_path / "source", db, studies=str(write(tmp_path, "s.toml", text.encode()))).notes
        return [note for note in notes if "map" in note], fetch_column(db, "SELECT relation FROM pairs ORDER BY 1")

    frame = make_frame()
    write(tmp_path / "source", "2023-05.csv", frame.to_csv(index_label="date").encode())
    assert apply(STUDIES) == ([], ["a ~ b", "a ~ c", "b ~ c"])
    expected = hurstwatch.find_pairs(frame.assign(b=np.log(frame["b"]))).to_frame()
    columns = ["series_1", "series_2", "q_value", "weight", "n_observations"]
    stored = fetch(db, f"SELECT {', '.join(columns[:-1])}, n_months FROM pairs")
    assert stored == list(expected[columns].itertuples(index=False, name=None))
    watched = dict(fetch(db, "SELECT relation, terms FROM watch WHERE source = 'map' AND half_life < 2"))
    assert watched == {"a ~ b": ["a", "log(b)"], "a ~ c": ["a", "c"], "b ~ c": ["log(b)", "c"]}

    assert apply('[map]\nexclude = ["c"]') == (["Changed the map of pairs."], ["a ~ b"])
    assert apply("[map]\nretired = true") == (["Retired the map of pairs."], [])
    assert apply(STUDIES) == ([], [])
    assert apply("[map]") == (["Added the map of pairs."], ["a ~ b", "a ~ c", "b ~ c"])
    assert fetch_column(db, "SELECT count(*) FROM result_maps") == [2]


def test_a_gaps_move_is_split_into_revision_and_new_months(db, tmp_path):
    """The second vintage revises the last month of the first upwards. The third only adds a month."""
    frame = make_frame()[["a", "c", "z"]]
    for label, last in (("2023-03", "2023-02"), ("2023-04", "2023-03"), ("2023-05", "2023-04")):
        write(tmp_path / "source", f"{label}.csv", frame[:last].to_csv(index_label="date").encode())
        frame.loc["2023-02-01", "a"] += 0.1 * (label == "2023-03")
    backfill(tmp_path / "source", db, studies=str(write(tmp_path, "s.toml", STUDIES.split("\n", 2)[2].encode())))
    sd = (frame["a"] - frame["c"] / 2).std()
    revised = fetch_column(db, "SELECT from_refit FROM watch_changes ORDER BY vintage")
    assert revised == pytest.approx([0.1 / sd, 0], abs=0.08)
    gaps = fetch_column(db, "SELECT gap_z FROM watch ORDER BY vintage")
    whole = fetch_column(db, "SELECT from_refit + from_new_months FROM watch_changes ORDER BY vintage")
    assert whole == pytest.approx(np.diff(gaps))


def test_a_series_in_logs_is_told_from_one_that_is_named_so():
    frame = make_frame().rename(columns={"a": "log(b)"})
    [pair] = hurstwatch.find_pairs(frame.assign(b=np.log(frame["b"]))[["log(b)", "b"]]).pairs
    assert Mapped(None, None, frozenset("b")).list_terms(pair) == ["ln(b)", "log(b)"]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"fdr": 10}, "fdr = 10"),
        ({"exclude": ["PERMITT"]}, "Did you mean 'PERMIT'"),
        ({"fdrr": 0.1}, "Did you mean 'fdr'"),
    ],
)
def test_a_wrong_setting_of_the_map_is_named(entry, message):
    with pytest.raises(hurstwatch.HurstwatchError, match=rf"\[map\]: .*{message}"):
        read_map_rules(StudiesFile(map=entry), FRED_MD)


def test_each_group_is_a_sector_with_the_hurst_distribution_alone(filled):
    sectors = fetch(filled, "SELECT study, cointegration FROM studies WHERE study LIKE 'sector-%' ORDER BY 1")
    assert sectors == [(f"sector-{group}", False) for group in sorted(FRED_MD.groups)]
    octaves = "SELECT study, count(DISTINCT vintage), min(octave), max(octave) FROM spectra WHERE study LIKE 'sector-%'"
    assert fetch(filled, f"{octaves} GROUP BY 1 ORDER BY 1") == [("sector-prices", 5, 2, 4), ("sector-rates", 5, 2, 4)]


def test_a_sectors_count_of_modes_raises_no_alert(own_copy):
    with duckdb.connect(own_copy) as connection:
        connection.execute("UPDATE results SET n_modes = if(last_month < ?, 1, 2)", [date(2022, 7, 1)])
    assert fetch_column(own_copy, "SELECT study FROM alerts WHERE alert IN ('verdict', 'count')") == ["robust"]


@pytest.mark.slow
def test_a_sector_can_be_retired(own_copy, tmp_path):
    studies = write(tmp_path, "s.toml", b"[studies.sector-rates]\nretired = true")
    assert backfill(own_copy, own_copy, studies=str(studies)).notes == ["Retired study sector-rates."]
    assert fetch_column(own_copy, "SELECT DISTINCT study FROM trend WHERE study LIKE 'sector-%'") == ["sector-prices"]
