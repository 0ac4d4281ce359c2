"""Why each estimate moved since the vintage before."""

from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.explain import EXPLAIN
from hurstwatch.stages.results import Found
from hurstwatch.studies.changes import Split, split_change
from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import or_reason, perform, task
from hurstwatch.wrmsm import Estimate


@task("explain {job.file.label}")
def explain(
    job: Job,
    previous: Vintage | None,
    panels: Found[Study, Panel],
    estimates: Found[Study, tuple[Panel, Estimate | str]],
) -> Found[Study, Split | str]:
    def compute(study: Study) -> Split | str:
        assert previous
        assert job.previous
        old = cut_panel(previous.table, study.panel, suspect=study.panel.list_dropped(job.previous))
        new, estimated = estimates[study] if study in estimates else (panels[study], None)
        known = {new: estimated.exponents} if isinstance(estimated, Estimate) else {}
        return or_reason(split_change, old, new, study, known)

    return perform(EXPLAIN, job, compute)
