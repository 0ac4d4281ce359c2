"""Send jobs to the workers with the bytes they need, and record what comes back."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from hurstwatch.flows.ledger import Ledger
from hurstwatch.flows.offers import Arrival
from hurstwatch.flows.plan import Job
from hurstwatch.flows.process import Outcome, Parcel, describe_refusal, process
from hurstwatch.fredmd.errors import FormatError, SourceError
from hurstwatch.runtime.progress import show_progress
from hurstwatch.runtime.runners import Workers
from hurstwatch.storage.connection import connect
from hurstwatch.storage.inventory import FileRecord
from hurstwatch.storage.originals import hash_content, read_original
from hurstwatch.storage.writer import Writer

_PARCEL_JOBS = 8


def _read(file: FileRecord, reader: Callable[[], bytes] | None, db: Path) -> bytes:
    if reader is None:
        with connect(db) as connection:
            return read_original(connection, str(file.file_hash))
    if hash_content(content := reader()) != file.file_hash:
        raise SourceError("The file changed while the run was under way. Run again.")
    return content


def dispatch(jobs: list[Job], arrivals: list[Arrival], workers: Workers, ledger: Ledger, writer: Writer) -> None:
    """Outcomes are recorded in order of vintage, so an interrupted run leaves no hole behind its newest."""
    readers = {arrival.file.file_id: arrival.read for arrival in arrivals}

    def record(outcome: Outcome) -> None:
        ledger.record(outcome)
        advance(1)

    def pack() -> Iterator[dict[str, Parcel]]:
        waiting = jobs
        while waiting:  # parcels shrink towards the end, so that the workers finish together
            size = min(_PARCEL_JOBS, 1 + len(waiting) // (2 * workers.count))
            chosen, waiting, contents = waiting[:size], waiting[size:], {}
            for file in dict.fromkeys(file for job in chosen for file in (job.previous, job.file) if file):
                try:
                    contents[file.file_id] = _read(file, readers.get(file.file_id), writer.path)
                except (SourceError, FormatError) as error:
                    if any(job.file == file for job in chosen):
                        record(describe_refusal(replace(file, file_hash=None), str(error), None, writer.run_id))
            if readable := [job for job in chosen if job.file.file_id in contents]:
                yield {"parcel": Parcel(readable, contents, writer.run_id)}

    with show_progress("Vintages", len(jobs)) as advance:
        for outcomes in workers.map(process, pack()):
            for outcome in outcomes:
                record(outcome)
