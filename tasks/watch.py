"""How far each relation is from its level, and whether it has broken."""

from collections.abc import Sequence

from hurstwatch.cointegration.relation import Relation
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.results import Found
from hurstwatch.stages.watch import WATCH
from hurstwatch.studies.study import Study
from hurstwatch.studies.watchlist import Watched
from hurstwatch.tasks.stage import or_reason, perform, task


@task("watch {job.file.label}")
def watch(
    job: Job, vintage: Vintage, tests: Found[Study, Cointegration | str]
) -> Found[Watched | Study, Sequence[Relation] | str]:
    def compute(subject: Watched | Study) -> Sequence[Relation] | str:
        if isinstance(subject, Watched):
            return or_reason(lambda: [subject.measure(vintage.table)])
        tested = tests[subject]
        return tested if isinstance(tested, str) else tested.relations or "The test finds no relation."

    return perform(WATCH, job, compute)
