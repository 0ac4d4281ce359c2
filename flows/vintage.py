"""A vintage's way through the stages. It needs no database, so it runs on any worker."""

from prefect.logging import get_run_logger

from hurstwatch.datasets.known import ForeignFileError
from hurstwatch.datasets.table import parse_vintage
from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.results import VintageResults
from hurstwatch.tables.errors import FormatError
from hurstwatch.tasks.cointegrate import cointegrate
from hurstwatch.tasks.compare import compare
from hurstwatch.tasks.cut import cut
from hurstwatch.tasks.estimate import estimate
from hurstwatch.tasks.explain import explain
from hurstwatch.tasks.ingest import ingest
from hurstwatch.tasks.inspect import inspect
from hurstwatch.tasks.map import make_map
from hurstwatch.tasks.screen import screen
from hurstwatch.tasks.spectra import spectra
from hurstwatch.tasks.stage import task
from hurstwatch.tasks.validate import validate
from hurstwatch.tasks.watch import watch


def process_vintage(job: Job, content: bytes, previous: Vintage | None) -> VintageResults:
    """Ingest, validate and screen a vintage, estimate and test each study's panel, map the pairs, watch the relations.

    A new vintage goes the whole way. For a stored one, `job` says what it still lacks.
    """
    vintage = validate(job, ingest(job, content))
    if job.is_new and vintage.errors:
        return VintageResults(job.file, content, vintage, (vintage.checks,), failure=" ".join(vintage.errors))

    stationarity = screen(job, vintage)
    panels = cut(job, vintage, stationarity)
    estimates = estimate(job, panels, spectra(job, panels))
    tests = cointegrate(job, panels)
    maps = make_map(job, vintage)
    found = (
        vintage.checks,
        stationarity,
        panels,
        estimates,
        tests,
        maps,
        watch(job, vintage, tests, maps),
        inspect(job, vintage, previous),
        compare(job, vintage, previous),
        explain(job, previous, panels, estimates),
    )
    return VintageResults(job.file, content, vintage, found)


@task("process {label}")
def process_vintages(label: str, jobs: list[Job], contents: dict[str, bytes]) -> list[VintageResults]:
    """A worker's share: consecutive vintages, so that each is read once. What goes wrong with one stops no other."""
    done: list[VintageResults] = []
    for job in jobs:
        content = contents[job.file.file_id]
        try:
            previous = _find_previous(job, done, contents)
            if job.previous and not previous:  # it will be set aside, and the next round finds the true neighbour
                job.drop_looking_back()
            done.append(process_vintage(job, content, previous))
        except FormatError as error:
            done.append(
                VintageResults(job.file, content, failure=str(error), is_foreign=isinstance(error, ForeignFileError))
            )
        except Exception as error:
            get_run_logger().exception("Vintage %s failed", job.file.label)
            failure = f"hurstwatch failed on this file ({type(error).__name__}: {error}). Please report that."
            done.append(VintageResults(job.file, content, failure=failure))
    return done


def _find_previous(job: Job, done: list[VintageResults], contents: dict[str, bytes]) -> Vintage | None:
    """The vintage before, unless there is none or it is unsound."""
    if not (file := job.previous) or file.file_id not in contents:
        return None
    for results in done:
        if results.file == file:
            return None if results.failure else results.vintage
    try:
        table = parse_vintage(contents[file.file_id], job.dataset)
    except FormatError:
        return None
    return None if table.faults else Vintage(file, table)
