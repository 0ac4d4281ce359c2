"""From a command's arguments to a run of the pipeline. Prefect is imported only once its session is open."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hurstwatch.commands.flags import UsageError
from hurstwatch.datasets.fred_md import INDEX_URL
from hurstwatch.planning.request import Request
from hurstwatch.planning.summary import RunFailedError, RunSummary
from hurstwatch.runtime.addresses import use_addresses
from hurstwatch.runtime.notify import is_under_way, note_start, tell_user
from hurstwatch.runtime.session import is_embedded, open_session
from hurstwatch.sources.errors import SourceError
from hurstwatch.sources.site import is_url
from hurstwatch.storage.connection import check_path, connect, locate


def update_stored(
    db: Path,
    *,
    studies: Path | None = None,
    expectations: Path | None = None,
    workers: int | None = None,
    dask: str | None = None,
) -> int:
    """Apply new studies or expectations to the stored vintages: a backfill from the database itself."""
    connect(db).close()  # there must be one
    arguments = Namespace(
        db=db, source=str(db), studies=studies, expectations=expectations, workers=workers, dataset=None
    )
    return carry_out(Request("backfill", **resolve_parameters(arguments), dask=dask))


def resolve_parameters(arguments: Namespace) -> dict[str, Any]:
    """The flows' common parameters, valid from any folder. Plain mistakes are caught before the slow start."""
    db, source = locate(arguments.db), arguments.source
    check_path(db)
    if db.is_dir():
        raise UsageError(f"--db {db} is a folder. Name a file, such as {db / 'hurstwatch.duckdb'}.")
    if source is None:
        source = INDEX_URL
    elif not is_url(source):
        if not source or not Path(source).expanduser().exists():
            raise SourceError(f"The source {source!r} does not exist. Give --source a folder, a ZIP, a file or a URL.")
        source = str(Path(source).expanduser().absolute())
    parameters = {"source": source, "db": str(db), "workers": arguments.workers, "dataset": arguments.dataset}
    parameters |= {"studies": None, "expectations": None}
    if arguments.studies:
        path = arguments.studies.expanduser().absolute()
        _check_studies(path, Request("run", source, str(db), dataset=arguments.dataset))
        parameters["studies"] = str(path)
    if arguments.expectations:
        from hurstwatch.validation.suite_files import read_suite

        path = arguments.expectations.expanduser().absolute()
        read_suite(path)
        parameters["expectations"] = str(path)
    return parameters


def _check_studies(path: Path, request: Request) -> None:
    """The names in it have to wait for the run if only the files can tell what series there are."""
    from hurstwatch.planning.dataset import name_dataset
    from hurstwatch.planning.inventory import Inventory, take_inventory
    from hurstwatch.studies.config import read_studies
    from hurstwatch.studies.file import apply_settings, load_studies_file
    from hurstwatch.studies.map_rules import read_map_rules
    from hurstwatch.studies.watchlist import read_watchlist

    file, dataset = load_studies_file(path), name_dataset(request, take_inventory(Path(request.db)), Inventory())
    if dataset and (dataset.catalogue or dataset.seen):
        read_studies(file, apply_settings(file, dataset), [])
        read_watchlist(path, file.relations, dataset)
        read_map_rules(file, dataset)


@contextmanager
def telling_of_failure(arguments: Namespace) -> Iterator[None]:
    """A run tells the user how it ended. This covers what goes wrong before there is a run."""
    use_addresses(arguments.notify)
    db = locate(arguments.db)
    note_start(db)
    try:
        yield
    except Exception as error:
        if is_under_way(db):
            tell_user(db, str(error))
        raise


def carry_out(request: Request) -> int:
    try:
        with open_session(Path(request.db)) as await_server:
            print(_run_embedded(request, await_server) if is_embedded() else _run_on_server(request, await_server))
    except RunFailedError as error:
        print(error.summary)
        count = len(error.summary.failures)
        what = f"{count} file{'s' * (count > 1)} set aside" if count else "an analysis failed"
        print(f"hurstwatch: {what}; the summary says why.", file=sys.stderr)
        return 1
    return 0


def _run_embedded(request: Request, await_server: Callable[[], None]) -> RunSummary:
    """Nobody can see a flow run on the embedded server, so one that would do nothing need not wait for it."""
    from hurstwatch.planning.run import open_run

    with open_run(request) as run:
        if run.has_work:
            from hurstwatch.flows.pipeline import update_in_flow

            await_server()
            update_in_flow(run)
    return run.summary


def _run_on_server(request: Request, await_server: Callable[[], None]) -> RunSummary:
    from hurstwatch.flows.pipeline import backfill_flow, monthly_flow

    await_server()
    r = request
    if r.command == "run":
        return monthly_flow(r.source, r.db, r.studies, r.workers, r.expectations, r.dataset)
    return backfill_flow(
        r.source, r.db, r.first, r.last, r.studies, r.workers, r.dask, r.restore, r.expectations, r.dataset
    )
