"""`hurstwatch serve`: the flows on a schedule, with Prefect's server and UI."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hurstwatch.commands.flags import Commands, UsageError, add_command, add_notify, add_source, read_whole

DEFAULT_CRON = "0 9 2,5,8,11,15,20,26 * *"

_CRON_ADVICE = "Give five fields, such as '0 9 5,15 * *'."


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, serve, "run on a schedule, with Prefect's server and UI")
    add_source(parser)
    add_notify(parser)
    parser.add_argument("--cron", default=DEFAULT_CRON, help=f"in St. Louis time (default: '{DEFAULT_CRON}')")
    parser.add_argument(
        "--port", type=read_whole(0, 65535), default=4200, help="of the UI, on loopback (default: 4200)"
    )


def serve(arguments: Namespace) -> None:
    from hurstwatch.commands.running import resolve_parameters
    from hurstwatch.runtime.addresses import use_addresses
    from hurstwatch.runtime.notify import tell_user
    from hurstwatch.storage.connection import locate

    use_addresses(arguments.notify)
    db, cron = locate(arguments.db), arguments.cron
    if len(cron.split()) != 5 and not cron.startswith("@"):  # crons disagree on where a sixth, for seconds, goes
        raise UsageError(f"--cron {cron!r}: wrong number of fields. {_CRON_ADVICE}")
    try:
        parameters = resolve_parameters(arguments)
        with _be_only_serve(db):
            print("Starting Prefect…", file=sys.stderr)
            _serve_flows(db, parameters, cron, arguments.port)
    except Exception as error:  # after a restart, nobody is there to read it
        tell_user(db, str(error))
        raise
    print("Stopped.", file=sys.stderr)


@contextmanager
def _be_only_serve(db: Path) -> Iterator[None]:
    """Two would share one history and one pair of deployments, and close each other's runs."""
    from filelock import FileLock, Timeout

    from hurstwatch.runtime.session import ServerError
    from hurstwatch.storage.workspace import locate_workspace

    workspace = locate_workspace(db)
    lock = FileLock(workspace / "serve.lock")
    try:
        workspace.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=1)
    except Timeout as error:
        raise ServerError(f"Another serve is running for {db}. Stop it, or choose another --db and --port.") from error
    except OSError as error:
        raise ServerError(f"Cannot write in {workspace}: {error.strerror}. Fix that, or change --db.") from error
    try:
        yield
    finally:
        lock.release()


def _serve_flows(db: Path, parameters: dict[str, Any], cron: str, port: int) -> None:
    import asyncio

    from hurstwatch.runtime.internals import find_first_date
    from hurstwatch.runtime.session import open_session
    from hurstwatch.sources.site import TIMEZONE

    with open_session(db, port=port) as await_server:
        from prefect.schedules import Cron
        from prefect.settings import get_current_settings

        try:
            schedule = Cron(cron, timezone=TIMEZONE)
            first_look = asyncio.run(find_first_date(cron, TIMEZONE))
        except ValueError as error:
            raise UsageError(f"--cron {cron!r}: Prefect finds no date for it ({error}). {_CRON_ADVICE}") from error

        from hurstwatch.flows.pipeline import backfill_flow, monthly_flow
        from hurstwatch.runtime.schedule import serve_deployments

        def announce() -> None:
            print(f"Serving the monthly and backfill deployments into {db}")
            print(f"Schedule: '{cron}' in {TIMEZONE}", f"; first look {first_look:%F %R}" if first_look else "", sep="")
            print(f"Prefect: {get_current_settings().ui_url}\nStop with Ctrl-C.", flush=True)

        await_server()
        asyncio.run(serve_deployments(monthly_flow, backfill_flow, parameters, schedule, announce))
