import sys
from contextlib import ExitStack

import pytest
from processes import HURSTWATCH, find_free_port, start, wait_for
from samples import fetch, list_stored, snapshot, write_vintages

from hurstwatch.flows.pipeline import backfill_flow
from hurstwatch.flows.simulation import simulation_flow
from hurstwatch.simulation.designs import Design

distributed = pytest.importorskip("distributed")

pytestmark = pytest.mark.slow


MONTHS = [f"2021-{month:02}" for month in range(1, 13)]


def start_cluster(stack, folder, names):
    """Its address, its processes by name, and a client."""
    port, dask = find_free_port(), [sys.executable, "-m", "dask"]
    address = f"tcp://127.0.0.1:{port}"
    loopback = ["--no-dashboard", "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    own = {"cwd": folder, "PREFECT_HOME": folder / "home", "TMPDIR": folder}
    commands = {"scheduler": ["scheduler", "--port", port]}
    commands |= {name: ["worker", address, "--nthreads", 1, "--no-nanny", "--name", name] for name in names}
    processes = {name: stack.enter_context(start(*dask, *words, *loopback, **own)) for name, words in commands.items()}
    client = stack.enter_context(distributed.Client(address, timeout=120, set_as_default=False))
    client.wait_for_workers(len(names), timeout=120)
    return address, processes, client


def test_the_death_of_the_scheduler_is_told_and_the_next_run_carries_on(server, db, tmp_path):
    source = write_vintages(tmp_path / "source", *MONTHS)
    with ExitStack() as stack:
        address, processes, client = start_cluster(stack, tmp_path, "a")
        backfill = stack.enter_context(
            start(*HURSTWATCH, "backfill", "--source", source, "--db", db, "--dask", address)
        )
        wait_for(lambda: any(client.processing().values()) or backfill.poll() is not None)
        client.close()
        processes["scheduler"].kill()
        errors = backfill.communicate(timeout=300)[1]
    assert (backfill.returncode, "Traceback" in errors) == (1, False), errors
    assert f"hurstwatch: The Dask scheduler at {address} died" in errors
    backfill_flow(str(source), str(db), workers=1)
    assert list_stored(db) == MONTHS


def test_a_cluster_gives_the_local_results_though_a_worker_dies(server, db, tmp_path):
    source, local = write_vintages(tmp_path / "source", *MONTHS), tmp_path / "local.duckdb"
    designs = [Design("own", (0.3, 0.6), (1, 1), n=200, p=4, runs=3)]
    with ExitStack() as stack:
        address, workers, client = start_cluster(stack, tmp_path, "ab")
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
