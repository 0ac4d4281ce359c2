"""Set Prefect up for a command: quiet, and on the user's server or one of our own.

Prefect can start a temporary server by itself, but only after it has been imported, with a 20 s time-out,
and as a process that survives `kill -9`. Starting the same server here mends all three.
"""

import gc
import os
import shutil
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hurstwatch.runtime.worker import collect_seldom
from hurstwatch.storage.workspace import locate_workspace

_START_SECONDS = 300

_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_WORKER_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
}

_EMBEDDED = {
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///:memory:",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}
"""The embedded server has no UI and ends with the run, so it keeps no history for anyone to look at."""

_EMBEDDED_URLS: set[str] = set()


class ServerError(RuntimeError):
    """A Prefect server or a Dask cluster cannot be started or reached."""


def is_embedded() -> bool:
    """Whether this process reports to an embedded server of ours."""
    return os.environ.get("PREFECT_API_URL") in _EMBEDDED_URLS


def _await_own_server(url: str, process: subprocess.Popen[bytes], log: Path) -> None:
    gc.freeze()  # the imports are done, and later collections need not walk them
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        try:
            with direct.open(f"{url}/health", timeout=5):
                return
        except OSError:
            time.sleep(0.1)
    raise ServerError(
        f"Prefect's server did not start; {log} may say why. Check the free disk space, or delete {log.parent}, "
        "which holds no results."
    )


def _check_users_server() -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise ServerError(
                f"The Prefect server at PREFECT_API_URL={os.environ['PREFECT_API_URL']} does not answer ({error}). "
                "Start it, or unset the variable to use the embedded one."
            )


@contextmanager
def open_session(db: Path, *, port: int | None = None) -> Iterator[Callable[[], None]]:
    """Point Prefect at a server. Import the flows inside the block, then call what it yields to await the server.

    Args:
        port: start a full server here, with scheduler, UI and history, and not an embedded one.
    """
    collect_seldom()
    os.environ.update(_QUIET | os.environ)
    if os.environ.get("PREFECT_API_URL"):
        yield _check_users_server
        return
    home = locate_workspace(db) / "prefect"
    log = home / ("embedded.log" if port is None else "server.log")
    os.environ.update(PREFECT_HOME=str(home), PREFECT_SERVER_UI_STATIC_DIRECTORY=str(home / "ui"))
    bypass = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(filter(None, [bypass, "127.0.0.1"]))
    kind, settings = ("embedded", _EMBEDDED) if port is None else ("full", {})
    shutil.rmtree(home / "storage", ignore_errors=True)  # Prefect leaves a file here for each failed run
    try:
        home.mkdir(parents=True, exist_ok=True)
        errors = log.open("wb")
    except OSError as error:
        raise ServerError(f"Cannot write in {home}: {error.strerror}. Fix that, or change --db.") from error
    command = [sys.executable, "-P", "-m", "hurstwatch.runtime.server", str(port or 0), kind]
    environment = {**os.environ, **settings, "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING"}
    pipe = subprocess.PIPE
    with (
        errors,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, env=environment) as process,
    ):
        assert process.stdout
        if not (answer := process.stdout.readline().decode().strip()).isdigit():
            raise ServerError(
                f"Cannot serve on port {port or 0}: {answer or log}. Choose another with --port, or set "
                "PREFECT_API_URL to use the server that is there."
            )
        os.environ["PREFECT_API_URL"] = url = f"http://127.0.0.1:{answer}/api"
        _EMBEDDED_URLS.update([url] if port is None else [])
        try:
            yield lambda: _await_own_server(url, process, log)
        finally:
            _drain_prefect()
            _EMBEDDED_URLS.discard(url)
            del os.environ["PREFECT_API_URL"]


def _drain_prefect() -> None:
    """Send the last events and logs while there is still a server to take them."""
    if "prefect.events.worker" in sys.modules:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        EventsWorker.drain_all(timeout=10)
        APILogWorker.drain_all(timeout=10)
