"""Real processes for the tests."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil

HURSTWATCH = [sys.executable, "-P", "-m", "hurstwatch"]


def make_environment(**extra):
    """This environment without any Prefect setting, as on a fresh machine."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("PREFECT_", "DO_NOT_TRACK"))}
    return kept | {key: str(value) for key, value in extra.items()}


def run(*arguments, cwd=None, timeout=600, **environment):
    command = [*HURSTWATCH, *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, env=make_environment(**environment), capture_output=True, text=True, timeout=timeout
    )


@contextmanager
def start(*command, cwd=None, **environment):
    """A process in the background. It and its descendants are killed afterwards, if still alive."""
    pipe = subprocess.PIPE
    options = {"cwd": cwd, "env": make_environment(**environment), "text": True, "start_new_session": True}
    with subprocess.Popen(list(map(str, command)), stdin=pipe, stdout=pipe, stderr=pipe, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, 9)


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


def list_descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


def find_free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def create_flow_run(api, deployment, **parameters):
    """Ask the Prefect server at `api` to run a deployment now. The run's id."""
    for _ in range(30):
        answer = httpx.post(
            f"{api}/deployments/{deployment}/create_flow_run", json={"parameters": parameters}, timeout=60
        )
        if answer.status_code != 503:  # its SQLite is busy, and Prefect's own client would try again too
            break
        time.sleep(1)
    return answer.raise_for_status().json()["id"]
