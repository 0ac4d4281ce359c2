"""The 94 real vintages of FRED-QD, 2018-05 to 2026-02, when HURSTWATCH_QD_VINTAGES names a folder of them."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from processes import run
from samples import fetch, fetch_column

import hurstwatch
from hurstwatch.datasets.fred_qd import FRED_QD

FOLDER = Path(os.environ.get("HURSTWATCH_QD_VINTAGES", "")).absolute()

pytestmark = [
    pytest.mark.skipif("HURSTWATCH_QD_VINTAGES" not in os.environ, reason="HURSTWATCH_QD_VINTAGES is not set"),
    pytest.mark.slow,
    pytest.mark.xdist_group("real quarterly"),
]


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    db = tmp_path_factory.mktemp("quarterly") / "real.duckdb"
    done = run("backfill", "--source", FOLDER, "--to", "2026-02", "--db", db, timeout=1500)
    assert done.returncode == 0, done.stdout + done.stderr
    return db


def test_every_vintage_goes_through_every_stage(real):
    assert fetch(real, "SELECT dataset, frequency FROM dataset") == [("fred-qd", "quarterly")]
    for view, studies in (("trend", 4), ("cointegration", 3)):
        assert fetch_column(real, f"SELECT count(*) FROM {view} GROUP BY study") == [94] * studies
    assert fetch(real, "FROM revisions WHERE kind = 'added' AND year(vintage) < 2020") == []


def test_the_map_is_found_and_titled_and_the_watchlist_measured(real):
    assert fetch_column(real, "SELECT n_pairs FROM maps WHERE vintage = '2026-02-01'")[0] >= 10
    assert set(fetch_column(real, "SELECT unnest(family) FROM pairs")) <= set(FRED_QD.titles)
    assert fetch_column(real, "SELECT count(*) FROM watch WHERE source = 'watchlist' GROUP BY relation") == [94] * 8


def test_few_vintages_have_suspects_outside_2020_and_the_known_error_is_one(real):
    assert fetch_column(real, "SELECT count(DISTINCT vintage) FROM suspects WHERE year(vintage) <> 2020")[0] <= 10
    assert fetch(real, "SELECT series, kind FROM suspects WHERE vintage = '2026-01-01'") == [("TARESAx", "swap")]


@pytest.mark.parametrize(
    ("label", "name", "skipped"),
    [("2018-05", "FRED-QD_2018m05", 2), ("2022-06", "FRED-QD_2022m06", 3), ("2025-10", "2025-10-QD", 2)],
)
def test_every_value_is_whole(real, label, name, skipped):
    expected = pd.read_csv(FOLDER / f"{name}.csv", skiprows=range(1, skipped + 1), index_col=0).dropna(how="all")
    stored = hurstwatch.read_panel(real, label)
    assert list(stored.columns) == list(map(FRED_QD.spell, expected.columns))
    assert list(stored.index) == list(pd.to_datetime(expected.index))
    np.testing.assert_array_equal(stored, expected)
