"""The test of cointegration: are the series tied in the long run, in how many ways, and which ones?"""

from collections.abc import Sequence

import numpy as np

from hurstwatch.base.arrays import Floats, one_blas_thread
from hurstwatch.base.doubts import list_doubts
from hurstwatch.base.errors import EstimationError
from hurstwatch.base.inputs import DIFFERENCED, looks_differenced, rescale
from hurstwatch.cointegration.changes import prepare_changes
from hurstwatch.cointegration.members import choose_members, find_clearest
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.null import Signs, draw_signs
from hurstwatch.cointegration.result import FIRM_SHARE, STATIONARY_BELOW, Cointegration, Relation
from hurstwatch.cointegration.settings import Settings, check_levels
from hurstwatch.cointegration.step import Step, run_step
from hurstwatch.cointegration.weights import estimate_weights

METHOD_VERSION = 1
"""Raise this whenever the results change: stored results are keyed by it."""

_MOST_ROWS = 2048
"""A longer sample is thinned. What slow waves show depends on the span of the data, hardly on its frequency."""

_Findings = tuple[tuple[float, ...], tuple[Relation, ...], Floats]


def _take_steps(
    levels: Floats, candidates: list[int], signs: Signs, level: float
) -> tuple[list[float], list[list[int]]]:
    """Test, name the relation found, take its leading series out, and test the rest, until nothing is found.

    A further relation must not hang on which series were taken out. So a later step has to reject twice: on the
    rest, and on as many series chosen to carry the trends most clearly. Its p-value is the larger one.
    """
    if len(candidates) < 2:
        return [1.0], []

    def test(places: list[int]) -> Step:
        return run_step(prepare_changes(levels[:, [candidates[place] for place in places]]), signs)

    remaining = list(range(len(candidates)))
    first = step = test(remaining)
    p_values, found = [first.p_value], []
    while p_values[-1] <= level:
        members = [remaining[place] for place in choose_members(step)]
        found.append([candidates[place] for place in members])
        remaining.remove(members[0])
        if len(remaining) < 2:
            break
        step = test(remaining)
        p_values.append(step.p_value)
        if step.p_value <= level and (clearest := find_clearest(first.observed, remaining)) != remaining:
            p_values[-1] = max(step.p_value, test(clearest).p_value)
    return p_values, found


def _test_panel(levels: Floats, names: Sequence[str], signs: Signs, level: float) -> _Findings:
    scaled = rescale(levels)
    factors = np.abs(scaled).max(axis=0) / np.abs(levels).max(axis=0)
    exponents = estimate_exponents(scaled)
    p_values, found = _take_steps(scaled, np.flatnonzero(exponents >= STATIONARY_BELOW).tolist(), signs, level)
    relations = []
    for members, step_p_value in zip(found, p_values, strict=False):
        own, changes = exponents[members], prepare_changes(scaled[:, members])
        weights, margins = estimate_weights(changes, float(own[1:].mean()))
        hurst = float(estimate_exponents(scaled[:, members] @ weights[:, None])[0])
        p_value = run_step(changes, signs).p_value
        is_firm = bool(max(p_value, step_p_value) <= level * FIRM_SHARE and hurst < own.min())
        bounds = np.array([weights, weights - margins, weights + margins]) * (factors[members] / factors[members[0]])
        series = tuple(names[member] for member in members)
        relations.append(Relation(series, bounds[0], bounds[1], bounds[2], hurst, own, p_value, is_firm))
    return tuple(p_values), tuple(relations), exponents


def find_relations(levels: Floats, names: Sequence[str], settings: Settings) -> Cointegration:
    """Test a panel (time × series, in levels) for cointegration, count its relations and name them.

    Raises:
        EstimationError: the data or the settings allow no test. The message says what would.
    """
    draws, seed, level = settings.draws, settings.seed, settings.level
    levels = np.ascontiguousarray(levels, dtype=float)
    thinned = levels[:: max(-(-len(levels) // _MOST_ROWS), 1)]
    with one_blas_thread():
        scaled = rescale(levels)
        check_levels(scaled, names)
        warnings = (*list_doubts(scaled, names), *[DIFFERENCED] * looks_differenced(scaled))
        try:
            with np.errstate(divide="raise", invalid="raise"):
                findings = _test_panel(thinned, names, draw_signs(len(thinned) - 1, draws, seed), level)
        except (np.linalg.LinAlgError, FloatingPointError) as error:
            raise EstimationError(
                "One of the series follows exactly from the calendar, its own past or the other series, "
                "so there is no chance to test against. Leave out series that are computed from others."
            ) from error
    return Cointegration(tuple(names), len(levels), draws, seed, level, *findings, warnings)
