"""Look for wrong values, by each series' own past and by the vintage before."""

from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.inspect import INSPECT
from hurstwatch.stages.results import Found
from hurstwatch.tasks.stage import perform, task
from hurstwatch.validation.suspects import Suspect, find_suspects


@task("inspect {job.file.label}")
def inspect(job: Job, vintage: Vintage, previous: Vintage | None) -> Found[None, list[Suspect]]:
    return perform(INSPECT, job, lambda _: find_suspects(vintage.table, previous.table if previous else None))
