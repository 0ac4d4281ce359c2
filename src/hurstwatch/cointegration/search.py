"""The search for cointegration: are the series tied in the long run, in how many ways, and which ones?"""

from dataclasses import dataclass, replace

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.bootstrap import Signs, draw_signs
from hurstwatch.cointegration.changes import prepare_changes
from hurstwatch.cointegration.members import find_clearest
from hurstwatch.cointegration.memory import estimate_error, estimate_exponents
from hurstwatch.cointegration.step import Step, run_step
from hurstwatch.cointegration.weights import choose_vector

METHOD_VERSION = 2
"""Raise this whenever the results change: stored results are keyed by it."""

_LATER_SHARE = 0.25
"""The residual-based test's share of the level after the first step, so that the count is seldom too high."""


@dataclass(frozen=True, eq=False)
class Tie:
    """One cointegrating vector.

    Attributes:
        members: its columns in their order. The first has weight 1, so that no new data can change which one does.
        weights, margins: in the series' own units, with the half-widths of their 90% intervals.
        p_value: of the test on these series alone.
        trend: the deterministic terms that the weights were estimated with: "n", "c" or "ct".
    """

    members: tuple[int, ...]
    weights: Floats
    margins: Floats
    p_value: float
    trend: str


@dataclass(frozen=True, eq=False)
class Search:
    """What the search found.

    Attributes:
        step_p_values: for rank 0, for rank at most 1, and so on, up to the first that is not rejected.
        ties: one for each step that rejects.
        stationary: the columns that are stationary by themselves, and in no relation.
        exponents: each column's memory, as H = d − 1/2.
        trend: the deterministic terms behind the verdict: "n", "c" or "ct".
    """

    step_p_values: tuple[float, ...]
    ties: tuple[Tie, ...]
    stationary: tuple[int, ...]
    exponents: Floats
    trend: str


def _take_steps(
    levels: Floats, trend: str, seasons: int, signs: Signs, level: float
) -> tuple[list[Step], list[list[int]]]:
    """Test, name the relation found, take one of its series out, and test the rest, until nothing is found.

    A further relation must not hang on which series were taken out. So a later step has to reject twice: on the
    rest, and on as many series chosen to carry the trends most clearly. Its p-value is the larger one.
    """

    def test(columns: list[int]) -> Step:
        return run_step(prepare_changes(levels[:, columns], seasons), signs, trend, _LATER_SHARE)

    remaining = list(range(levels.shape[1]))
    first = run_step(prepare_changes(levels, seasons), signs, trend)
    steps, found = [first], []
    while steps[-1].p_value <= level:
        members = [remaining[place] for place in steps[-1].members]
        found.append(sorted(members))
        remaining.remove(members[0])
        if len(remaining) < 2:
            break
        step = test(remaining)
        if step.p_value <= level and (clearest := find_clearest(first.gram, remaining)) != remaining:
            step = replace(step, p_value=max(step.p_value, test(clearest).p_value))
        steps.append(step)
    return steps, found


def search_relations(levels: Floats, trend: str, seasons: int, draws: int, seed: int, level: float) -> Search:
    """Test a complete panel (time × series, in levels) for cointegration, count its relations and name them.

    Args:
        trend: the deterministic terms of a relation: "n", "c", "ct", or "auto" to try the last two.
        seasons: how many seasonal dummies to fit. 1 for none.

    Raises:
        LinAlgError: a series follows exactly from the calendar, its past or the others.
    """
    signs, exponents = draw_signs(len(levels) - 1, draws, seed), estimate_exponents(levels, seasons)
    tested = np.flatnonzero(exponents >= -2 * estimate_error(len(levels)))  # all but the plainly stationary
    steps, found = _take_steps(levels[:, tested], trend, seasons, signs, level) if len(tested) > 1 else ([], [])
    ties = []
    for members in (tested[places] for places in found):
        changes = prepare_changes(levels[:, members], seasons)
        alone = steps[0] if len(members) == len(tested) else run_step(changes, signs, trend)
        vector, used = choose_vector(changes, trend, exponents[members])
        ties.append(Tie(tuple(members.tolist()), *vector.normalise(), alone.p_value, used))
    related = {member for tie in ties for member in tie.members}
    stationary = tuple(column for column in np.flatnonzero(exponents < 0).tolist() if column not in related)
    needs_trend = (steps and steps[0].trend == "ct") or (ties and ties[0].trend == "ct")
    used = "ct" if needs_trend else trend.replace("auto", "c")
    return Search(tuple(step.p_value for step in steps) or (1.0,), tuple(ties), stationary, exponents, used)
