"""The monthly flow and the backfill flow."""

import re
import time
from contextlib import ExitStack
from pathlib import Path

from prefect import flow
from prefect.artifacts import create_markdown_artifact
from prefect.runtime import deployment, flow_run

from hurstwatch.flows.dispatch import dispatch
from hurstwatch.flows.ledger import Ledger
from hurstwatch.flows.offers import Scope, gather
from hurstwatch.flows.plan import plan_jobs
from hurstwatch.flows.request import Request, collect_studies
from hurstwatch.flows.summary import RunFailedError, RunSummary
from hurstwatch.fredmd.site import INDEX_URL
from hurstwatch.report.findings import describe_run
from hurstwatch.runtime.runners import open_workers
from hurstwatch.storage.connection import DEFAULT_DB, connect, locate
from hurstwatch.storage.inventory import take_inventory
from hurstwatch.storage.workspace import is_report_stale, locate_report, locate_workspace
from hurstwatch.storage.writer import open_writer
from hurstwatch.tasks.publish import report


@flow(name="hurstwatch-monthly", persist_result=False)
def monthly_flow(
    source: str = INDEX_URL, db: str = DEFAULT_DB, studies: str | None = None, workers: int | None = None
) -> RunSummary:
    """Store every vintage newer than the newest stored, and any re-issue. On an empty store, the newest."""
    return _run(Request("run", source, locate(db), Scope(only_new=True), studies, workers))


@flow(name="hurstwatch-backfill", persist_result=False)
def backfill_flow(
    source: str = INDEX_URL,
    db: str = DEFAULT_DB,
    first: str | None = None,
    last: str | None = None,
    studies: str | None = None,
    workers: int | None = None,
    dask: str | None = None,
    restore: bool = False,
) -> RunSummary:
    """Store every vintage of the source from `first` to `last` (YYYY-MM) that the database lacks."""
    scope = Scope.between(first, last)
    return _run(Request("backfill", source, locate(db), scope, studies, workers, dask, restore))


def _run(request: Request) -> RunSummary:
    """Update the store, and leave the summary as an artifact whatever happens."""
    started = time.monotonic()
    summary = RunSummary(str(request.db))
    try:
        _update_store(request, summary)
    except Exception as error:
        _leave_artifact(f"The run stopped: {error}")
        raise
    summary.seconds = time.monotonic() - started
    _leave_artifact(str(summary))
    if summary.failures:
        raise RunFailedError(summary)
    return summary


def _leave_artifact(text: str) -> None:
    if deployment.id:  # no command is there to print it, and the server's log should have it
        print(text, flush=True)
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", text))])  # file names stay text
    create_markdown_artifact(f"{fence}text\n{text}\n{fence}", key="hurstwatch-summary", description="Run summary")


def _update_store(request: Request, summary: RunSummary) -> None:
    db, workspace = request.db, locate_workspace(request.db)
    run = {"command": request.command, "source": request.source, "flow_run_id": flow_run.id}
    with open_writer(db, workspace, **run) as writer, ExitStack() as resources:
        inventory = take_inventory(db)
        named = collect_studies(request, inventory)
        harvest = gather(request.source, request.scope, inventory, workspace, resources)
        ledger = Ledger(writer, inventory, summary, request.restore)
        ledger.choose_studies(named)
        ledger.take_in(harvest)

        studies = list(filter(None, named.values()))
        for arrivals in (harvest.arrivals, []):  # the second round mends what a refusal or a restore upset
            jobs = plan_jobs([arrival.file for arrival in arrivals], studies, inventory)
            if jobs := [job for job in jobs if job.file not in summary.failures]:
                with open_workers(len(jobs), request.workers, request.dask) as workers:
                    dispatch(jobs, arrivals, workers, ledger, writer)
            ledger.batch.flush()
            inventory = take_inventory(db)

        with connect(db) as connection:
            summary.findings = describe_run(connection, summary.stored, summary.updated)
        _refresh_report(db, summary)


def _refresh_report(db: Path, summary: RunSummary) -> None:
    target = locate_report(db)
    try:
        if is_report_stale(db):
            report(db, target)
        summary.report = str(target)
    except OSError as error:
        summary.notes.append(f"Could not write {target}: {error.strerror}. Try `hurstwatch report --out`.")
