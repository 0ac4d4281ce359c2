"""Estimate each study's Hurst distribution."""

from hurstwatch.planning.jobs import Job
from hurstwatch.stages.estimate import ESTIMATE
from hurstwatch.stages.results import Found
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import or_reason, perform, task
from hurstwatch.wrmsm import Estimate, Spectra, fit


@task("estimate {job.file.label}")
def estimate(
    job: Job, panels: Found[Study, Panel], spectra: Found[Study, Spectra | str]
) -> Found[Study, tuple[Panel, Estimate | str]]:
    def compute(study: Study) -> tuple[Panel, Estimate | str]:
        assert study.hurst
        panel, own = panels[study], spectra[study]
        return panel, own if isinstance(own, str) else or_reason(fit, panel.values, panel.names, own, study.hurst)

    return perform(ESTIMATE, job, compute)
