"""Cut each study's panel from a vintage."""

from functools import cache

from hurstwatch.datasets.vintage import Vintage
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.cut import CUT
from hurstwatch.stages.results import Found
from hurstwatch.stages.screen import Stationarity
from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.study import PanelRules, Study
from hurstwatch.tasks.stage import perform, task


@task("cut {job.file.label}")
def cut(job: Job, vintage: Vintage, stationarity: Found[None, dict[str, Stationarity]]) -> Found[Study, Panel]:
    """For each study that has any work. Without verdicts, one that drops stationary series screens its own."""
    verdicts = {name: own.screening.verdict for found in stationarity.values() for name, own in found.items()}

    @cache
    def apply(rules: PanelRules) -> Panel:
        return cut_panel(vintage.table, rules, suspect=rules.list_dropped(job.file), verdicts=verdicts)

    studies = [work.subject for work in job if isinstance(work.subject, Study)]
    return perform(CUT, job, lambda study: apply(study.panel), also=studies)
