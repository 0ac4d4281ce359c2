"""The monthly flow and the backfill flow."""

import re
import time
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from prefect import flow
from prefect.artifacts import create_markdown_artifact
from prefect.runtime import deployment, flow_run

from hurstwatch.flows.dispatch import dispatch
from hurstwatch.flows.ledger import Ledger
from hurstwatch.flows.offers import Scope, gather, is_database
from hurstwatch.flows.plan import plan_jobs
from hurstwatch.flows.runners import open_workers
from hurstwatch.flows.summary import RunFailedError, RunSummary
from hurstwatch.flows.workspace import locate_report, locate_workspace
from hurstwatch.fredmd.months import parse_month
from hurstwatch.fredmd.site import INDEX_URL
from hurstwatch.report.findings import describe_run
from hurstwatch.storage.connection import DEFAULT_DB, connect, locate
from hurstwatch.storage.inventory import Inventory, read_inventory, read_series_names
from hurstwatch.storage.writer import open_writer
from hurstwatch.studies.config import read_studies
from hurstwatch.studies.study import BUILT_IN, Study
from hurstwatch.tasks.publish import report


@dataclass(frozen=True)
class _Request:
    command: str
    source: str
    db: Path
    scope: Scope
    studies: str | None
    workers: int | None
    dask: str | None = None
    restore: bool = False


@flow(name="hurstwatch-monthly", persist_result=False)
def monthly_flow(
    source: str = INDEX_URL, db: str = DEFAULT_DB, studies: str | None = None, workers: int | None = None
) -> RunSummary:
    """Store every vintage newer than the newest stored, and any re-issue. On an empty store, the newest."""
    return _run(_Request("run", source, locate(db), Scope(only_new=True), studies, workers))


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
    scope = Scope(first=parse_month(first) if first else date.min, last=parse_month(last) if last else date.max)
    return _run(_Request("backfill", source, locate(db), scope, studies, workers, dask, restore))


def _run(request: _Request) -> RunSummary:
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


def _update_store(request: _Request, summary: RunSummary) -> None:
    db, workspace = request.db, locate_workspace(request.db)
    run = {"command": request.command, "source": request.source, "flow_run_id": flow_run.id}
    with open_writer(db, workspace, **run) as writer, ExitStack() as resources:
        inventory = _take_inventory(db)
        named = _collect_studies(request, inventory)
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
            inventory = _take_inventory(db)

        with connect(db) as connection:
            summary.findings = describe_run(connection, summary.stored, summary.updated)
        _refresh_report(db, summary)


def _take_inventory(db: Path) -> Inventory:
    with connect(db) as connection:
        return read_inventory(connection)


def _collect_studies(request: _Request, inventory: Inventory) -> dict[str, Study | None]:
    """The built-in studies, overlaid by a source database's, the store's own, and those of the file."""
    named: dict[str, Study | None] = {study.name: study for study in BUILT_IN}
    inherited = _take_inventory(Path(request.source)).studies if is_database(request.source) else {}
    for name, record in (inherited | inventory.studies).items():
        named[name] = Study.from_json(name, record.settings) if record.settings else None
    if request.studies:
        named |= read_studies(Path(request.studies), read_series_names(request.db))
    return named


def _refresh_report(db: Path, summary: RunSummary) -> None:
    target = locate_report(db)
    try:
        if not target.exists() or target.stat().st_mtime < db.stat().st_mtime:
            report(db, target)
        summary.report = str(target)
    except OSError as error:
        summary.notes.append(f"Could not write {target}: {error.strerror}. Try `hurstwatch report --out`.")
