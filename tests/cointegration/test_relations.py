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


@pytest.mark.slow
@pytest.mark.parametrize("name", UNTIED)
def test_panels_that_only_look_tied_raise_few_alarms(name):
    """At a true rate of 5%, more than 5 alarms in 30 have a chance of 0.3%."""
    panels = [UNTIED[name].simulate(np.random.default_rng(n), n, 4).levels for n in range(60, 660, 20)]
    assert sum(find(levels, draws=59).n_relations > 0 for levels in panels) <= 5


@pytest.mark.slow
@pytest.mark.parametrize(("name", "n"), [("pair-ar0.5", 80), ("pair-d0.6", 600), ("triple", 400)])
def test_a_planted_relation_is_named_and_its_weights_are_covered(name, n):
    covered = []
    for seed in range(30):
        sample = TIED[name].simulate(np.random.default_rng(seed), n, 4)
        found, truth = find(sample.levels, draws=59), sample.relations[0]
        if list_members(found) == {frozenset(truth)}:
            relation = found.relations[0]
            weights = np.array([truth[int(series)] for series in relation.series]) / truth[int(relation.series[0])]
            covered.append(np.mean(((relation.weights_low <= weights) & (weights <= relation.weights_high))[1:]))
    assert len(covered) >= 24
    assert np.mean(covered) >= 0.75


@pytest.mark.slow
def test_shared_trends_are_counted():
    panels = [TIED["half-d0.4"].simulate(np.random.default_rng(seed), 800, 12).levels for seed in range(4)]
    assert [find(levels, draws=59).n_relations for levels in panels].count(6) >= 3


@settings(max_examples=5)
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


def test_drifts_and_fixed_seasons_change_nothing_where_they_are_allowed():
    levels, dates = plant_noise((2,), 500, 3).levels, np.arange(500)[:, None]
    moved = levels + dates * [3, -1, 0.2] + dates % 12 * [1, 2, 3]
    ours, theirs = (find(each, trend="ct", seasons=12) for each in (moved, levels))
    assert ours.step_p_values == theirs.step_p_values
    np.testing.assert_allclose(ours.relations[0].weights, theirs.relations[0].weights)


@pytest.mark.parametrize(
    ("offset", "slope", "holds_with", "chosen"), [(0, 0, "n c ct", "c"), (300, 0, "c ct", "c"), (300, 1, "ct", "ct")]
)
def test_a_relation_is_found_only_with_the_terms_that_it_needs(offset, slope, holds_with, chosen):
    walk = make_walks(300, 1, seed=4)[:, 0]
    gap = np.random.default_rng(1).standard_normal(300) + offset + slope * np.arange(300)
    levels = np.column_stack([walk + gap, walk])
    found = {trend: find(levels, trend=trend, draws=99) for trend in ("n", "c", "ct", "auto")}
    assert [trend for trend in found if found[trend].n_relations] == [*holds_with.split(), "auto"]
    assert found["auto"].trend == chosen
    for each in found.values():
        assert all(relation.weights[1] == pytest.approx(-1, abs=0.05) for relation in each.relations)


def test_without_a_constant_the_mean_levels_sharpen_the_weights():
    walk = make_walks(100, 1)[:, 0] + 100
    levels = np.column_stack([2 * walk + np.random.default_rng(1).standard_normal(100), walk])
    through_zero, free = (find(levels, trend=trend, draws=99).relations[0] for trend in ("n", "c"))
    assert through_zero.weights[1] == pytest.approx(-2, abs=0.005)
    assert (
        np.ptp([through_zero.weights_low[1], through_zero.weights_high[1]])
        < np.ptp([free.weights_low[1], free.weights_high[1]]) / 5
    )


def test_the_series_with_weight_one_does_not_depend_on_the_data():
    walk, noise = make_walks(200, 1)[:, 0], np.random.default_rng(1).standard_normal(200)
    for levels in (np.column_stack([walk, walk + noise]), np.column_stack([walk + noise, walk])):
        assert find(levels, draws=99).relations[0].series == ("0", "1")


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_stationary_series_are_no_relation(count):
    rng = np.random.default_rng(count)
    shocks = rng.standard_normal((800, 4)) + 2 * rng.standard_normal((800, 1))
    found = find(np.hstack([autoregress(shocks[:, :count], 0.5), shocks[:, count:].cumsum(axis=0)]))
    assert (found.n_relations, found.stationary) == (0, tuple("0123"[:count]))
    assert "Stationary by themselves" in found.summary()
    assert count < 3 or found.step_p_values == (1,)


def test_exponents_are_those_of_the_memory():
    memory = np.repeat([0, 0.4, 1, 1.4], 10)
    exponents = estimate_exponents(integrate(np.random.default_rng(0).standard_normal((800, 40)), memory), 1)
    np.testing.assert_allclose(exponents.reshape(4, 10).mean(axis=1), [-0.5, -0.1, 0.5, 0.9], atol=0.08)


def test_a_crash_in_the_last_rows_makes_no_series_stationary():
    levels = make_walks(90, 30) + 2 * np.arange(90)[:, None]
    crashed = levels - np.append(np.zeros(88), [9, 60])[:, None]
    np.testing.assert_array_equal(estimate_exponents(crashed, 4), estimate_exponents(levels[:-2], 4))


@pytest.mark.slow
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
