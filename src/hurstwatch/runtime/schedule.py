"""The deployments, and a runner that keeps to their schedule and says when something has died."""

import asyncio
import os
import signal
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import Flow, State, get_client
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter, TaskRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.runner import Runner
from prefect.schedules import Schedule
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from hurstwatch.runtime.notify import tell_what_waits
from hurstwatch.runtime.session import abandon
from hurstwatch.runtime.worker import SERVED
from hurstwatch.storage.connection import get_wait

_POLL_SECONDS = 5
_ANSWER_SECONDS = 20
_SILENCE_SECONDS = 60
_UNDER_WAY = ["PENDING", "RUNNING", "CANCELLING"]


async def serve_deployments(
    monthly_flow: Flow[..., Any],
    backfill_flow: Flow[..., Any],
    parameters: dict[str, Any],
    schedule: Schedule,
    on_ready: Callable[[], None],
) -> None:
    """Register the monthly and backfill deployments, and run what they schedule until told to stop."""
    os.environ[SERVED] = "1"
    runner = Runner(name="hurstwatch", limit=1, query_seconds=_POLL_SECONDS, pause_on_shutdown=True)
    entrypoint = EntrypointType.MODULE_PATH
    deployments = [
        await runner.aadd_flow(
            monthly_flow, "monthly", schedule=schedule, parameters=parameters, entrypoint_type=entrypoint
        ),
        await runner.aadd_flow(backfill_flow, "backfill", parameters=parameters, entrypoint_type=entrypoint),
    ]
    async with get_client() as client:
        watch = _Watch(client, deployments, Path(parameters["db"]))
        await watch.close_abandoned_runs()
        running = asyncio.create_task(runner.start())
        while not (runner.started or running.done()):
            await asyncio.sleep(0.05)
        # Prefect stops gracefully on SIGTERM, cancelling a run under way. Ctrl-C should do the same.
        signal.signal(signal.SIGINT, runner.handle_sigterm)
        on_ready()
        watching = asyncio.create_task(watch.keep_watch(runner))
        await running
        watching.cancel()


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class _Watch:
    """Notices what Prefect's runner passes over in silence: a run that has crashed, and a server that is gone."""

    def __init__(self, client: PrefectClient, deployments: list[UUID], db: Path) -> None:
        self._client = client
        self._deployments = DeploymentFilter.model_validate({"id": {"any_": deployments}})
        self._db = db
        self._crashed: set[UUID] = set()

    async def _list_runs(self, states: list[str]) -> list[FlowRun]:
        """The latest runs on our database that are in these states."""
        runs = await self._client.read_flow_runs(
            deployment_filter=self._deployments,
            flow_run_filter=FlowRunFilter.model_validate(_in_states(states)),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
            limit=20,
        )
        return [run for run in runs if run.parameters.get("db") == str(self._db) and not run.work_pool_name]

    async def close_abandoned_runs(self) -> None:
        """A database has one `serve`, so a run that seems under way as we start ended with the `serve` before."""
        self._crashed = {run.id for run in await self._list_runs(["CRASHED"])}
        state: State[None] = Crashed(message="It was under way when serve was killed or the machine went down.")
        for run in await self._list_runs(_UNDER_WAY):
            tasks = TaskRunFilter.model_validate({"flow_run_id": {"any_": [run.id]}, **_in_states(_UNDER_WAY)})
            for task in await self._client.read_task_runs(task_run_filter=tasks):
                await self._client.set_task_run_state(task.id, state, force=True)
            await self._client.set_flow_run_state(run.id, state, force=True)

    async def keep_watch(self, runner: Runner) -> None:
        last_answer, is_silent, patience = time.monotonic(), False, get_wait(_SILENCE_SECONDS)
        while True:
            try:
                crashed = await asyncio.wait_for(self._list_runs(["CRASHED"]), _ANSWER_SECONDS)
            except Exception:
                if runner.stopping or time.monotonic() - last_answer > patience:
                    abandon(self._db, "Prefect's server does not answer. Start it, then start hurstwatch again.")
                if not is_silent:
                    _say(f"Prefect's server does not answer. Waiting up to {patience:g} s for it.")
                is_silent = True
            else:
                if is_silent:
                    _say("Prefect's server answers again.")
                await self._tell_of_crashes([run for run in crashed if run.id not in self._crashed])
                last_answer, is_silent = time.monotonic(), False
            await asyncio.sleep(_POLL_SECONDS)

    async def _tell_of_crashes(self, runs: list[FlowRun]) -> None:
        for run in runs:
            self._crashed.add(run.id)
            cause = run.state and run.state.message
            _say(f"The run {run.name} crashed: {cause} What was stored is whole, and the next look carries on.")
        if runs:
            await asyncio.to_thread(tell_what_waits, self._db)


def _in_states(states: list[str]) -> Mapping[str, object]:
    return {"state": {"type": {"any_": states}}}
