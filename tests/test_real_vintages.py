"""The 323 real vintages, 1999-08 to 2026-06, when HURSTWATCH_VINTAGES names a folder of them."""

import json
import os
import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from processes import run
from samples import fetch, fetch_column
from statsmodels.tsa.stattools import adfuller, kpss

from hurstwatch.cli import main
from hurstwatch.datasets.fred_md import FRED_MD
from hurstwatch.studies.file import EXAMPLES

FOLDER = Path(os.environ.get("HURSTWATCH_VINTAGES", "")).absolute()

pytestmark = [
    pytest.mark.skipif("HURSTWATCH_VINTAGES" not in os.environ, reason="HURSTWATCH_VINTAGES is not set"),
    pytest.mark.slow,
    pytest.mark.xdist_group("real"),
]


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    db = tmp_path_factory.mktemp("real") / "real.duckdb"
    done = run("backfill", "--source", FOLDER, "--to", "2026-06", "--db", db, timeout=3000)
    assert done.returncode == 0, done.stdout + done.stderr
    return db


def test_every_vintage_passes_and_has_every_estimate(real):
    assert dict(fetch(real, "SELECT study, count(*) FROM trend GROUP BY 1")) == dict.fromkeys(FRED_MD.studies, 323)
    assert fetch(real, "FROM set_aside") == []
    assert fetch_column(real, "SELECT bool_and(last_month < vintage) FROM trend") == [True]
    assert real.stat().st_size < 300e6
    assert (real.parent / "real-report.html").stat().st_size < 10e6


def test_the_known_quirks(real):
    where = "WHERE vintage = '2003-12-01' AND study = 'paper'"
    assert fetch(real, f"SELECT n_series, n_months > 530 FROM trend {where}") == [(13, True)]
    assert fetch_column(real, f"SELECT series FROM panels {where} AND NOT included") == ["DNDGRG3M086SBEA"]
    bridged = "SELECT series FROM panels WHERE vintage = '2026-06-01' AND study = 'paper' AND n_interpolated > 0"
    assert sorted(fetch_column(real, bridged)) == ["CPIAPPSL", "CPIMEDSL"]
    cut = fetch_column(real, "SELECT strftime(vintage, '%Y-%m') FROM checks WHERE name = 'history_cut' AND NOT passed")
    assert {"1999-11", "2003-12", "2015-08", "2024-10"} <= set(cut)
    assert fetch(real, "FROM revisions WHERE vintage = '2016-03-01' AND kind IN ('lost', 'added')") == []
    of_hurst = "SELECT count(*) FROM alerts WHERE study IN ('paper', 'robust') AND alert <> 'relation'"
    assert fetch_column(real, of_hurst)[0] < 323 / 10


def test_the_known_relations_are_found_and_their_count_is_steady(real):
    counts = fetch_column(real, "SELECT n_relations FROM cointegration WHERE study = 'robust' ORDER BY vintage")
    assert len(counts) == 323
    assert np.count_nonzero(np.diff(counts)) <= 322 / 5
    newest = fetch_column(real, "SELECT DISTINCT relation FROM relations WHERE vintage = '2026-06-01'")
    assert "FEDFUNDS ~ TB3MS" in newest
    assert fetch(real, "FROM series WHERE title = series") == []


def test_the_watchlist_is_measured_in_every_vintage_and_the_crisis_shows(real):
    assert fetch_column(real, "SELECT count(*) FROM watch WHERE source = 'watchlist' GROUP BY relation") == [323] * 8
    crisis = "SELECT relation, state FROM watch WHERE vintage = '2008-12-01'"
    assert {("credit spread", "stretched"), ("FEDFUNDS ~ TB3MS", "broken")} <= set(fetch(real, crisis))
    assert 27 <= len(fetch(real, "FROM alerts WHERE alert = 'watch'")) <= 3 * 27


def test_the_map_is_full_and_steady_and_the_sectors_differ(real):
    maps = [
        set(pairs) for pairs in fetch_column(real, "SELECT list(relation) FROM pairs GROUP BY vintage ORDER BY vintage")
    ]
    assert (len(maps), len(maps[-1]) >= 30) == (323, True)
    assert np.mean([len(before & after) / len(before | after) for before, after in pairwise(maps)]) >= 0.9
    means = dict(fetch(real, "SELECT study, mean_exponent FROM trend WHERE vintage = '2026-06-01'"))
    assert (means["sector-housing"], means["sector-money"]) == pytest.approx((0.10, 0.71), abs=0.02)


@pytest.mark.parametrize("words", ["HOUST,PERMIT --logs", "AAA,BAA", "TB3MS,FEDFUNDS"])
def test_the_known_pairs_are_cointegrated(words, capsys):
    assert main(["cointegration", str(FOLDER / "2026-06.csv"), "--format", "json", "--series", *words.split()]) == 0
    assert json.loads(capsys.readouterr().out)["n_relations"] == 1


def test_few_vintages_have_suspects_and_the_known_error_is_one(real):
    assert fetch_column(real, "SELECT count(DISTINCT vintage) FROM suspects")[0] <= 25
    wrong = (
        "SELECT DISTINCT strftime(vintage, '%Y-%m') FROM suspects WHERE series = 'DTCTHFNM' AND year(vintage) = 2002"
    )
    assert fetch_column(real, wrong) == ["2002-08"]


@pytest.mark.parametrize("label", ["1999-08", "2018-03"])
def test_values_equal_pandas_and_screenings_statsmodels(real, label):
    frame = pd.read_csv(FOLDER / f"{label}.csv", skiprows=[1], index_col=0)
    where = f"WHERE vintage = '{label}-01'"
    values = dict(fetch(real, f"SELECT series, list(value ORDER BY month) FROM observations {where} GROUP BY 1"))
    assert values == {name: column.dropna().tolist() for name, column in frame.rename(columns=FRED_MD.renames).items()}
    columns = "series, adf_statistic, adf_p_value, kpss_statistic, kpss_p_value"
    for name, *found in fetch(real, f"SELECT {columns} FROM stationarity {where}"):
        if name != "UMCSENTx":  # quarterly before 1978, so its gaps are bridged first
            with warnings.catch_warnings(action="ignore"):
                expected = [*tuple(adfuller(values[name]))[:2], *tuple(kpss(values[name]))[:2]]
            np.testing.assert_allclose(found, expected, atol=1e-8, err_msg=name)


@pytest.mark.parametrize(
    ("transform", "modes", "sizes"),
    [("undecimated", [0.144, 0.406, 0.576], [6, 4, 4]), ("decimated", [-0.045, 0.320, 0.640], [5, 6, 3])],
)
def test_the_papers_window(transform, modes, sizes):
    """Reference figures from an independent NumPy implementation of the same reading of the paper."""
    options = ["--until", "2018-01", "--method", "paper", "--transform", transform, "--format", "json"]
    found = json.loads(run("estimate", FOLDER / "2018-03.csv", *options).stdout)
    np.testing.assert_allclose(found["modes"], modes, atol=1e-3)
    assert (found["n_observations"], np.bincount(found["labels"]).tolist()) == (709, sizes)
    if transform == "undecimated":
        reference = [833, 1116, 1374, 1446, 1561, 2282, 3415, 3870, 4400, 4547, 5575, 5703, 5806, 5938]
        np.testing.assert_allclose(found["exponents"], np.array(reference) / 1e4, atol=1e-4)
        assert found["grid_max"] == pytest.approx(1.2823, abs=1e-4)


def test_the_example_studies(db):
    assert run("backfill", "--source", FOLDER, "--from", "2026-06", "--studies", EXAMPLES, "--db", db).returncode == 0
    assert fetch_column(db, "SELECT count(DISTINCT study) FROM trend") == [len(FRED_MD.studies) + 3]
    left_out = dict(fetch(db, "SELECT series, reason FROM panels WHERE study = 'rates' AND NOT included"))
    assert set(left_out) == set(FRED_MD.spreads)
    assert left_out["T10YFFM"] == "linear in FEDFUNDS, GS10"
    assert "Johansen: rank" in run("crosscheck", "--study", "rates", "--db", db).stdout
