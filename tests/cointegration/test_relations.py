import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hurstwatch.base.errors import EstimationError
from hurstwatch.cointegration.memory import estimate_exponents
from hurstwatch.cointegration.relations import find_relations
from hurstwatch.cointegration.settings import Settings
from hurstwatch.simulation.scenarios import TIED, UNTIED, autoregress, integrate, plant


def find(levels, **options):
    return find_relations(levels, [str(column) for column in range(levels.shape[1])], Settings(**options))


def make_walks(n, p, seed=0):
    return np.random.default_rng(seed).standard_normal((n, p)).cumsum(axis=0)


def plant_noise(sizes, n, p, seed=0):
    return plant(sizes, lambda shocks: shocks, np.random.default_rng(seed), n, p)


def list_members(found):
    return {frozenset(map(int, relation.series)) for relation in found.relations}


@pytest.mark.parametrize("name", UNTIED)
def test_panels_that_only_look_tied_raise_few_alarms(name):
    """At a true rate of 5%, more than 5 alarms in 30 have a chance of 0.3%."""
    panels = [UNTIED[name].simulate(np.random.default_rng(seed), 800, 5).levels for seed in range(30)]
    assert sum(find(levels, draws=59).n_relations > 0 for levels in panels) <= 5


@pytest.mark.parametrize("name", ["pair-ar0.9", "pair-d0.6", "triple"])
def test_a_planted_relation_is_named_and_its_weights_are_covered(name):
    covered = []
    for seed in range(30):
        sample = TIED[name].simulate(np.random.default_rng(seed), 800, 4)
        found, truth = find(sample.levels, draws=59), sample.relations[0]
        if list_members(found) == {frozenset(truth)}:
            relation = found.relations[0]
            weights = np.array([truth[int(series)] for series in relation.series]) / truth[int(relation.series[0])]
            covered.append(np.mean(((relation.weights_low <= weights) & (weights <= relation.weights_high))[1:]))
    assert len(covered) >= 24
    assert np.mean(covered) >= 0.75


def test_shared_trends_are_counted():
    panels = [TIED["half-d0.4"].simulate(np.random.default_rng(seed), 800, 12).levels for seed in range(8)]
    assert [find(levels, draws=59).n_relations for levels in panels].count(6) >= 6


@settings(max_examples=15)
@given(
    seed=st.integers(0, 1000),
    order=st.permutations(range(6)),
    powers=st.lists(st.integers(-150, 150), min_size=6, max_size=6),
    signs=st.lists(st.sampled_from([-1.7, 1]), min_size=6, max_size=6),
)
def test_order_units_and_signs_change_nothing(seed, order, powers, signs):
    levels, units = plant_noise((2, 3), 400, 6, seed).levels, np.array(signs) * 10.0 ** np.array(powers)
    plain = find(levels, draws=99)
    changed = find_relations(((levels + 50) * units)[:, order], [str(column) for column in order], Settings(99))
    assert changed.step_p_values == plain.step_p_values
    assert changed.exponents.tolist() == plain.exponents[order].tolist()
    for ours, theirs in zip(plain.relations, changed.relations, strict=True):
        assert (theirs.series, theirs.hurst, theirs.p_value) == (ours.series, ours.hurst, ours.p_value)
        own_units = units[list(map(int, ours.series))]
        np.testing.assert_allclose(theirs.weights * own_units / own_units[0], ours.weights, rtol=1e-6)


@given(seed=st.integers(0, 1000), level=st.sampled_from([0.02, 0.05, 0.3]), n=st.integers(40, 300))
def test_the_count_follows_from_the_steps(seed, level, n):
    found = find(plant_noise((2,), n, 4, seed).levels, draws=99, level=level)
    assert (found.n_relations == 0) == (found.p_value > level)
    assert found.n_relations == sum(p_value <= level for p_value in found.step_p_values)
    assert len({relation.name for relation in found.relations}) == found.n_relations


def test_the_seed_decides_the_draws():
    walks = make_walks(300, 3)
    assert find(walks, seed=1).to_dict() == find(walks, seed=1).to_dict()
    assert len({find(walks, seed=seed).p_value for seed in range(4)}) > 1


def test_drifts_and_fixed_seasons_change_nothing():
    levels, dates = plant_noise((2,), 500, 3).levels, np.arange(500)[:, None]
    assert find(levels + dates * [3, -1, 0.2] + dates % 12 * [1, 2, 3]).step_p_values == find(levels).step_p_values


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_stationary_series_are_no_relation(count):
    rng = np.random.default_rng(count)
    shocks = rng.standard_normal((800, 4)) + 2 * rng.standard_normal((800, 1))
    found = find(np.hstack([autoregress(shocks[:, :count], 0.5), shocks[:, count:].cumsum(axis=0)]))
    assert (found.n_relations, found.stationary) == (0, tuple("0123"[:count]))
    assert "Stationary by themselves" in found.summary()


def test_a_leading_indicator_is_no_relation():
    """The second series' shocks are correlated with the first's of six months before, but the two drift apart."""
    alarms = 0
    for seed in range(20):
        shocks = np.random.default_rng(seed).standard_normal((806, 2))
        changes = np.column_stack([shocks[6:, 0], shocks[:-6, 0] + 0.5 * shocks[6:, 1]])
        alarms += find(changes.cumsum(axis=0), draws=59).n_relations
    assert alarms <= 4


def test_exponents_are_those_of_the_memory():
    memory = np.repeat([0, 0.4, 1, 1.4], 10)
    exponents = estimate_exponents(integrate(np.random.default_rng(0).standard_normal((800, 40)), memory))
    np.testing.assert_allclose(exponents.reshape(4, 10).mean(axis=1), [-0.5, -0.1, 0.5, 0.9], atol=0.08)


@pytest.mark.parametrize(("n", "p", "draws"), [(800, 100, 39), (60_000, 5, 99), (300, 3, 2500)])
def test_wide_panels_long_ones_and_many_draws(n, p, draws):
    sample = plant_noise((2,), n, p)
    found = find(sample.levels, draws=draws)
    assert list_members(found) == {frozenset(sample.relations[0])}
    assert (found.p_value, found.n_observations) == (1 / (draws + 1), n)


WALKS, DATES = make_walks(200, 2), np.arange(200.0)


@pytest.mark.parametrize(
    ("third", "message"),
    [
        (DATES * 0, "Constant, or a straight line: 2"),
        (np.where(DATES == 9, np.nan, DATES**2), "Missing or infinite values in 2"),
        (DATES % 12, "follows exactly from the calendar"),
    ],
)
def test_a_series_that_cannot_be_judged_is_refused(third, message):
    with pytest.raises(EstimationError, match=message):
        find(np.column_stack([WALKS, third]))


@pytest.mark.parametrize(
    ("levels", "options", "message"),
    [
        (WALKS[:39], {}, "Use at least 40"),
        (make_walks(100, 50), {}, "at least 130, or at most 35 series"),
        (WALKS[:, :1], {}, "2 to 250 series"),
        (WALKS, {"draws": 10**9}, "limit of 9,999"),
        (WALKS, {"draws": 9}, "can never reject"),
        (WALKS, {"level": 5}, "such as 0.05"),
    ],
)
def test_sizes_and_settings_are_refused_with_a_remedy(levels, options, message):
    with pytest.raises(EstimationError, match=message):
        find(levels, **options)


def test_two_series_may_not_share_a_name():
    with pytest.raises(EstimationError, match="named a"):
        find_relations(WALKS, ["a", "a"], Settings())
