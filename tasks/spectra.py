"""The wavelet eigen-spectra of each study's panel."""

from collections.abc import Sequence

from hurstwatch.base.errors import EstimationError
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.results import PerStudy
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import stage
from hurstwatch.wrmsm import Spectra, decompose


@stage("spectra {label}")
def spectra(label: str, panels: PerStudy[Panel], studies: Sequence[Study]) -> PerStudy[Spectra | str]:
    found = PerStudy[Spectra | str]()
    for study in studies:
        try:
            found[study] = decompose(panels[study].values, panels[study].names, study.settings)
        except EstimationError as error:
            found[study] = str(error)
    return found
