"""A vintage's way through the stages. This runs on workers: bytes come in, rows go out."""

from dataclasses import dataclass

from prefect.logging import get_run_logger

from hurstwatch.flows.plan import Job
from hurstwatch.fredmd.errors import FormatError
from hurstwatch.fredmd.table import read_table
from hurstwatch.storage.inventory import FileRecord
from hurstwatch.storage.originals import pack_original
from hurstwatch.storage.rows import Rows
from hurstwatch.tasks.compare import compare
from hurstwatch.tasks.estimate import estimate
from hurstwatch.tasks.ingest import ingest, tabulate_file
from hurstwatch.tasks.screen import screen
from hurstwatch.tasks.spectra import spectra
from hurstwatch.tasks.stage import Vintage, stage
from hurstwatch.tasks.validate import check_readable, validate


class Parcel:
    """A few consecutive jobs with the bytes they need, so that one vintage is read once for two jobs."""

    def __init__(self, jobs: list[Job], contents: dict[str, bytes], run_id: int) -> None:
        self.jobs = jobs
        self.contents = contents
        self.run_id = run_id
        first, last = jobs[0].file.label, jobs[-1].file.label
        self.label = first if first == last else f"{first} to {last}"


@dataclass(frozen=True)
class Outcome:
    """All of a job's rows, or a reason and only what documents it."""

    file: FileRecord
    is_new: bool
    rows: Rows
    reason: str | None = None


def describe_refusal(file: FileRecord, reason: str, content: bytes | None, run_id: int) -> Outcome:
    """The outcome for a file that never became a table."""
    rows = pack_original(file.file_hash, content) if file.file_hash and content is not None else Rows()
    rows.add("file_checks", [vars(check_readable(reason))], file_id=file.file_id, run_id=run_id)
    return Outcome(file, True, rows, reason)


def _read_previous(file: FileRecord, parcel: Parcel, read: dict[str, Vintage]) -> Vintage | None:
    try:
        return read.get(file.file_id) or Vintage(file, read_table(parcel.contents[file.file_id]))
    except (FormatError, KeyError):
        return None  # its own job sets it aside


def _run_job(job: Job, parcel: Parcel, read: dict[str, Vintage]) -> Outcome:
    file, content, run_id = job.file, parcel.contents[job.file.file_id], parcel.run_id
    rows = Rows()
    vintage = ingest(file, content)
    if job.is_new:
        checks = validate(vintage)
        rows.extend(pack_original(str(file.file_hash), content))
        rows.add("file_checks", map(vars, checks), file_id=file.file_id, run_id=run_id)
        if errors := [check.detail for check in checks if check.severity == "error" and not check.passed]:
            return Outcome(file, True, rows, " ".join(errors))
        rows.extend(tabulate_file(vintage, run_id))
        rows.extend(screen(vintage))
    if job.estimate:
        rows.extend(estimate(vintage, job.estimate, spectra(vintage, job.estimate), run_id))
    if job.previous and (previous := _read_previous(job.previous, parcel, read)) and previous.table.months:
        rows.extend(compare(vintage, previous, job.compare_data, job.explain, run_id))
    read[file.file_id] = vintage
    return Outcome(file, job.is_new, rows)


@stage("process {parcel.label}")
def process(parcel: Parcel) -> list[Outcome]:
    """Run each job. Whatever goes wrong with one becomes its outcome, and stops no other."""
    outcomes: list[Outcome] = []
    read: dict[str, Vintage] = {}
    for job in parcel.jobs:
        try:
            outcomes.append(_run_job(job, parcel, read))
            continue
        except FormatError as error:
            reason = str(error)
        except Exception as error:
            get_run_logger().exception("Vintage %s failed", job.file.label)
            reason = f"hurstwatch failed on this file ({type(error).__name__}: {error}). Please report that."
        if job.is_new:
            outcomes.append(describe_refusal(job.file, reason, parcel.contents[job.file.file_id], parcel.run_id))
        else:
            outcomes.append(Outcome(job.file, False, Rows(), reason))
    return outcomes
