"""Cut each study's panel from a vintage."""

from collections.abc import Sequence

from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.results import PerSeries, PerStudy, Stationarity
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import stage
from hurstwatch.validation.vintage import Vintage


@stage("cut {vintage.file.label}")
def cut(vintage: Vintage, stationarity: PerSeries[Stationarity] | None, studies: Sequence[Study]) -> PerStudy[Panel]:
    """Without `stationarity`, a study that drops stationary series screens its own."""
    verdicts = {name: found.screening.verdict for name, found in stationarity.items()} if stationarity else None
    panels = PerStudy[Panel]()
    for study in studies:
        panels[study] = cut_panel(vintage.table, study, suspect=study.list_dropped(vintage.file), verdicts=verdicts)
    return panels
