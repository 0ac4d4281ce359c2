"""The test of cointegration: are the series tied in the long run, in how many ways, and which ones?"""

from collections.abc import Sequence

import numpy as np

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.doubts import list_doubts
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import DIFFERENCED, looks_differenced, rescale
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.result import FIRM_SHARE, Cointegration, Relation
from hurstwatch.cointegration.search import Search, search_relations
from hurstwatch.cointegration.settings import Settings, check_levels


def _name_relations(levels: Floats, names: Sequence[str], search: Search, level: float) -> tuple[Relation, ...]:
    relations = []
    for tie, step_p_value in zip(search.ties, search.step_p_values, strict=False):
        members, bounds = list(tie.members), (tie.weights - tie.margins, tie.weights + tie.margins)
        own = search.exponents[members]
        hurst = float(estimate_exponents(rescale(levels[:, members] @ tie.weights[:, None]), 1)[0])
        is_firm = bool(max(tie.p_value, step_p_value) <= level * FIRM_SHARE and hurst < own.min())
        series = tuple(names[member] for member in members)
        relations.append(Relation(series, tie.weights, *bounds, hurst, own, tie.p_value, is_firm))
    return tuple(relations)


def find_relations(levels: Floats, names: Sequence[str], settings: Settings) -> Cointegration:
    """Test a panel (time × series, in levels) for cointegration, count its relations and name them.

    Raises:
        EstimationError: the data or the settings allow no test. The message says what would.
    """
    draws, seed, level = settings.draws, settings.seed, settings.level
    levels = np.ascontiguousarray(levels, dtype=float)
    with one_blas_thread():
        scaled = rescale(levels)
        check_levels(scaled, names)
        warnings = (*list_doubts(scaled, names), *[DIFFERENCED] * looks_differenced(scaled))
        try:
            search = search_relations(levels, "auto", 1, draws, seed, level)
        except (np.linalg.LinAlgError, FloatingPointError) as error:
            raise EstimationError(
                "One of the series follows exactly from the calendar, its own past or the other series, "
                "so there is no chance to test against. Leave out series that are computed from others."
            ) from error
        findings = search.step_p_values, _name_relations(levels, names, search, level), search.exponents
    return Cointegration(tuple(names), len(levels), draws, seed, level, *findings, warnings)
