"""The installed command, in real processes, on the embedded server."""

import pytest
from processes import HURSTWATCH, have_ended, list_descendants, run, start, wait_for
from samples import fetch_column, get_vintages, list_stored, snapshot, write_vintages
from simulated import simulate_vintages

pytestmark = pytest.mark.slow


def test_kill_9_then_two_runs_at_once_end_as_an_undisturbed_run(db, tmp_path):
    source = write_vintages(tmp_path / "source")
    for simulated in simulate_vintages(60, length=480):  # more than one batch
        (source / f"{simulated.vintage:%Y-%m}.csv").write_bytes(simulated.content)
    studies = tmp_path / "studies.toml"
    studies.write_text('[studies.robust]\nseries = ["GS10", "GS5", "AAA"]\ndraws = 39\n')
    arguments = ["backfill", "--source", source, "--studies", studies, "--workers", 2, "--db"]
    (tmp_path / "tmp").mkdir()

    with start(*HURSTWATCH, *arguments, db, TMPDIR=tmp_path / "tmp") as victim:
        wait_for(lambda: len(list_descendants(victim)) >= 4)  # server, resource tracker, two workers
        descendants = list_descendants(victim)
        wait_for(lambda: db.exists() and list_stored(db))  # also: queries work during a run
        victim.kill()
        wait_for(lambda: have_ended(descendants), 60)
    stored, partial = list_stored(db), snapshot(db)
    assert stored[0] == min(get_vintages())
    assert len(stored) < 60
    assert not list((tmp_path / "tmp").iterdir())

    with start(*HURSTWATCH, *arguments, db) as first, start(*HURSTWATCH, *arguments, db) as second:
        outputs = sorted(process.communicate()[0].split()[0] for process in (first, second))
        assert (first.returncode, second.returncode, outputs) == (0, 0, ["Nothing", "Stored"])
    assert run(*arguments, tmp_path / "calm.duckdb").returncode == 0
    calm = snapshot(tmp_path / "calm.duckdb")
    assert snapshot(db) == calm
    assert partial == {view: [row for row in rows if f"{row[0]:%Y-%m}" in stored] for view, rows in calm.items()}
    assert fetch_column(db, "SELECT count(*) FROM results") == [60 * 10]
    assert not list(tmp_path.rglob("next.duckdb*"))
