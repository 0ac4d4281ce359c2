"""The test of cointegration: are the series tied in the long run, in how many ways, and which ones?"""

from collections.abc import Sequence

import numpy as np

from hurstwatch.cointegration.changes import prepare_changes
from hurstwatch.cointegration.limits import check_levels, check_settings
from hurstwatch.cointegration.members import choose_members
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.null import Signs, draw_signs
from hurstwatch.cointegration.result import FIRM_SHARE, Cointegration, Relation
from hurstwatch.cointegration.step import run_step
from hurstwatch.cointegration.weights import estimate_weights
from hurstwatch.wrmsm.doubts import list_doubts
from hurstwatch.wrmsm.estimator import one_blas_thread
from hurstwatch.wrmsm.inputs import DIFFERENCED, EstimationError, Floats, looks_differenced

METHOD_VERSION = 1
"""Raise this whenever the results change: stored results are keyed by it."""

_MOST_ROWS = 2048
"""A longer sample is thinned. What slow waves show depends on the span of the data, hardly on its frequency."""


def _take_steps(levels: Floats, signs: Signs, level: float) -> tuple[list[float], list[list[int]]]:
    """Test, name the relation found, take its leading series out, and test the rest, until nothing is found."""
    remaining = list(range(levels.shape[1]))
    p_values, found = [], []
    while len(remaining) > 1:
        step = run_step(prepare_changes(levels[:, remaining]), signs)
        p_values.append(step.p_value)
        if step.p_value > level:
            break
        found.append([remaining[place] for place in choose_members(step)])
        remaining.remove(found[-1][0])
    return p_values, found


def _describe_relation(
    levels: Floats, names: tuple[str, ...], exponents: Floats, signs: Signs, step_p_value: float, level: float
) -> Relation:
    """Weigh and test a relation on its own series alone."""
    changes = prepare_changes(levels)
    weights, margins = estimate_weights(changes, float(exponents[1:].mean()))
    hurst = float(estimate_exponents(levels @ weights[:, None])[0])
    p_value = run_step(changes, signs).p_value
    is_firm = max(p_value, step_p_value) <= level * FIRM_SHARE and hurst < exponents.min()
    return Relation(names, weights, weights - margins, weights + margins, hurst, exponents, p_value, bool(is_firm))


def find_relations(
    levels: Floats, names: Sequence[str], draws: int = 499, seed: int = 0, level: float = 0.05
) -> Cointegration:
    """Test a panel (time × series, in levels) for cointegration, count its relations and name them.

    Raises:
        EstimationError: the data or the settings allow no test. The message says what would.
    """
    check_settings(draws, seed, level)
    levels = np.ascontiguousarray(levels, dtype=float)
    with one_blas_thread():
        check_levels(levels, names)
        warnings = list_doubts(levels, names) + [DIFFERENCED] * looks_differenced(levels)
        thinned = levels[:: -(-len(levels) // _MOST_ROWS)]
        signs = draw_signs(len(thinned) - 1, draws, seed)
        try:
            with np.errstate(divide="raise", invalid="raise"):
                exponents = estimate_exponents(thinned)
                p_values, found = _take_steps(thinned, signs, level)
                relations = tuple(
                    _describe_relation(
                        thinned[:, members], tuple(names[i] for i in members), exponents[members], signs, p_value, level
                    )
                    for members, p_value in zip(found, p_values, strict=False)
                )
        except (np.linalg.LinAlgError, FloatingPointError) as error:
            raise EstimationError(
                "One of the series follows exactly from the calendar, its own past or the other series, "
                "so there is no chance to test against. Leave out series that are computed from others."
            ) from error
    return Cointegration(
        tuple(names), len(levels), draws, seed, level, tuple(p_values), relations, exponents, tuple(warnings)
    )
