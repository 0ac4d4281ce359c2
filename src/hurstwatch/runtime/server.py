"""A Prefect server on loopback that cannot outlive the process that started it.

Run as `python -m hurstwatch.runtime.server PORT embedded|full`. It prints the port it got, and ends when its standard
input closes, which happens even if its parent is killed outright.
"""

import asyncio
import gc
import os
import re
import runpy
import signal
import socket
import sys
import threading

from hurstwatch.runtime.internals import build_server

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


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent still has last words for us
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        listener = socket.create_server(("127.0.0.1", int(sys.argv[1])))
    except OSError as error:
        print(os.strerror(error.errno or 0), flush=True)
        return
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=_serve, args=(listener, sys.argv[2]), daemon=True).start()
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)  # SQLite is safe against this, and Prefect's services take seconds to wind down


def _serve(listener: socket.socket, kind: str) -> None:
    try:
        if kind == "stock":
            _run_prefects_command(listener)
        else:
            asyncio.run(_host(listener, embedded=kind == "embedded"))
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        sys.stderr.flush()
        os._exit(1)


async def _host(listener: socket.socket, embedded: bool) -> None:
    port = listener.getsockname()[1]
    os.environ.update(
        _EMBEDDED if embedded else {},
        PREFECT_SERVER_API_BASE_PATH="/api",
        PREFECT_SERVER_UI_API_URL="/api",
        PREFECT_SERVER_CORS_ALLOWED_ORIGINS=f"http://127.0.0.1:{port}",
    )
    if re.search("[?%]", home := os.environ.get("PREFECT_HOME", "")):  # Prefect would put it in a URL as it is
        os.chdir(home)
        os.environ.setdefault("PREFECT_SERVER_DATABASE_CONNECTION_URL", "sqlite+aiosqlite:///prefect.db")
    gc.disable()  # collecting during the imports finds nothing, and costs half a second
    import uvicorn

    from hurstwatch.runtime.guard import guard

    app = await build_server(embedded)
    gc.freeze()
    gc.enable()
    if app is None:  # begin again, since Prefect has read its settings. Its own CSRF tokens stand in for the guard
        os.environ.update(PREFECT_SERVER_DATABASE_MIGRATE_ON_START="true", PREFECT_SERVER_CSRF_PROTECTION_ENABLED="1")
        os.execv(sys.executable, [sys.executable, "-P", "-m", "hurstwatch.runtime.server", str(port), "stock"])
    await uvicorn.Server(uvicorn.Config(guard(app), log_level="warning")).serve([listener])


def _run_prefects_command(listener: socket.socket) -> None:
    sys.argv = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", str(listener.getsockname()[1])]
    if ":memory:" in os.environ.get("PREFECT_SERVER_DATABASE_CONNECTION_URL", ""):
        sys.argv.append("--no-services")
    listener.close()
    runpy.run_module("prefect", run_name="__main__")


if __name__ == "__main__":
    main()
