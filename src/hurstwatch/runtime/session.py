"""Set Prefect up for a command: quiet, and on the user's server or one of our own.

Prefect can start a temporary server by itself, but only after it has been imported, with a 20 s time-out,
and as a process that survives `kill -9`. Starting the same server here mends all three.
"""

import gc
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from hurstwatch.runtime.errors import ServerError
from hurstwatch.runtime.internals import flush_events_and_logs
from hurstwatch.runtime.notify import tell_user
from hurstwatch.runtime.settings import read_user_settings
from hurstwatch.runtime.worker import SERVED, collect_seldom
from hurstwatch.storage.workspace import locate_workspace

__all__ = ["ServerError", "abandon", "is_embedded", "open_session"]

_START_SECONDS = 300
_LONGEST_LOG = 2**20

_QUIET = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_WORKER_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_TO_API_WHEN_MISSING_FLOW": "ignore",
    "PYTHONWARNINGS": "ignore:resource_tracker",  # after a kill, it warns of the locks that it clears away
}

_EMBEDDED_URLS: set[str] = set()


def is_embedded() -> bool:
    """Whether this process reports to an embedded server of ours."""
    return os.environ.get("PREFECT_API_URL") in _EMBEDDED_URLS


@contextmanager
def open_session(db: Path, *, port: int | None = None) -> Iterator[Callable[[], None]]:
    """Point Prefect at a server. Import the flows inside the block, then call what it yields to await the server.

    Args:
        port: start a full server here, with scheduler, UI and history, and not an embedded one.
    """
    collect_seldom()
    os.environ.update(_QUIET | os.environ)
    settings = read_user_settings()
    if settings.api_url:
        yield _check_users_server
        return
    home = locate_workspace(db) / "prefect"
    bypass = ",".join(filter(None, [os.environ.get("no_proxy") or os.environ.get("NO_PROXY"), "127.0.0.1"]))
    variables = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
        "no_proxy": bypass,
        "NO_PROXY": bypass,
    }
    if password := settings.server_password:  # our server asks for it, so our client gives it
        variables |= {"PREFECT_SERVER_API_AUTH_STRING": password, "PREFECT_API_AUTH_STRING": password}
    elif password is not None:
        raise ServerError("PREFECT_SERVER_API_AUTH_STRING is set but empty. Give it user:password, or unset it.")
    with _export(variables), _OwnServer(db, home, port) as server, _export({"PREFECT_API_URL": server.url}):
        yield server.await_start


def abandon(db: Path, reason: str) -> NoReturn:
    """Say why and exit at once, as after a kill. Without its server, Prefect would retry in silence for minutes."""
    print(f"hurstwatch: {reason}", file=sys.stderr, flush=True)
    if SERVED in os.environ:  # end the flow's process first, so that one message tells of both
        for child in multiprocessing.active_children():
            child.kill()
            child.join(5)
    tell_user(db, reason)
    os._exit(1)


@contextmanager
def _export(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


def _check_users_server() -> None:
    from prefect import get_client
    from prefect.settings import get_current_settings

    try:
        with get_client(sync_client=True) as client:
            client.hello()
    except Exception as error:
        where = f"The Prefect server at PREFECT_API_URL={get_current_settings().api.url}"
        if "401 Unauthorized" in str(error):
            raise ServerError(f"{where} wants a password. Set PREFECT_API_AUTH_STRING or PREFECT_API_KEY.") from error
        raise ServerError(
            f"{where} does not answer ({error}). Start it; or, to use the embedded one, unset the variable or "
            "remove the setting that `prefect config view` shows."
        ) from error


class _OwnServer:
    """The process that runs `hurstwatch.runtime.server`."""

    def __init__(self, db: Path, home: Path, port: int | None) -> None:
        self._db = db
        self._log = home / ("embedded.log" if port is None else "server.log")
        self._is_closing = False
        shutil.rmtree(home / "storage", ignore_errors=True)  # Prefect leaves a file here for each failed run
        self._process = self._start(str(port or 0), "embedded" if port is None else "full")
        assert self._process.stdout
        if not (answer := self._process.stdout.readline().decode().strip()).isdigit():
            self._process.communicate()
            raise ServerError(
                f"Cannot serve on port {port or 0}: {answer or self._log}. Choose another with --port, or set "
                "PREFECT_API_URL to use the server that is there."
            )
        self.url = f"http://127.0.0.1:{answer}/api"
        if port is None:
            _EMBEDDED_URLS.add(self.url)

    def _start(self, port: str, kind: str) -> subprocess.Popen[bytes]:
        try:
            self._log.parent.mkdir(parents=True, exist_ok=True)
            log = self._log.open("ab")  # after a restart, it still says why the last server stopped
            if log.tell() > _LONGEST_LOG:
                log.truncate(0)
        except OSError as error:
            remedy = "Fix that, or change --db."
            raise ServerError(f"Cannot write in {self._log.parent}: {error.strerror}. {remedy}") from error
        command = [sys.executable, "-P", "-m", "hurstwatch.runtime.server", port, kind]
        environment = {**os.environ, "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING"}
        with log:
            return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, env=environment)

    def await_start(self) -> None:
        gc.freeze()  # the imports are done, and later collections need not walk them
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + _START_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            try:
                direct.open(f"{self.url}/health", timeout=5).close()
            except OSError:
                time.sleep(0.1)
            else:
                threading.Thread(target=self._watch, daemon=True).start()
                return
        raise ServerError(
            f"Prefect's server did not start; {self._log} may say why. Check the free disk space, or delete "
            f"{self._log.parent}, which holds no results."
        )

    def _watch(self) -> None:
        status = self._process.wait()
        if not self._is_closing:
            abandon(
                self._db,
                f"Prefect's server ended with status {status}; {self._log} may say why. What was stored is whole. "
                "Check the free memory and disk space, and start hurstwatch again.",
            )

    def __enter__(self) -> "_OwnServer":
        return self

    def __exit__(self, *error: object) -> None:
        try:
            flush_events_and_logs()
        finally:
            self._is_closing = True
            _EMBEDDED_URLS.discard(self.url)
            self._process.communicate()  # closes its standard input, which ends it
