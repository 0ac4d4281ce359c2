import sys
from contextlib import ExitStack

import pytest
from processes import HURSTWATCH, find_free_port, start, wait_for
from samples import fetch, snapshot, write_vintages

from hurstwatch.flows.pipeline import backfill_flow
from hurstwatch.flows.simulation import simulation_flow
from hurstwatch.simulation.designs import Design

distributed = pytest.importorskip("distributed")

pytestmark = pytest.mark.slow


def test_a_cluster_gives_the_local_results_though_a_worker_dies(server, db, tmp_path):
    source = write_vintages(tmp_path / "source", *(f"2021-{month:02}" for month in range(1, 13)))
    port, local = find_free_port(), tmp_path / "local.duckdb"
    address, loopback = f"tcp://127.0.0.1:{port}", ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    dask = [sys.executable, "-m", "dask"]
    designs = [Design("own", (0.3, 0.6), (1, 1), n=200, p=4, runs=3)]
    with ExitStack() as stack:
        own = {"cwd": tmp_path, "PREFECT_HOME": tmp_path / "home", "TMPDIR": tmp_path}
        stack.enter_context(start(*dask, "scheduler", "--port", port, "--no-dashboard", *loopback, **own))
        command = [*dask, "worker", address, "--nthreads", 1, "--no-nanny", "--no-dashboard", *loopback]
        workers = {name: stack.enter_context(start(*command, "--name", name, **own)) for name in "ab"}
        client = stack.enter_context(distributed.Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        victim = next(key for key, worker in client.scheduler_info()["workers"].items() if worker["name"] == "a")

        with start(*HURSTWATCH, "backfill", "--source", source, "--db", db, "--dask", address) as backfill:
            wait_for(lambda: client.processing()[victim] or backfill.poll() is not None)
            workers["a"].kill()
            output, errors = backfill.communicate(timeout=300)
            assert (backfill.returncode, output[:18]) == (0, "Stored 12 vintages"), errors
            assert all(line.startswith("Vintages") for line in errors.splitlines())
        simulation_flow(designs, str(db), dask=address)

    backfill_flow(str(source), str(local), workers=1)
    simulation_flow(designs, str(local), workers=1)
    assert snapshot(db) == snapshot(local)
    runs = "SELECT * EXCLUDE (run_id) FROM simulation_runs ORDER BY ALL"
    assert len(fetch(db, runs)) == 9
    assert fetch(db, runs) == fetch(local, runs)
