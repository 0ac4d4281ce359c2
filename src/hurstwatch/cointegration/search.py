"""The search for cointegration: are the series tied in the long run, in how many ways, and which ones?"""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.base.inputs import rescale
from hurstwatch.cointegration.changes import prepare_changes
from hurstwatch.cointegration.members import choose_members, find_clearest
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.null import Signs, draw_signs
from hurstwatch.cointegration.step import Step, run_step
from hurstwatch.cointegration.weights import estimate_weights

METHOD_VERSION = 1
"""Raise this whenever the results change: stored results are keyed by it."""

_MOST_ROWS = 2048
"""A longer sample is thinned. What slow waves show depends on the span of the data, hardly on its frequency."""


@dataclass(frozen=True, eq=False)
class Tie:
    """One cointegrating vector.

    Attributes:
        members: its columns, the one with weight 1 first.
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
        stationary: the columns that are stationary by themselves, and took no part.
        exponents: each column's memory, as H = d − 1/2.
        trend: the deterministic terms behind the verdict: "n", "c" or "ct".
    """

    step_p_values: tuple[float, ...]
    ties: tuple[Tie, ...]
    stationary: tuple[int, ...]
    exponents: Floats
    trend: str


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


def search_relations(levels: Floats, trend: str, seasons: int, draws: int, seed: int, level: float) -> Search:
    """Test a complete panel (time × series, in levels) for cointegration, count its relations and name them.

    Raises:
        LinAlgError, FloatingPointError: a series follows exactly from the calendar, its past or the others.
    """
    levels = levels[:: -(-len(levels) // _MOST_ROWS)]
    scaled, signs = rescale(levels), draw_signs(len(levels) - 1, draws, seed)
    factors = np.abs(scaled).max(axis=0) / np.abs(levels).max(axis=0)
    with np.errstate(divide="raise", invalid="raise"):
        exponents = estimate_exponents(scaled, seasons)
        p_values, found = _take_steps(scaled, np.flatnonzero(exponents >= 0).tolist(), signs, level)
        ties = []
        for members in found:
            changes, units = prepare_changes(scaled[:, members]), factors[members] / factors[members[0]]
            weights, margins = estimate_weights(changes, float(exponents[members[1:]].mean()))
            ties.append(Tie(tuple(members), weights * units, margins * units, run_step(changes, signs).p_value, "ct"))
    return Search(tuple(p_values), tuple(ties), tuple(np.flatnonzero(exponents < 0).tolist()), exponents, "ct")
