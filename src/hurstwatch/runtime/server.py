"""A Prefect server on loopback that cannot outlive the process that started it.

Run as `python -m hurstwatch.runtime.server PORT embedded|full`. It prints the port it got, and ends when its standard
input closes, which happens even if its parent is killed outright.
"""

import asyncio
import gc
import os
import signal
import socket
import sys
import threading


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
    os.environ["PREFECT_SERVER_UI_API_URL"] = "/api"
    threading.Thread(target=_serve, args=(listener,), daemon=True).start()
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)  # SQLite is safe against this, and Prefect's services take seconds to wind down


async def _run_app(listener: socket.socket, embedded: bool) -> None:
    gc.disable()  # collecting during the imports finds nothing, and costs half a second
    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    app = create_app(ephemeral=embedded)
    gc.freeze()
    gc.enable()
    if embedded:  # an empty database in memory needs no five seconds of migrations
        database = provide_database_interface()
        async with (await database.engine()).begin() as connection:
            for table in database.Base.metadata.tables.values():
                await connection.execute(CreateTable(table))
                for index in table.indexes:  # some are declared twice, which `create_all` trips over
                    await connection.execute(CreateIndex(index, if_not_exists=True))
    await uvicorn.Server(uvicorn.Config(app, log_level="warning")).serve([listener])


def _serve(listener: socket.socket) -> None:
    try:
        asyncio.run(_run_app(listener, embedded=sys.argv[2] == "embedded"))
    except Exception:
        sys.excepthook(*sys.exc_info())
    finally:
        sys.stderr.flush()
        os._exit(1)


if __name__ == "__main__":
    main()
