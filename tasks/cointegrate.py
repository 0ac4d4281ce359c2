"""Test each study's panel for cointegration, and name its relations."""

from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.standing import Timeline
from hurstwatch.planning.jobs import Job
from hurstwatch.stages.cointegrate import COINTEGRATE
from hurstwatch.stages.results import Found
from hurstwatch.stages.watch import WATCH
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import or_reason, perform, task


@task("cointegrate {job.file.label}")
def cointegrate(job: Job, panels: Found[Study, Panel]) -> Found[Study, Cointegration | str]:
    def compute(study: Study) -> Cointegration | str:
        assert study.cointegration
        panel = panels[study]
        settings = study.cointegration.with_seasons(panel.frequency.per_year)
        timeline = Timeline(panel.months, panel.frequency.spell, panel.frequency.unit)
        return or_reason(find_relations, panel.values, panel.names, settings, timeline)

    watched = [subject for subject in job.list_subjects(WATCH) if isinstance(subject, Study)]
    return perform(COINTEGRATE, job, compute, also=watched)
