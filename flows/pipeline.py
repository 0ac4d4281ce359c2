"""The monthly flow and the backfill flow. Both update the store; they differ in which vintages they are after."""

from collections.abc import Iterator, Sequence
from contextvars import ContextVar

from prefect import State, flow
from prefect.runtime import flow_run

from hurstwatch.datasets.fred_md import INDEX_URL
from hurstwatch.flows.vintage import process_vintages
from hurstwatch.planning.jobs import Job, label_files, share_out
from hurstwatch.planning.request import Request
from hurstwatch.planning.run import Run, open_run
from hurstwatch.planning.summary import RunSummary
from hurstwatch.runtime.artifact import leave_artifact
from hurstwatch.runtime.notify import tell_of_crash
from hurstwatch.runtime.progress import show_progress
from hurstwatch.runtime.runners import open_workers
from hurstwatch.stages.results import VintageResults
from hurstwatch.storage.connection import DEFAULT_DB
from hurstwatch.storage.workspace import is_report_stale
from hurstwatch.storage.writer import in_batches
from hurstwatch.tasks.publish import publish, report

_OPEN_RUN: ContextVar[Run] = ContextVar("open run")  # no flow parameter: Prefect sends those to every worker


@flow(name="hurstwatch-monthly", persist_result=False, on_crashed=[tell_of_crash])
def monthly_flow(
    source: str = INDEX_URL,
    db: str = DEFAULT_DB,
    studies: str | None = None,
    workers: int | None = None,
    expectations: str | None = None,
    dataset: str | None = None,
) -> RunSummary:
    """Store every vintage newer than the newest stored, and any re-issue. On an empty store, the newest.

    `dataset` is fred-md, fred-qd or own. By default it is the database's, and a new one tells from its files.
    """
    with open_run(Request("run", source, db, studies, expectations, workers, dataset=dataset), leave_artifact) as run:
        update_store(run)
    return run.summary


@flow(name="hurstwatch-backfill", persist_result=False, on_crashed=[tell_of_crash])
def backfill_flow(
    source: str = INDEX_URL,
    db: str = DEFAULT_DB,
    first: str | None = None,
    last: str | None = None,
    studies: str | None = None,
    workers: int | None = None,
    dask: str | None = None,
    restore: bool = False,
    expectations: str | None = None,
    dataset: str | None = None,
) -> RunSummary:
    """Store every vintage of the source from `first` to `last` (YYYY-MM) that the database lacks."""
    request = Request("backfill", source, db, studies, expectations, workers, first, last, dask, restore, dataset)
    with open_run(request, leave_artifact) as run:
        update_store(run)
    return run.summary


def update_store(run: Run) -> None:
    """Process and publish what the store lacks, then report.

    Planning is repeated until nothing is left: a file that is set aside changes its successor's neighbour, and a
    study that drops suspect series has to wait for them.
    """
    run.writer.flow_run_id = flow_run.id
    published = []
    while jobs := run.plan():
        for batch in in_batches(_process(run, jobs)):
            published.append(_publish(run, batch))
    if is_report_stale(run.db):
        report(run, wait_for=published)


def update_in_flow(run: Run) -> None:
    """`update_store` as a flow, for a caller that has opened the run itself to see first whether there is work."""
    token = _OPEN_RUN.set(run)
    try:
        flow(name="hurstwatch-update", persist_result=False)(_update_open_run)()
    finally:
        _OPEN_RUN.reset(token)


def _update_open_run() -> None:
    update_store(_OPEN_RUN.get())


def _publish(run: Run, batch: list[tuple[VintageResults, State | None]]) -> str:
    results, senders = zip(*batch, strict=True)
    return publish(label_files(results[0].file, results[-1].file), run, results, wait_for=senders)


def _process(run: Run, jobs: Sequence[Job]) -> Iterator[tuple[VintageResults, State | None]]:
    """Each job's results, with the worker's task that sent them, if any.

    They come in order of vintage, so that an interrupted run leaves no hole behind its newest.
    """
    request = run.request
    with open_workers(len(jobs), request.workers, request.dask) as workers:
        shares = map(run.load, share_out(jobs, workers.count))
        done: Iterator[tuple[list[VintageResults], State | None]]
        if workers.count > 1 or request.dask:
            done = ((state.result(), state) for state in workers.map(process_vintages, shares))
        else:  # with no task around them, the stages are the flow's own graph
            done = ((process_vintages.fn(**share), None) for share in shares)
        with show_progress("Vintages", len(jobs)) as advance:
            for share, sender in done:
                advance(len(share))
                yield from ((results, sender) for results in share)
