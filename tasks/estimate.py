"""Estimate each study's Hurst distribution."""

from hurstwatch.base.errors import EstimationError
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.results import PerStudy
from hurstwatch.tasks.stage import stage
from hurstwatch.wrmsm import Estimate, Spectra, fit


@stage("estimate {label}")
def estimate(label: str, panels: PerStudy[Panel], spectra: PerStudy[Spectra | str]) -> PerStudy[Estimate | str]:
    found = PerStudy[Estimate | str]()
    for study, own in spectra.items():
        panel = panels[study]
        try:
            found[study] = own if isinstance(own, str) else fit(panel.values, panel.names, own, study.settings)
        except EstimationError as error:
            found[study] = str(error)
    return found
