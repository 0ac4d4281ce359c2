import signal

import httpx
import pytest
from processes import HURSTWATCH, find_free_port, have_ended, list_descendants, run, start, wait_for
from samples import fetch_column, list_stored, write_vintages

pytestmark = pytest.mark.slow


@pytest.mark.xdist_group("full server")
def test_every_stage_is_a_task_on_the_users_server(db, tmp_path, full_server):
    source = write_vintages(tmp_path / "source", *(f"2021-0{month}" for month in range(1, 7)))
    words = ["backfill", "--source", source, "--db", db, "--workers", 2]
    assert run(*words, PREFECT_API_URL=full_server, PREFECT_HOME=tmp_path / "home").returncode == 0
    of_run = {"task_runs": {"flow_run_id": {"any_": fetch_column(db, "SELECT flow_run_id FROM runs")}}}

    def list_tasks():
        return {task["name"].split()[0] for task in httpx.post(f"{full_server}/task_runs/filter", json=of_run).json()}

    stages = {"ingest", "validate", "screen", "spectra", "estimate", "compare", "publish", "report"}
    assert wait_for(lambda: stages <= list_tasks(), 60)


def await_serving(process):
    while "Ctrl-C" not in (line := process.stdout.readline()):
        assert line, process.stderr.read()


def assert_stops_cleanly(process, how):
    descendants = list_descendants(process)
    process.send_signal(how)
    errors = process.communicate(timeout=120)[1]
    lines = [line for line in errors.splitlines()[1:] if not line.startswith("Vintages [")]
    assert (process.returncode, lines) == (0, ["Stopped."]), errors
    wait_for(lambda: have_ended(descendants), 60)


def test_a_scheduled_run_fires_and_stores_a_vintage(db, tmp_path):
    source, port = write_vintages(tmp_path / "source", "2021-01"), find_free_port()
    api = f"http://127.0.0.1:{port}/api"
    with start(*HURSTWATCH, "serve", "--source", source, "--db", db, "--port", port, "--cron", "* * * * *") as serve:
        await_serving(serve)
        assert "<html" in httpx.get(f"http://127.0.0.1:{port}/").text
        deployments = {found["name"]: found for found in httpx.post(f"{api}/deployments/filter").json()}
        assert set(deployments) == {"monthly", "backfill"}
        assert deployments["monthly"]["schedules"][0]["schedule"]["timezone"] == "America/Chicago"
        taken = run("serve", "--source", source, "--db", db, "--port", port)
        assert (taken.returncode, "--port" in taken.stderr) == (1, True)

        assert wait_for(lambda: db.exists() and list_stored(db)) == ["2021-01"]
        flow_run = f"{api}/flow_runs/{fetch_column(db, 'SELECT flow_run_id FROM runs')[0]}"
        wait_for(lambda: httpx.get(flow_run).json()["state_type"] == "COMPLETED")
        assert httpx.get(flow_run).json()["auto_scheduled"]
        assert "Stored 1 vintage" in httpx.get(f"{api}/artifacts/hurstwatch-summary/latest").text
        assert_stops_cleanly(serve, signal.SIGTERM)


@pytest.mark.xdist_group("full server")
def test_serve_uses_a_given_server_and_stops_on_ctrl_c(db, tmp_path, full_server):
    command = [*HURSTWATCH, "serve", "--source", tmp_path, "--db", db, "--cron", "0 0 29 2 *"]
    with start(*command, PREFECT_API_URL=full_server, PREFECT_HOME=tmp_path / "home") as serve:
        await_serving(serve)
        deployment = httpx.get(f"{full_server}/deployments/name/hurstwatch-monthly/monthly").json()
        assert deployment["parameters"]["db"] == str(db)
        assert_stops_cleanly(serve, signal.SIGINT)
