"""The deployments, and a runner that keeps to their schedule."""

import asyncio
import signal
from collections.abc import Callable
from typing import Any

from prefect import Flow
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from hurstwatch.fredmd.site import TIMEZONE

AnyFlow = Flow[..., Any]


async def _serve(
    monthly_flow: AnyFlow,
    backfill_flow: AnyFlow,
    parameters: dict[str, object],
    cron: str,
    on_ready: Callable[[], None],
) -> None:
    runner = Runner(name="hurstwatch", limit=1, query_seconds=5, pause_on_shutdown=True)
    entrypoint = EntrypointType.MODULE_PATH
    schedule = Cron(cron, timezone=TIMEZONE)
    await runner.aadd_flow(
        monthly_flow, "monthly", schedule=schedule, parameters=parameters, entrypoint_type=entrypoint
    )
    await runner.aadd_flow(backfill_flow, "backfill", parameters=parameters, entrypoint_type=entrypoint)
    running = asyncio.create_task(runner.start())
    while not (runner.started or running.done()):
        await asyncio.sleep(0.05)
    # Prefect stops gracefully on SIGTERM, cancelling a run under way. Ctrl-C should do the same.
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    on_ready()
    await running


def serve_deployments(
    monthly_flow: AnyFlow,
    backfill_flow: AnyFlow,
    parameters: dict[str, object],
    cron: str,
    on_ready: Callable[[], None],
) -> None:
    """Register the monthly and backfill deployments, and run what they schedule until told to stop."""
    asyncio.run(_serve(monthly_flow, backfill_flow, parameters, cron, on_ready))
