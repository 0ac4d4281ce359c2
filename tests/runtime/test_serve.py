import re
import signal
import sys

import httpx
import pytest
from inbox import PASSWORD, Inbox, listen
from processes import HURSTWATCH, create_flow_run, find_free_port, have_ended, list_descendants, run, start, wait_for
from samples import fetch_column, list_stored, write_vintages
from simulated import simulate_vintages

from hurstwatch.storage.workspace import locate_workspace

pytestmark = pytest.mark.slow


@pytest.mark.xdist_group("full server")
def test_every_stage_is_a_task_on_the_users_server(db, tmp_path, full_server):
    source = write_vintages(tmp_path / "source", *(f"2021-0{month}" for month in range(1, 7)))
    words = ["backfill", "--source", source, "--db", db, "--workers", 2]
    (tmp_path / "prefect.toml").write_text(f'api.url = "{full_server}"')
    assert run(*words, cwd=tmp_path, PREFECT_HOME=tmp_path / "home").returncode == 0
    of_run = {"task_runs": {"flow_run_id": {"any_": fetch_column(db, "SELECT flow_run_id FROM runs")}}}

    def list_tasks():
        return {task["name"].split()[0] for task in httpx.post(f"{full_server}/task_runs/filter", json=of_run).json()}

    stages = {"ingest", "validate", "screen", "spectra", "estimate", "compare", "publish", "report"}
    assert wait_for(lambda: stages <= list_tasks(), 60)


def read_until(stream, words):
    text = ""
    while words not in text:
        line = stream.readline()
        assert line, text
        text += line
    return text


def await_serving(process):
    return read_until(process.stdout, "Ctrl-C")


def assert_stops_cleanly(process, how):
    descendants = list_descendants(process)
    process.send_signal(how)
    errors = process.communicate(timeout=120)[1]
    lines = [line for line in errors.splitlines()[1:] if not line.startswith("Vintages [")]
    assert (process.returncode, lines) == (0, ["Stopped."]), errors
    wait_for(lambda: have_ended(descendants), 60)


def test_a_scheduled_run_fires_stores_a_vintage_and_tells_of_it(tmp_path):
    db = tmp_path / "50%25 #1" / "results.duckdb"  # Prefect's own database is beside it, and named by a URL
    source, port = write_vintages(tmp_path / "source", "2021-01"), find_free_port()
    api = httpx.Client(base_url=f"http://127.0.0.1:{port}/api", auth=("me", "word"), timeout=60)
    words = ["serve", "--source", source, "--port", port, "--cron", "* * * * *", "--db"]
    with (
        listen(Inbox()) as inbox,
        start(*HURSTWATCH, *words, db, "--notify", inbox.url, PREFECT_SERVER_API_AUTH_STRING="me:word") as serve,
    ):
        assert f"Prefect: http://127.0.0.1:{port}\n" in await_serving(serve)
        assert "<html" in httpx.get(f"http://127.0.0.1:{port}/").text
        assert api.post("deployments/filter", auth=None).status_code == 401
        deployments = {found["name"]: found for found in api.post("deployments/filter").json()}
        assert set(deployments) == {"monthly", "backfill"}
        assert deployments["monthly"]["schedules"][0]["schedule"]["timezone"] == "America/Chicago"
        for other_db, cause in ((db, "Another serve"), (tmp_path / "other.duckdb", "Cannot serve on port")):
            taken = run(*words, other_db)
            assert (taken.returncode, cause in taken.stderr, "--port" in taken.stderr) == (1, True, True)

        assert wait_for(lambda: db.exists() and list_stored(db)) == ["2021-01"]
        flow_run = f"flow_runs/{fetch_column(db, 'SELECT flow_run_id FROM runs')[0]}"
        wait_for(lambda: api.get(flow_run).json()["state_type"] == "COMPLETED")
        assert api.get(flow_run).json()["auto_scheduled"]
        assert "Stored 1 vintage" in api.post("artifacts/filter").text
        assert_stops_cleanly(serve, signal.SIGTERM)
    [message] = inbox.take()
    assert "New vintage: 2021-01" in message
    kept = [path for path in locate_workspace(db).rglob("*") if path.is_file() and "ui" not in path.parts]
    assert "prefect.db" in [path.name for path in kept]
    assert [path for path in [db, *kept] if PASSWORD.encode() in path.read_bytes()] == []


def test_whatever_is_killed_the_rest_ends_and_somebody_says_so(db, tmp_path):
    source, port = tmp_path / "source", find_free_port()
    source.mkdir()
    for simulated in simulate_vintages(60, length=480):  # more than is done before a kill
        (source / f"{simulated.vintage:%Y-%m}.csv").write_bytes(simulated.content)
    api = httpx.Client(base_url=f"http://127.0.0.1:{port}/api", timeout=60)
    command = [*HURSTWATCH, "serve", "--source", source, "--db", db, "--port", port, "--workers", 2]
    command += ["--cron", "0 0 29 2 *"]

    def start_backfill(serve):
        """The run's address, and its process, once that has its two workers."""
        deployment = api.get("deployments/name/hurstwatch-backfill/backfill").json()["id"]
        flow_run = create_flow_run(f"http://127.0.0.1:{port}/api", deployment)
        [process] = wait_for(lambda: [child for child in list_descendants(serve) if len(child.children()) >= 2])
        return f"flow_runs/{flow_run}", process

    with listen(Inbox()) as inbox:
        with start(*command, HURSTWATCH_NOTIFY=inbox.url) as serve:
            await_serving(serve)
            flow_run, flow_process = start_backfill(serve)
            workers = flow_process.children()
            flow_process.kill()
            read_until(serve.stderr, "crashed")
            wait_for(lambda: have_ended(workers), 30)
            [message] = wait_for(inbox.take, 60)
            assert "A run was cut short" in message

            flow_run, flow_process = start_backfill(serve)
            descendants = list_descendants(serve)
            serve.kill()
            wait_for(lambda: have_ended(descendants), 30)

        with start(*command, HURSTWATCH_NOTIFY=inbox.url) as serve:
            await_serving(serve)
            assert api.get(flow_run).json()["state_type"] == "CRASHED"
            read_until(serve.stderr, "crashed")
            descendants = list_descendants(serve)
            next(child for child in descendants if "hurstwatch.runtime.server" in child.cmdline()).kill()
            errors = serve.communicate(timeout=30)[1]
            assert (serve.returncode, "server ended" in errors, "Traceback" in errors) == (1, True, False)
            wait_for(lambda: have_ended(descendants), 30)
        [message] = inbox.take()  # the second crash was the same bad news as the first
        assert "server ended" in message


@pytest.mark.xdist_group("full server")
def test_serve_uses_a_given_server_and_stops_on_ctrl_c(db, tmp_path, full_server):
    command = [*HURSTWATCH, "serve", "--source", tmp_path, "--db", db, "--cron", "0 9 * 2 SAT-SUN"]
    with start(*command, PREFECT_API_URL=full_server, PREFECT_HOME=tmp_path / "home") as serve:
        assert re.search(r"first look \d{4}-02-\d\d 09:00", await_serving(serve))
        deployment = httpx.get(f"{full_server}/deployments/name/hurstwatch-monthly/monthly").json()
        assert deployment["parameters"]["db"] == str(db)
        assert_stops_cleanly(serve, signal.SIGINT)


def test_serve_hears_sigterm_while_a_given_server_is_gone(db, tmp_path):
    command = [sys.executable, "-P", "-m", "hurstwatch.runtime.server", 0, "embedded"]
    with start(*command, PREFECT_HOME=tmp_path / "home", PREFECT_SERVER_API_AUTH_STRING="me:word") as server:
        api = f"http://127.0.0.1:{server.stdout.readline().strip()}/api"
        httpx.get(f"{api}/health", timeout=300)
        words = ["serve", "--source", tmp_path, "--db", db, "--cron", "0 0 29 2 *"]
        environment = {"PREFECT_API_URL": api, "PREFECT_HOME": tmp_path / "home"}
        refused = run(*words, **environment)
        assert (refused.returncode, "Set PREFECT_API_AUTH_STRING" in refused.stderr) == (1, True), refused.stderr
        with start(*HURSTWATCH, *words, **environment, PREFECT_API_AUTH_STRING="me:word") as serve:
            await_serving(serve)
            server.kill()
            read_until(serve.stderr, "does not answer. Waiting")
            serve.terminate()
            errors = serve.communicate(timeout=40)[1]
    assert (serve.returncode, "Traceback" in errors) == (1, False), errors
