import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from hurstwatch.cointegration.identities import find_identities
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.settings import Settings


def make_frame(seed=0, n=400):
    return pd.DataFrame(np.random.default_rng(seed).standard_normal((n, 4)).cumsum(axis=0), columns=list("abcd"))


def list_identities(frame):
    found = find_identities(frame.to_numpy(), list(frame), np.ones(frame.shape[1]))
    return [(set(identity.series), identity.is_exact) for identity in found]


def find(frame):
    return find_relations(frame.to_numpy(), list(frame), Settings(99))


def test_an_exact_identity_is_named_and_the_rest_is_tested_in_any_order():
    frame = make_frame().eval("total = a + 2 * b")
    frame["tied"] = frame.c + np.random.default_rng(1).standard_normal(400)
    found, backwards = find(frame), find(frame.iloc[:, ::-1])
    assert [identity.formula for identity in found.identities] == ["total − a − 2 × b"]
    assert [relation.name for relation in found.relations] == ["c ~ tied"]
    assert "An exact identity, and no finding: total − a − 2 × b does not move. total is set aside." in found.summary()
    assert (backwards.identities, backwards.step_p_values) == (found.identities, found.step_p_values)
    assert backwards.d == found.d


def test_two_copies_leave_nothing_to_test():
    found = find(make_frame()[["a"]].eval("b = 3 * a + 1"))
    assert (found.p_value, found.n_relations, found.identities[0].set_aside) == (1, 0, "b")


@pytest.mark.parametrize("seed", range(5))
def test_a_ratio_of_rounded_figures_is_a_near_identity_in_logs(seed):
    """The rate has one decimal, so the identity misses by a tenth of a month's change. One value is interpolated."""
    walks = make_frame(seed)
    force, jobless, openings = 1e5 * np.exp(walks.a / 300), 6e3 * np.exp(walks.b / 40), 4e3 * np.exp(walks.c / 25)
    published = {"force": force.round(), "rate": (100 * jobless / force).round(1), "openings": openings.round()}
    frame = np.log(pd.DataFrame(published | {"ratio": openings / jobless, "other": np.exp(walks.d)}))
    frame.loc[200, "rate"] = frame.rate[[199, 201]].mean() + 1e-3
    assert list_identities(frame) == [({"force", "rate", "openings", "ratio"}, False)]


def test_of_two_identities_that_share_a_series_both_are_named():
    frame = make_frame().eval("total = a + b").eval("z = total - 2 * c")
    frame += np.random.default_rng(1).standard_normal(frame.shape) * [3e-3, 0, 0, 0, 0, 1e-3]
    assert list_identities(frame) == [({"z", "total", "c"}, False), ({"total", "a", "b"}, False)]


@pytest.mark.parametrize("units", [1, -1.7])
def test_a_peg_is_a_near_identity(units):
    frame = 1.4 * np.exp(make_frame() / 250)
    frame["pegged"] = frame.a / 3 * (1 + 0.002 * np.exp(-(((np.arange(400) - 300) / 12) ** 2)))
    assert list_identities(frame.round(4) * units) == [({"a", "pegged"}, False)]


def test_a_peg_with_a_life_of_its_own_gets_a_warning():
    frame = make_frame()
    found = find(frame[["a", "b"]].assign(pegged=frame.a + 0.03 * frame.d))
    assert (found.identities, found.n_relations) == ((), 0)
    assert "a and pegged are all but the same series" in found.summary()


@pytest.mark.parametrize(("noise", "root"), [(0.01, 0), (0.05, 0), (0.1, 0.8), (0.3, 0)])
@pytest.mark.parametrize("decimals", [3, 12])
def test_a_tight_pair_with_noise_of_its_own_is_a_finding(noise, root, decimals):
    frame = make_frame()
    frame["b"] = frame.a + noise * lfilter([1], [1, -root], np.random.default_rng(1).standard_normal(400))
    found = find(frame.round(decimals))
    assert ([relation.name for relation in found.relations], found.warnings) == (["a ~ b"], ())
