"""A vintage's way through the stages. It needs no database, so it runs on any worker."""

from dataclasses import replace

from prefect.logging import get_run_logger

from hurstwatch.datasets.table import read_monthly
from hurstwatch.datasets.vintage import FileRecord
from hurstwatch.planning.jobs import Job
from hurstwatch.studies.results import PerStudy, VintageResults
from hurstwatch.tables.errors import FormatError
from hurstwatch.tasks.cointegrate import cointegrate
from hurstwatch.tasks.compare import compare
from hurstwatch.tasks.cut import cut
from hurstwatch.tasks.estimate import estimate
from hurstwatch.tasks.explain import explain
from hurstwatch.tasks.ingest import ingest
from hurstwatch.tasks.screen import screen
from hurstwatch.tasks.spectra import spectra
from hurstwatch.tasks.stage import stage
from hurstwatch.tasks.suspects import inspect
from hurstwatch.tasks.validate import validate
from hurstwatch.validation.vintage import Vintage


def process_vintage(job: Job, content: bytes, previous: Vintage | None) -> VintageResults:
    """Ingest a vintage, validate it, screen it, and estimate and test each study's panel.

    A new vintage goes the whole way. For a stored one, `job` says what it still lacks.
    """
    file, label = job.file, job.file.label
    vintage = validate(ingest(file, content), job.suites, job.is_new)
    if job.is_new and vintage.errors:
        return VintageResults(file, content, vintage, failure=" ".join(vintage.errors))

    stationarity = screen(vintage) if job.is_new else None
    panels = cut(vintage, stationarity, job.studies)
    estimates = estimate(label, panels, spectra(label, panels, job.estimate))
    return VintageResults(
        file,
        content,
        vintage,
        stationarity=stationarity,
        panels=panels,
        estimates=estimates,
        cointegration=cointegrate(label, panels, job.cointegrate),
        previous=job.previous,
        suspects=inspect(vintage, previous) if job.inspect else None,
        comparison=compare(vintage, previous) if previous and job.compare else None,
        changes=explain(label, previous, panels, estimates, job.explain) if previous else PerStudy(),
    )


@stage("process {label}")
def process_vintages(label: str, jobs: list[Job], contents: dict[str, bytes]) -> list[VintageResults]:
    """A worker's share: consecutive vintages, so that each is read once. What goes wrong with one stops no other."""
    done: list[VintageResults] = []
    for job in jobs:
        content = contents[job.file.file_id]
        try:
            previous = _find_previous(job.previous, done, contents)
            if job.previous and not previous:  # it will be set aside, and the next round finds the true neighbour
                job = replace(job, previous=None, inspect=False)
            done.append(process_vintage(job, content, previous))
        except FormatError as error:
            done.append(VintageResults(job.file, content, failure=str(error)))
        except Exception as error:
            get_run_logger().exception("Vintage %s failed", job.file.label)
            failure = f"hurstwatch failed on this file ({type(error).__name__}: {error}). Please report that."
            done.append(VintageResults(job.file, content, failure=failure))
    return done


def _find_previous(file: FileRecord | None, done: list[VintageResults], contents: dict[str, bytes]) -> Vintage | None:
    """The vintage before, unless there is none or it is unsound."""
    if not file or file.file_id not in contents:
        return None
    for results in done:
        if results.file == file:
            return None if results.failure else results.vintage
    try:
        table = read_monthly(contents[file.file_id])
    except FormatError:
        return None
    return None if table.faults else Vintage(file, table)
