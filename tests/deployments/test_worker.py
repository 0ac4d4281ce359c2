import configparser
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from processes import make_environment
from samples import list_stored, write_vintages

from hurstwatch.arguments import DEFAULT_CRON, build_parser
from hurstwatch.fredmd.site import TIMEZONE

DEPLOYMENTS = Path(__file__).parents[2] / "deployments"


@pytest.mark.xdist_group("full server")
def test_prefect_yaml_runs_on_a_real_worker(full_server, db, tmp_path):
    environment = make_environment(
        PREFECT_API_URL=full_server, PREFECT_HOME=tmp_path / "home", HURSTWATCH_DB=db, DO_NOT_TRACK=1
    )

    def prefect(*arguments):
        command = [sys.executable, "-m", "prefect", "--no-prompt", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr

    # Without its schedule, so that nothing can start with the default source.
    document = yaml.safe_load((DEPLOYMENTS / "prefect.yaml").read_text())
    document["deployments"][0]["schedules"][0]["active"] = False
    (tmp_path / "prefect.yaml").write_text(yaml.safe_dump(document))
    source = write_vintages(tmp_path / "source", "2021-01")
    prefect("work-pool", "create", "hurstwatch", "--type", "process")
    prefect("deploy", "--all")
    prefect("deployment", "run", "hurstwatch-monthly/monthly", "--param", f"source={source}")
    prefect("worker", "start", "--pool", "hurstwatch", "--run-once")
    assert list_stored(db) == ["2021-01"]


def test_all_three_ways_keep_one_schedule():
    schedule = yaml.safe_load((DEPLOYMENTS / "prefect.yaml").read_text())["deployments"][0]["schedules"]
    assert schedule == [{"cron": DEFAULT_CRON, "timezone": TIMEZONE}]
    units = configparser.ConfigParser()
    units.read([DEPLOYMENTS / "hurstwatch.timer", DEPLOYMENTS / "hurstwatch.service"])
    minute, hour, days, *_ = DEFAULT_CRON.split()
    days = ",".join(day.zfill(2) for day in days.split(","))
    assert units["Timer"]["OnCalendar"] == f"*-*-{days} {hour.zfill(2)}:{minute.zfill(2)} {TIMEZONE}"
    assert build_parser().parse_args(units["Service"]["ExecStart"].split()[1:]).command == "run"
