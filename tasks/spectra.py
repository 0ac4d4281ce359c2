"""Stage 4: cut each study's panel, and compute its wavelet eigen-spectra."""

from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import Vintage, stage
from hurstwatch.wrmsm import EstimationError, Spectra, decompose


@stage("spectra {vintage.file.label}")
def spectra(vintage: Vintage, studies: tuple[Study, ...]) -> list[Spectra | str]:
    """For each study its spectra, or the reason why this vintage allows it none."""
    found: list[Spectra | str] = []
    for study in studies:
        panel = vintage.cut(study)
        try:
            found.append(decompose(panel.values, panel.names, study.settings))
        except EstimationError as error:
            found.append(str(error))
    return found
