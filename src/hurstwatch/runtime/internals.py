"""All that we use of Prefect beyond its public interface, and what happens when a release of Prefect moves it.

Each use saves time or adds a nicety, so an upgrade may cost those but never stops a run.
"""

import sys
import time
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from starlette.types import ASGIApp

_MOVED = (ImportError, AttributeError, TypeError)
_FLUSH_SECONDS = 3


async def build_server(embedded: bool) -> "ASGIApp | None":
    """Prefect's server as an application that we can host. None if it has to be `prefect server start` instead."""
    try:
        from prefect.server.api.server import create_app

        app = create_app(ephemeral=embedded)
        if embedded:
            await _create_tables()
    except Exception as error:  # the tables can change in more ways than by name
        print(f"Starting Prefect's server its own, slower way, because of {error!r}", file=sys.stderr, flush=True)
        return None
    return app


async def _create_tables() -> None:
    """An empty database in memory needs no five seconds of migrations."""
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    async with (await database.engine()).begin() as connection:
        for table in database.Base.metadata.tables.values():
            await connection.execute(CreateTable(table))
            for index in table.indexes:  # some are declared twice, which `create_all` trips over
                await connection.execute(CreateIndex(index, if_not_exists=True))


def discard_events_and_logs() -> None:
    """Send none from this process. Failing that, they are sent as usual."""
    with suppress(*_MOVED):
        from prefect.events.clients import NullEventsClient
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import set_api_log_sink

        EventsWorker.set_client_override(NullEventsClient)
        set_api_log_sink(lambda log: None)


def flush_events_and_logs() -> None:
    """Send the last of them now. Failing that, give Prefect the time in which it sends them unasked."""
    if "prefect" not in sys.modules:
        return
    try:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        EventsWorker.drain_all(timeout=10)
        APILogWorker.drain_all(timeout=10)
    except _MOVED:
        time.sleep(_FLUSH_SECONDS)


async def find_first_date(cron: str, timezone: str) -> datetime | None:
    """When Prefect's scheduler will first fire, if we can ask it. A ValueError if it never will."""
    try:
        from prefect.server.schemas.schedules import CronSchedule

        return (await CronSchedule(cron=cron, timezone=timezone).get_dates(n=1))[0]
    except _MOVED:
        return None
