import configparser
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import yaml
from inbox import PASSWORD, Inbox, listen
from processes import create_flow_run, make_environment
from samples import list_stored, write_vintages

from hurstwatch.cli import build_parser
from hurstwatch.commands.serve import DEFAULT_CRON
from hurstwatch.sources.site import TIMEZONE

DEPLOYMENTS = Path(__file__).parents[2] / "deployments"


@pytest.mark.slow
@pytest.mark.xdist_group("full server")
def test_prefect_yaml_runs_on_a_real_worker(full_server, db, tmp_path):
    environment = make_environment(PREFECT_API_URL=full_server, PREFECT_HOME=tmp_path / "home", DO_NOT_TRACK=1)

    def prefect(*arguments, **extra):
        command = [sys.executable, "-m", "prefect", "--no-prompt", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment | extra, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr

    def start_monthly():
        deployment = httpx.get(f"{full_server}/deployments/name/hurstwatch-monthly/monthly", timeout=60).json()
        flow_run = create_flow_run(full_server, deployment["id"], source=str(source))
        return f"{full_server}/flow_runs/{flow_run}"

    # Without its schedule, so that nothing can start with the default source.
    document = yaml.safe_load((DEPLOYMENTS / "prefect.yaml").read_text())
    document["deployments"][0]["schedules"][0]["active"] = False
    (tmp_path / "prefect.yaml").write_text(yaml.safe_dump(document))
    source = write_vintages(tmp_path / "source", "2021-01")
    prefect("work-pool", "create", "hurstwatch", "--type", "process")
    prefect("deploy", "--name", "monthly")
    without_db = start_monthly()
    prefect("worker", "start", "--pool", "hurstwatch", "--run-once")
    state = httpx.get(without_db, timeout=60).json()["state"]
    assert (state["type"], "set HURSTWATCH_DB" in state["message"]) == ("FAILED", True)

    with listen(Inbox()) as inbox:
        prefect("deploy", "--all", HURSTWATCH_DB=str(db), HURSTWATCH_NOTIFY=inbox.url)
        with_db = start_monthly()
        prefect("worker", "start", "--pool", "hurstwatch", "--run-once", HURSTWATCH_NOTIFY=inbox.url)
    assert list_stored(db) == ["2021-01"]
    [message] = inbox.take()
    assert "New vintage: 2021-01" in message
    kept = [httpx.post(f"{full_server}/{kind}/filter", timeout=60) for kind in ("deployments", "logs", "artifacts")]
    assert PASSWORD not in "".join(answer.raise_for_status().text for answer in [httpx.get(with_db), *kept])


def test_all_three_ways_keep_one_schedule():
    schedule = yaml.safe_load((DEPLOYMENTS / "prefect.yaml").read_text())["deployments"][0]["schedules"]
    assert schedule == [{"cron": DEFAULT_CRON, "timezone": TIMEZONE}]
    units = configparser.ConfigParser()
    units.read([DEPLOYMENTS / "hurstwatch.timer", DEPLOYMENTS / "hurstwatch.service"])
    minute, hour, days, *_ = DEFAULT_CRON.split()
    days = ",".join(day.zfill(2) for day in days.split(","))
    assert units["Timer"]["OnCalendar"] == f"*-*-{days} {hour.zfill(2)}:{minute.zfill(2)} {TIMEZONE}"
    assert build_parser().parse_args(units["Service"]["ExecStart"].split()[1:]).command == "run"


def test_systemd_tells_of_a_killed_run_and_keeps_the_urls_out_of_the_unit():
    units = configparser.ConfigParser()
    units.read(DEPLOYMENTS / "hurstwatch.service")
    service = units["Service"]
    look, after = (build_parser().parse_args(service[key].split()[1:]) for key in ("ExecStart", "ExecStopPost"))
    assert (after.command, after.waiting, after.db) == ("notify", True, look.db)
    assert (look.notify, after.notify, service["EnvironmentFile"]) == (None, None, "-/etc/hurstwatch.env")
