"""Each part of the method, on the kind of panel that it is there for. Switch the part off, and its case fails."""

from functools import partial

import numpy as np
import pytest

from hurstwatch.cointegration.bootstrap import draw_signs, rank_scores
from hurstwatch.cointegration.changes import prepare_changes
from hurstwatch.cointegration.low_frequency import run_low_frequency_test
from hurstwatch.cointegration.members import choose_members
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.residual import run_residual_test
from hurstwatch.cointegration.search import METHOD_VERSION, search_relations
from hurstwatch.cointegration.stated import assess_stated
from hurstwatch.cointegration.weights import choose_vector
from hurstwatch.simulation.scenarios import TIED, UNTIED, autoregress, integrate

DRAWS = 39


def simulate(name):
    return lambda rng, n, p: (UNTIED | TIED)[name].simulate(rng, n, p).levels


def tie(rng, n, p, error=lambda shocks: shocks, members=2, pairs=1, shared=0.0, trend=0.0, turbulence=1.0):
    """Walks, of which each of the first `pairs` is replaced by the sum of later ones and an error."""
    shocks = rng.standard_normal((n, p)) * np.where(np.arange(n) < n / 6, turbulence, 1)[:, None]
    levels = shocks.cumsum(axis=0)
    for first in range(pairs):
        partners = slice(pairs + first, pairs + first + members - 1)
        own = error(shocks[:, [first]] + shared * shocks[:, partners])[:, 0]
        levels[:, first] = levels[:, partners].sum(axis=1) + own + trend * np.arange(n)
    return levels


def tie_ar(root, **options):
    return partial(tie, error=partial(autoregress, roots=root), **options)


def tie_fractionally(memory, **options):
    return partial(tie, error=partial(integrate, memory=memory), **options)


def tie_smoothly(rng, n, p):
    return tie(rng, n, p, lambda shocks: autoregress(autoregress(shocks, 0.8), 0.8) / 3)


def tie_beside_twins(rng, n, p):
    """A tied pair, and an untied one that shares nearly all its shocks."""
    levels = tie_ar(0.6)(rng, n, p)
    levels[:, 3] = levels[:, 2] + 0.1 * levels[:, 3]
    return levels


def lead(rng, n, p, dates, own=0.5):
    """The second series repeats the first's shocks later, and has shocks of its own, so that the two drift apart."""
    shocks = rng.standard_normal((n + dates, p))
    shocks[dates:, 1] = shocks[:-dates, 0] + own * shocks[dates:, 1]
    return shocks[dates:].cumsum(axis=0)


def echo(rng, n, p):
    """As `lead`, but each shock comes back spread over nine dates."""
    shocks, shape = rng.standard_normal((n + 40, p)), np.hanning(11)[1:-1]
    shocks[:, 1] += np.convolve(shocks[:, 0], [0, 0, 0, *shape / shape.sum()])[: n + 40]
    return shocks[40:].cumsum(axis=0)


def revert(rng, n, p, roots, shared=1):
    return autoregress(rng.standard_normal((n, p)) + shared * rng.standard_normal((n, 1)), roots)


def add_noise(rng, n, p, size):
    return (rng.standard_normal((n, p)) + rng.standard_normal((n, 1))).cumsum(axis=0) + rng.normal(0, size, (n, p))


def break_trends(rng, n, p):
    return (rng.standard_normal((n, p)) + 0.8 * (np.arange(n)[:, None] > rng.uniform(0.2, 0.8, p) * n)).cumsum(axis=0)


def run(test, levels, seed):
    return test(prepare_changes(levels, 1), draw_signs(len(levels) - 1, DRAWS, seed), "auto")


def slow_rejects(levels, seed):
    return rank_scores(run(run_low_frequency_test, levels, seed).scores)[0] <= 0.05


def residual_rejects(levels, seed):
    return rank_scores(run(run_residual_test, levels, seed).scores)[0] <= 0.05


def names_first(count):
    return lambda levels, seed: sorted(choose_members(run(run_low_frequency_test, levels, seed))) == [*range(count)]


def finds(*sizes):
    def judge(levels, seed):
        return tuple(len(tie.members) for tie in search_relations(levels, "auto", 1, DRAWS, seed, 0.05).ties) == sizes

    return judge


def counts(count):
    return lambda levels, seed: len(search_relations(levels, "auto", 1, DRAWS, seed, 0.05).ties) == count


def covers(levels, seed):
    vector, _ = choose_vector(prepare_changes(levels, 1), "auto", estimate_exponents(levels, 1))
    weights, margins = vector.normalise()
    return abs(weights[1] + 1) <= margins[1]


def is_sharp(levels, seed):
    vector, _ = choose_vector(prepare_changes(levels, 1), "auto", estimate_exponents(levels, 1))
    return vector.normalise()[1][1] < 0.6


def comes_back(levels, seed):
    return assess_stated(levels, np.array([1.0, -1.0]), "auto", 1, 199, seed).p_value <= 0.05


def is_stationary(levels, seed):
    return estimate_exponents(levels, 1)[0] < 0


def calm_down(rng, n, p):
    """Series with d = 0.7 whose shocks fall to a tenth of their size."""
    return integrate(rng.standard_normal((n, p)) * np.where(np.arange(n) < n / 8, 10, 1)[:, None], 0.7)


def freeze(rng, n, p):
    """White noise that all but stops half-way, as a spread does when rates are at zero."""
    shocks, is_calm = rng.standard_normal((n, p)), np.arange(n)[:, None] > n / 2
    return shocks * ~is_calm + (0.05 * shocks * is_calm).cumsum(axis=0)


def remember(rng, n, p, memory):
    return integrate(rng.standard_normal((n, p)) + 2 * rng.standard_normal((n, 1)), memory)


# part: (what is counted, panel, n, p, runs, the fewest and the most that may be counted)
CASES = {
    "volatility weights": (residual_rejects, tie_ar(0.8, turbulence=10), 200, 2, 40, 30, 40),
    "least era": (residual_rejects, tie_ar(0.5), 40, 2, 100, 60, 100),
    "VAR": (slow_rejects, partial(lead, dates=1), 40, 2, 60, 0, 5),
    "own past": (slow_rejects, partial(add_noise, size=3), 400, 4, 40, 0, 7),
    "cross lags": (slow_rejects, partial(lead, dates=6), 800, 2, 30, 0, 4),
    "lags around": (slow_rejects, echo, 1500, 2, 60, 0, 21),
    "discount of own power": (slow_rejects, simulate("one-stationary"), 400, 3, 30, 0, 4),
    "pair score": (slow_rejects, tie_fractionally(0.6), 800, 25, 20, 11, 20),
    "group score": (slow_rejects, tie_fractionally(0.3, members=5), 400, 10, 20, 18, 20),
    "backward elimination": (names_first(8), partial(tie, members=8), 400, 10, 10, 9, 10),
    "price of a member": (names_first(2), tie_fractionally(0.4), 400, 10, 10, 9, 10),
    "lags": (residual_rejects, tie_smoothly, 200, 2, 30, 7, 30),
    "own share": (residual_rejects, tie_ar(0.7, trend=0.2), 80, 2, 100, 21, 100),
    "margin": (residual_rejects, partial(revert, roots=0.9, shared=4), 800, 2, 20, 0, 8),
    "fewest lags": (residual_rejects, partial(remember, memory=0.85), 1500, 4, 30, 0, 6),
    "bend": (slow_rejects, break_trends, 400, 6, 120, 0, 4),
    "odds against a bend": (slow_rejects, tie_fractionally(0.6), 200, 2, 60, 24, 60),
    "corner of a short sample": (slow_rejects, tie_fractionally(0.4), 80, 4, 60, 8, 60),
    "looseness": (residual_rejects, partial(revert, roots=0.85), 200, 4, 40, 0, 10),
    "noise": (residual_rejects, partial(add_noise, size=2), 100, 4, 30, 0, 3),
    "leads": (residual_rejects, partial(lead, dates=2), 200, 2, 30, 0, 4),
    "no shared shocks": (residual_rejects, partial(lead, dates=37, own=0.0), 800, 6, 40, 0, 2),
    "pair priors": (residual_rejects, tie_ar(0.7), 100, 16, 40, 23, 40),
    "cap on pair priors": (residual_rejects, tie_beside_twins, 100, 4, 30, 22, 30),
    "group prior": (residual_rejects, tie_ar(0.7), 80, 3, 100, 66, 100),
    "trend prior": (residual_rejects, tie_ar(0.7), 70, 2, 150, 95, 150),
    "group": (residual_rejects, tie_ar(0.5, members=3), 100, 3, 20, 16, 20),
    "trend": (residual_rejects, tie_ar(0.5, trend=0.5), 100, 2, 20, 15, 20),
    "pruning": (finds(3), tie_ar(0.6, members=3), 120, 4, 20, 11, 20),
    "short-run terms": (covers, tie_ar(0.8, shared=2), 200, 2, 40, 32, 40),
    "kinds of error": (covers, tie_fractionally(0.5), 200, 2, 40, 32, 40),
    "shrinkage": (is_sharp, tie_ar(0.8), 60, 2, 40, 24, 40),
    "spread between kinds": (covers, tie_ar(0.8, shared=2), 100, 2, 100, 85, 100),
    "trend in the weights": (covers, tie_ar(0.5, trend=0.3), 200, 2, 40, 30, 40),
    "stated against its series": (comes_back, tie_ar(0.6), 60, 2, 20, 14, 20),
    "stated gap alone": (comes_back, partial(revert, roots=0.5), 200, 2, 10, 5, 10),
    "stated draws without drift": (comes_back, simulate("trend-breaks"), 800, 2, 40, 0, 4),
    "stated caution": (comes_back, partial(add_noise, size=2), 200, 2, 400, 0, 11),
    "floor of the calming": (is_stationary, freeze, 400, 1, 40, 15, 40),
    "calming": (is_stationary, calm_down, 200, 1, 100, 0, 20),
}


def count(judge, make, n, p, runs):
    return sum(judge(make(np.random.default_rng(seed), n, p), seed) for seed in range(runs))


@pytest.mark.slow
@pytest.mark.parametrize("part", CASES)
def test_a_part_does_its_job(part):
    *case, fewest, most = CASES[part]
    assert fewest <= count(*case) <= most


def test_a_pair_is_named_although_backward_elimination_loses_its_partner():
    assert names_first(2)(tie_fractionally(0.6)(np.random.default_rng(20), 300, 30), 0)


def test_a_later_step_asks_more_of_the_residual_based_test():
    rng = np.random.default_rng(2)
    plain, faint = tie(rng, 200, 2) @ [[1, 0], [20, 1]], tie_ar(0.85)(rng, 200, 2)
    first = search_relations(np.column_stack([plain[:, 1], faint]), "auto", 1, 499, 0, 0.05).step_p_values[0]
    second = search_relations(np.column_stack([plain, faint]), "auto", 1, 499, 0, 0.05).step_p_values[1]
    assert second > 1.8 * first


@pytest.mark.slow
def test_a_further_relation_must_not_hang_on_which_series_were_taken_out(monkeypatch):
    levels = simulate("half-d0.4")(np.random.default_rng(36), 800, 12)
    assert counts(6)(levels, 0)
    monkeypatch.setattr("hurstwatch.cointegration.search.find_clearest", lambda gram, start: start)
    assert counts(7)(levels, 0)


def test_wrong_weights_are_rejected_and_those_of_untied_series_are_not_judged():
    rng = np.random.default_rng(0)
    tied, untied = tie_ar(0.5)(rng, 200, 2), rng.standard_normal((200, 2)).cumsum(axis=0)
    right, wrong, none = (
        assess_stated(levels, np.array([2.0, slope]), "auto", 1, 199, 0)
        for levels, slope in ((tied, -2), (tied, -1.4), (untied, -2))
    )
    assert wrong.weights_p_value < 0.01 < 0.1 < right.weights_p_value
    assert none.weights_p_value is None
    assert right.estimated == pytest.approx([2, -2], abs=2 * right.margins[1])


@pytest.mark.parametrize(("root", "is_found"), [(0.5, True), (1, False)])
def test_a_stated_relation_may_be_a_single_series(root, is_found):
    stated = assess_stated(revert(np.random.default_rng(0), 200, 1, root), np.ones(1), "auto", 1, 199, 0)
    assert (stated.p_value <= 0.05, stated.weights_p_value) == (is_found, None)


def test_these_are_the_results_of_version_2():
    """If they change, raise METHOD_VERSION: stored results are keyed by it."""
    rng = np.random.default_rng(1)
    levels = np.column_stack([tie_ar(0.8)(rng, 160, 2), tie_fractionally(0.3, members=3)(rng, 160, 4)])
    search = search_relations(levels, "auto", 4, 499, 0, 0.05)
    stated = assess_stated(levels[:, :2], np.array([1.0, -0.9]), "auto", 4, 499, 0)
    assert (METHOD_VERSION, search.step_p_values, stated.p_value) == (2, (0.002, 0.022, 0.984), 0.002)
    assert [(tie.members, tie.p_value) for tie in search.ties] == [((0, 1), 0.002), ((2, 3, 4), 0.014)]
    assert search.exponents.tolist() == [0.24, 0.37, 0.52, 0.48, 0.56, 0.33]
    np.testing.assert_allclose(search.ties[1].weights, [1, -1.022782, -1.007353], rtol=1e-5)
    np.testing.assert_allclose(search.ties[1].margins, [0, 0.149479, 0.101128], rtol=1e-5)
    assert stated.weights_p_value == pytest.approx(2.247e-6, rel=1e-3)
