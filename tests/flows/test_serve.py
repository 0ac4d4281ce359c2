import signal

import httpx
from processes import HURSTWATCH, find_free_port, have_ended, list_descendants, run, start, wait_for
from samples import fetch_column, list_stored, write_vintages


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


def test_serve_uses_a_given_server_and_stops_on_ctrl_c(db, tmp_path, server):
    command = [*HURSTWATCH, "serve", "--source", tmp_path, "--db", db, "--cron", "0 0 29 2 *"]
    with start(*command, PREFECT_API_URL=server, PREFECT_HOME=tmp_path / "home") as serve:
        await_serving(serve)
        deployment = httpx.get(f"{server}/deployments/name/hurstwatch-monthly/monthly").json()
        assert deployment["parameters"]["db"] == str(db)
        assert_stops_cleanly(serve, signal.SIGINT)
