from processes import run
from samples import fetch

from hurstwatch import arguments
from hurstwatch.studies.designs import FAMILIES


def test_simulate_at_the_users_own_size_and_adds_only_new_runs(tmp_path, db):
    words = ["simulate", "--db", db, "--modes", "0.2,0.8", "--n", 300, "--p", 6, "--workers", 1, "--runs"]
    assert run(*words, 2).returncode == 0
    assert "{0.2, 0.8}     5" in run(*words, 5).stdout
    assert fetch(db, "SELECT run_id, count(*) FROM simulation_runs GROUP BY 1 ORDER BY 1") == [(1, 6), (2, 9)]
    assert fetch(db, "SELECT several_modes FROM simulations WHERE method = 'robust'") == [(1,)]
    assert "right count" in (tmp_path / "results-simulations.html").read_text()
    assert tuple(FAMILIES) == arguments.FAMILIES
