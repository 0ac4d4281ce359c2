"""Commands that run the pipeline's flows. Prefect is imported only once its session is open."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hurstwatch.arguments import UsageError
from hurstwatch.commands.output import print_table
from hurstwatch.fredmd.errors import SourceError
from hurstwatch.fredmd.site import INDEX_URL, is_url
from hurstwatch.runtime.session import is_embedded, open_session
from hurstwatch.storage.connection import connect, locate
from hurstwatch.storage.inventory import read_series_names
from hurstwatch.storage.queries import run_query

if TYPE_CHECKING:
    from hurstwatch.flows.summary import RunSummary


def resolve_parameters(db: Path, source: str | None, studies: Path | None, workers: int | None) -> dict[str, Any]:
    """Flow parameters that hold from any folder. Plain mistakes are caught here, before the slow start."""
    db = locate(db)
    if db.is_dir():
        raise UsageError(f"--db {db} is a folder. Name a file, such as {db / 'hurstwatch.duckdb'}.")
    if source is None:
        source = INDEX_URL
    elif not is_url(source):
        if not source or not Path(source).expanduser().exists():
            raise SourceError(f"The source {source!r} does not exist. Give --source a folder, a ZIP, a file or a URL.")
        source = str(Path(source).expanduser().absolute())
    if studies:
        from hurstwatch.studies.config import read_studies

        studies = studies.expanduser().absolute()
        read_studies(studies, read_series_names(db))
    return {"source": source, "db": str(db), "studies": studies and str(studies), "workers": workers}


def _conclude(run_flow: Callable[[], "RunSummary"]) -> int:
    from hurstwatch.flows.summary import RunFailedError

    try:
        print(run_flow())
    except RunFailedError as error:
        print(error.summary)
        count = len(error.summary.failures)
        print(f"hurstwatch: {count} file{'s' * (count > 1)} set aside; the summary says why.", file=sys.stderr)
        return 1
    return 0


def _start(command: str, parameters: dict[str, Any]) -> int:
    db = Path(parameters["db"])
    with open_session(db) as await_server:
        from hurstwatch.flows.offers import Scope
        from hurstwatch.flows.request import Request, confirm_nothing_new

        # Nobody can see a flow run on the embedded server, so one that would do nothing need not wait for it.
        scope = Scope(only_new=True) if command == "run" else Scope.between(parameters["first"], parameters["last"])
        request = Request(command, parameters["source"], db, scope, parameters["studies"])
        if is_embedded() and (summary := confirm_nothing_new(request)):
            print(summary)
            return 0

        from hurstwatch.flows.pipeline import backfill_flow, monthly_flow

        await_server()
        return _conclude(lambda: (monthly_flow if command == "run" else backfill_flow)(**parameters))


def run(arguments: Namespace) -> int:
    return _start("run", resolve_parameters(arguments.db, arguments.source, arguments.studies, arguments.workers))


def backfill(arguments: Namespace) -> int:
    first, last = (month and f"{month:%Y-%m}" for month in (arguments.first, arguments.last))
    if first and last and first > last:
        raise UsageError(f"--from {first} is after --to {last}. Swap them.")
    parameters = resolve_parameters(arguments.db, arguments.source, arguments.studies, arguments.workers)
    extra = {"first": first, "last": last, "dask": arguments.dask, "restore": arguments.restore}
    return _start("backfill", parameters | extra)


def studies(arguments: Namespace) -> int:
    if arguments.examples:
        from hurstwatch.studies.config import EXAMPLES

        print(EXAMPLES.read_text("utf-8"), end="")
        return 0
    with connect(arguments.db) as connection:
        if not arguments.file:
            print_table(*run_query(connection, "SELECT study, version, settings FROM studies ORDER BY study"))
            return 0
    parameters = resolve_parameters(arguments.db, str(arguments.db), arguments.file, arguments.workers)
    return _start("backfill", parameters | {"first": None, "last": None, "dask": arguments.dask})
