"""The wavelet eigen-spectra of each study's panel."""

from hurstwatch.planning.jobs import Job
from hurstwatch.stages.estimate import ESTIMATE
from hurstwatch.stages.results import Found
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import attempt, or_reason, task
from hurstwatch.wrmsm import Spectra, decompose


@task("spectra {job.file.label}")
def spectra(job: Job, panels: Found[Study, Panel]) -> Found[Study, Spectra | str]:
    def compute(study: Study) -> Spectra | str:
        assert study.hurst
        return or_reason(decompose, panels[study].values, panels[study].names, study.hurst)

    return attempt(job.list_subjects(ESTIMATE), compute)
