"""One step of the search: does this set of series hold any relation at all? Two tests share one set of draws."""

from dataclasses import dataclass

import numpy as np

from hurstwatch.base.arrays import Floats
from hurstwatch.cointegration.bootstrap import Signs, join_tests
from hurstwatch.cointegration.changes import Changes
from hurstwatch.cointegration.low_frequency import run_low_frequency_test
from hurstwatch.cointegration.members import choose_members, prune_members
from hurstwatch.cointegration.residual import run_residual_test

_RESIDUAL_SHARE = 2 / 3
"""The residual-based test's share of the level. The low-frequency test has the rest."""


@dataclass(frozen=True, eq=False)
class Step:
    """A test's outcome, and the likeliest relation.

    Attributes:
        members: its series, the best explained first. Without that one, the rest still carry every trend clearly.
        trend: the deterministic terms asked for. If left open, "ct" when the test was clearest with a trend.
        gram: the Gram matrix of the data's low-frequency transforms.
    """

    p_value: float
    members: list[int]
    trend: str
    gram: Floats


def run_step(changes: Changes, signs: Signs, trend: str, residual_share: float = _RESIDUAL_SHARE) -> Step:
    """Join the low-frequency and the residual-based test. The one that rejects more clearly names the relation."""
    slow, residual = run_low_frequency_test(changes, signs, trend), run_residual_test(changes, signs, trend)
    p_value, clearest = join_tests([slow.scores, residual.scores], [1 - residual_share, residual_share])
    if clearest == 0:
        members, used = choose_members(slow), trend.replace("auto", "c")
    else:
        members, used = prune_members(changes, residual.members, residual.trend), residual.trend
    explained = np.linalg.inv(slow.observed).diagonal()
    return Step(p_value, sorted(members, key=lambda member: -explained[member]), used, slow.observed)
