"""What a run is asked to do, and whether that is anything. Nothing here needs Prefect."""

import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from hurstwatch.flows.offers import Scope, gather, is_database
from hurstwatch.flows.plan import plan_jobs
from hurstwatch.flows.summary import RunSummary
from hurstwatch.fredmd.site import is_url
from hurstwatch.storage.connection import is_up_to_date
from hurstwatch.storage.inventory import Inventory, read_series_names, take_inventory
from hurstwatch.storage.workspace import is_report_stale, locate_report, locate_workspace
from hurstwatch.studies.config import read_studies
from hurstwatch.studies.study import BUILT_IN, Study


@dataclass(frozen=True)
class Request:
    command: str
    source: str
    db: Path
    scope: Scope
    studies: str | None
    workers: int | None = None
    dask: str | None = None
    restore: bool = False


def collect_studies(request: Request, inventory: Inventory) -> dict[str, Study | None]:
    """The built-in studies, overlaid by a source database's, the store's own, and those of the file."""
    named: dict[str, Study | None] = {study.name: study for study in BUILT_IN}
    inherited = take_inventory(Path(request.source)).studies if is_database(request.source) else {}
    for name, record in (inherited | inventory.studies).items():
        named[name] = Study.from_json(name, record.settings) if record.settings else None
    if request.studies:
        named |= read_studies(Path(request.studies), read_series_names(request.db))
    return named


def confirm_nothing_new(request: Request) -> RunSummary | None:
    """The summary of a run that would do nothing, found without starting one. None if there may be work."""
    started, db = time.monotonic(), request.db
    if is_url(request.source) or not is_up_to_date(db) or is_report_stale(db):
        return None
    inventory = take_inventory(db)
    named = collect_studies(request, inventory)
    with ExitStack() as resources:
        harvest = gather(request.source, request.scope, inventory, locate_workspace(db), resources)
    stored = {name: record.settings_hash for name, record in inventory.studies.items()}
    if (
        harvest.arrivals
        or harvest.unreadable
        or {file.file_id for file in harvest.known} - {file.file_id for file in inventory.current.values()}
        or {name: study and study.settings_hash for name, study in named.items()} != stored
        or plan_jobs([], list(filter(None, named.values())), inventory)
    ):
        return None
    seconds = time.monotonic() - started
    return RunSummary(str(db), unchanged=len(harvest.known), report=str(locate_report(db)), seconds=seconds)
