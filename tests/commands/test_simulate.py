import pytest
from processes import run
from samples import fetch

from hurstwatch.commands import simulate
from hurstwatch.simulation import cointegration_designs, pair_designs
from hurstwatch.simulation.designs import FAMILIES


@pytest.mark.slow
def test_simulate_at_the_users_own_size_and_adds_only_new_runs(tmp_path, db):
    words = ["simulate", "--db", db, "--modes", "0.2,0.8", "--n", 300, "--p", 6, "--workers", 1, "--runs"]
    assert run(*words, 2).returncode == 0
    assert "{0.2, 0.8}     5" in run(*words, 5).stdout
    assert fetch(db, "SELECT run_id, count(*) FROM simulation_runs GROUP BY 1 ORDER BY 1") == [(1, 6), (2, 9)]
    assert fetch(db, "SELECT several_modes FROM simulations WHERE method = 'robust'") == [(1,)]
    assert "right count" in (tmp_path / "results-simulations.html").read_text()
    assert tuple(FAMILIES) == simulate.FAMILIES
    assert tuple(cointegration_designs.FAMILIES) == simulate.COINTEGRATION_FAMILIES


@pytest.mark.slow
def test_the_rivals_stand_in_one_table_and_what_cannot_run_is_named(own_copy, tmp_path):
    words = ["--design", "cointegration", "--design", "rotated", "--n", 500, "--p", 3, "--runs", 2, "--workers", 1]
    printed = run("simulate", "--db", own_copy, *words).stdout
    assert "hurstwatch  Johansen  Engle-Granger" in printed
    assert "Skipped three-pairs (p = 3). It needs 6 series." in printed
    rows = "SELECT method, n_runs, true_relations, rejects FROM cointegration_simulations WHERE design = ? ORDER BY 1"
    assert fetch(own_copy, rows, "triple")[1:] == [("hurstwatch", 2, 1, 1), ("johansen", 2, 1, 1)]
    assert [row[1:3] for row in fetch(own_copy, rows, "rotated-logs")] == [(2, 0)] * 3
    assert "False alarms" in (tmp_path / "results-simulations.html").read_text("utf-8")


@pytest.mark.slow
def test_the_map_stands_beside_its_rival(db, tmp_path):
    words = ["simulate", "--db", db, "--design", "map-planted", "--n", 240, "--p", 20, "--runs", 1, "--workers", 1]
    printed = run(*words).stdout
    assert "any pair  EG" in printed
    assert "Skipped rotated+ar0.85" in printed
    rows = "SELECT method, n_runs, found_share > 0.7 FROM pair_simulations WHERE design = 'mixed+ar0.6' ORDER BY 1"
    assert fetch(db, rows) == [("engle-granger", 1, True), ("hurstwatch", 1, True)]
    assert "planted pairs found" in (tmp_path / "results-simulations.html").read_text("utf-8")
    assert tuple(pair_designs.FAMILIES) == simulate.MAP_FAMILIES


def test_rotated_series_need_a_stored_vintage(call, db):
    status, _, errors = call("simulate", "--db", db, "--design", "rotated")
    assert (status, db.exists()) == (2, False)
    assert "Store a vintage" in errors
