"""Hold a vintage's data against the one before: what was revised, rebased, lost or cut."""

from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.compare import COMPARE
from hurstwatch.stages.results import Found
from hurstwatch.tasks.stage import perform, task
from hurstwatch.validation.checks import Check, check_revisions
from hurstwatch.validation.revisions import Revision, compare_tables


@task("compare {job.file.label}")
def compare(job: Job, vintage: Vintage, previous: Vintage | None) -> Found[None, tuple[list[Revision], list[Check]]]:
    def compute(_: None) -> tuple[list[Revision], list[Check]]:
        assert previous
        assert previous.file.vintage
        revisions = compare_tables(previous.table, vintage.table)
        return revisions, check_revisions(revisions, previous.file.vintage, vintage.table.frequency)

    return perform(COMPARE, job, compute)
