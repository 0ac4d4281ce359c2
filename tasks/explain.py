"""Why each estimate moved since the vintage before."""

from collections.abc import Sequence
from contextlib import suppress

from hurstwatch.base.errors import EstimationError
from hurstwatch.studies.changes import Split, split_change
from hurstwatch.studies.panel import Panel, cut_panel
from hurstwatch.studies.results import PerStudy
from hurstwatch.studies.study import Study
from hurstwatch.tasks.stage import stage
from hurstwatch.validation.vintage import Vintage
from hurstwatch.wrmsm import Estimate


@stage("explain {label}")
def explain(
    label: str,
    previous: Vintage,
    panels: PerStudy[Panel],
    estimates: PerStudy[Estimate | str],
    studies: Sequence[Study],
) -> PerStudy[Split]:
    splits = PerStudy[Split]()
    for study in studies:
        old, new = cut_panel(previous.table, study, suspect=study.list_dropped(previous.file)), panels[study]
        estimated = estimates.get(study)
        known = {new: estimated.exponents} if isinstance(estimated, Estimate) else {}
        with suppress(EstimationError):  # one of the two has no estimate, and its result says why
            splits[study] = split_change(old, new, study, known)
    return splits
