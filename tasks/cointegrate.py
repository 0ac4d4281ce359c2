"""Test each study's panel for cointegration, and name its relations."""

from collections.abc import Sequence

from hurstwatch.base.errors import EstimationError
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.result import Cointegration
from hurstwatch.cointegration.settings import Settings
from hurstwatch.studies.panel import Panel
from hurstwatch.studies.results import PerStudy
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import stage


@stage("cointegrate {label}")
def cointegrate(label: str, panels: PerStudy[Panel], studies: Sequence[Study]) -> PerStudy[Cointegration | str]:
    found = PerStudy[Cointegration | str]()
    for study in studies:
        panel, settings = panels[study], study.settings
        try:
            found[study] = find_relations(
                panel.values, panel.names, Settings(settings.draws, settings.seed, settings.level)
            )
        except EstimationError as error:
            found[study] = str(error)
    return found
