import numpy as np
import pytest
from scipy.signal import lfilter

from hurstwatch.cointegration.preparation import prepare
from hurstwatch.cointegration.relation import measure_relation
from hurstwatch.cointegration.settings import Settings
from hurstwatch.cointegration.standing import UNDATED
from hurstwatch.cointegration.words import describe_kind
from hurstwatch.simulation.scenarios import integrate


def measure(gap, rng, trend="c"):
    walk = np.cumsum(rng.standard_normal(len(gap)).cumsum() / 5 + rng.standard_normal(len(gap)))
    levels, weights = np.column_stack([walk + gap, walk]), np.array([1.0, -1.0])
    return measure_relation(
        prepare(levels, "ab", Settings(), UNDATED), [0, 1], "ab", weights, 0 * weights, trend, 0.002, 0.002
    )


@pytest.mark.parametrize(
    ("root", "d", "n", "kind"),
    [
        (0.5, 0, 60, "stationary"),
        (0.85, 0, 200, "stationary"),
        (0.95, 0, 800, "stationary"),
        (0, 0.3, 400, "stationary"),
        (0, 0.7, 800, "slow"),
        (0, 1, 800, "wandering"),
    ],
)
def test_a_gap_is_mostly_called_what_it_is(root, d, n, kind):
    rng = np.random.default_rng(0)
    gaps = lfilter([1], [1, -root], integrate(rng.standard_normal((n, 25)), np.full(25, d)), axis=0)
    relations = [measure(gap, rng) for gap in gaps.T]
    assert [relation.kind for relation in relations].count(kind) >= 18
    assert not any(relation.is_firm for relation in relations if relation.kind == "wandering")


def test_a_trend_in_the_gap_does_not_hide_its_error_correction():
    rng = np.random.default_rng(0)
    relation = measure(lfilter([1], [1, -0.95], rng.standard_normal(800)) + np.arange(800), rng, "ct")
    assert (relation.kind, relation.is_firm, relation.d > 0.5) == ("stationary", True, True)
    assert "error correction" in relation.describe_gap()
    assert "error correction" in describe_kind(relation.kind, relation.d)
    assert describe_kind("stationary", 0.3) == "stationary gap, d = 0.30"
