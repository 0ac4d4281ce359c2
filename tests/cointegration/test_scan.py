"""Each part of the map's test, on panels that fool a test without it."""

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from hurstwatch.cointegration.mapping import MapSettings, map_pairs
from hurstwatch.cointegration.scan import compute_p_values, compute_q_values, weigh_pairs
from hurstwatch.cointegration.spectra import Band
from hurstwatch.simulation.pair_designs import PairDesign, find_own, roll_apart, run_pair_design, simulate_design
from hurstwatch.simulation.scenarios import autoregress, integrate


def list_p_values(levels):
    return map_pairs(levels, list(map(str, range(levels.shape[1]))), MapSettings(1e-9)).tested.p_value.to_numpy()


def list_priors(levels):
    """By pair of columns."""
    tested = map_pairs(levels, [f"{column:02}" for column in range(levels.shape[1])], MapSettings(1e-9)).tested
    return {(int(row.series_1), int(row.series_2)): row.prior for row in tested.itertuples()}


def compare(first, second):
    """Of levels, date × pair."""
    changes = np.diff([first.T, second.T])
    band = Band(changes.shape[2])
    return band.compare(*band.transform(changes, np.ones(changes.shape[1:])))


def test_the_ratios_tell_a_tie_from_shared_shocks():
    rng = np.random.default_rng(0)
    walks, others = rng.standard_normal((2, 600, 40)).cumsum(axis=1)
    tied = compare(walks, 2 * walks + autoregress(rng.standard_normal((600, 40)), 0.8))
    alike = compare(walks, 2 * walks + others)
    assert np.median(tied.weights) == pytest.approx(-0.5, abs=0.01)
    assert min(np.median(tied.correlated), np.median(tied.wandering)) > 20
    assert max(np.median(alike.correlated), np.median(alike.wandering)) < 3
    assert (np.median(alike.shared), np.median(alike.independent) > 120) == (pytest.approx(0.8, abs=0.03), True)


def test_a_gap_may_share_its_shocks_with_the_trend():
    shocks, others = np.random.default_rng(0).standard_normal((2, 600, 40))
    walks = shocks.cumsum(axis=0)
    ratios = compare(walks, walks + autoregress(shocks + 0.5 * others, 0.8))
    assert np.median(compute_p_values(ratios)) < 1e-4
    assert np.median(ratios.weights) == pytest.approx(-1, abs=0.03)


def test_a_delayed_response_is_no_gap_that_comes_back():
    rng = np.random.default_rng(0)
    shocks, others = rng.standard_normal((2, 600, 200))
    ratios = compare(autoregress(shocks, 0.7).cumsum(axis=0), (3 * shocks + 0.5 * others).cumsum(axis=0))
    assert np.median(ratios.wandering) < 3


def test_a_drift_changes_nothing():
    walks, others = np.random.default_rng(0).standard_normal((2, 200, 5)).cumsum(axis=1)
    drifting = compare(walks + np.arange(200)[:, None], others)
    assert drifting.wandering == pytest.approx(compare(walks, others).wandering, abs=0.5)


def test_measurement_noise_seldom_passes_for_a_tie_in_a_middling_sample():
    rng = np.random.default_rng(0)
    walks = (rng.standard_normal((400, 1000)) * 1.4 + rng.standard_normal((2, 400, 1000))).cumsum(axis=1)
    assert np.mean(compute_p_values(compare(*walks + 2.5 * rng.standard_normal(walks.shape))) <= 1e-3) < 0.003


def test_measurement_noise_seldom_passes_for_a_tie_in_a_long_sample():
    rng = np.random.default_rng(0)
    walks = (rng.standard_normal((2400, 50)) * 1.4 + rng.standard_normal((2, 2400, 50))).cumsum(axis=1)
    assert np.mean(compute_p_values(compare(*walks + 4 * rng.standard_normal(walks.shape))) <= 0.01) < 0.1


def test_the_delay_that_comes_with_a_spectrum_is_no_tie():
    rng = np.random.default_rng(0)
    shocks, others = rng.standard_normal((2, 600, 40))
    ratios = compare(integrate(shocks, 0.7), integrate(shocks + 0.3 * others, 1.3))
    assert np.median(ratios.correlated) < 15


def test_walks_that_share_nearly_all_their_shocks_stay_near_the_level():
    walks, others = np.random.default_rng(0).standard_normal((2, 400, 2000)).cumsum(axis=1)
    p_values = compute_p_values(compare(walks, walks + 0.2 * others))
    assert np.mean(p_values <= 0.05) <= 0.075
    assert np.mean(p_values <= 0.005) <= 0.008


def test_chance_likeness_is_not_enough():
    """Where d = 0.65, every gap seems to come back."""
    p_values = list_p_values(integrate(np.random.default_rng(0).standard_normal((800, 60)), 0.65))
    assert p_values.min() > 1e-3


def test_a_crash_that_all_series_share_ties_none():
    rng = np.random.default_rng(0)
    changes = rng.standard_normal((400, 20))
    changes[np.arange(200, 220) - np.arange(20) // 4 * 4, np.arange(20)] += 80
    assert list_p_values(changes.cumsum(axis=0)).min() > 1e-3


def test_a_turbulent_era_ties_none():
    changes = np.random.default_rng(0).standard_normal((400, 40))
    changes[150:190] *= 8
    assert list_p_values(changes.cumsum(axis=0)).min() > 1e-3


def test_a_crash_within_a_turbulent_era_ties_few_noisy_walks():
    false = 0
    for rng in map(np.random.default_rng, range(5)):
        changes = rng.standard_normal((240, 1)) + rng.standard_normal((240, 40))
        changes[100:134] *= 4
        changes[115:119] *= 20
        noise = np.repeat([12, 0], 20) * autoregress(rng.standard_normal((240, 40)), 0.6)
        false += np.sum(list_p_values(changes.cumsum(axis=0) + noise) < 1e-3)
    assert false <= 5


def test_a_calm_era_does_not_decide_alone():
    """The series are tied while they move, and drift apart by a hair while they rest."""
    rng = np.random.default_rng(0)
    changes = rng.standard_normal((400, 1)) + np.diff(autoregress(rng.standard_normal((401, 2)), 0.5), axis=0)
    changes[280:] = 0.1 * rng.standard_normal((120, 2))
    assert list_p_values(changes.cumsum(axis=0))[0] < 0.01


def test_the_correction_is_benjamini_and_hochbergs():
    p_values = np.random.default_rng(0).random(200) ** 4
    assert compute_q_values(p_values) == pytest.approx(multipletests(p_values, method="fdr_bh")[1])


def test_shared_shocks_count_where_few_pairs_have_them():
    few, every = weigh_pairs(np.append(50, np.ones(999))), weigh_pairs(np.full(1000, 50))
    assert (few.mean(), every) == (pytest.approx(1), pytest.approx(1))
    assert weigh_pairs(np.append(50, np.ones(5))).max() < 1.25  # a few pairs say little of what is usual
    p_values = np.append(1e-3, np.ones(999))
    assert compute_q_values(p_values, few)[0] < 0.1 < compute_q_values(p_values, every)[0]


def test_no_prior_makes_a_finding_of_a_large_p_value():
    assert compute_q_values(np.array([0.15, 0.9, 0.9]), np.array([20, 1, 1]))[0] == 0.15


def test_shocks_shared_with_one_series_count_for_more_than_those_shared_with_many():
    shocks = np.random.default_rng(0).standard_normal((400, 30))
    shocks[:, :2] += 2 * shocks[:, [-1]]
    shocks[:, 2:14] += 2 * shocks[:, [-2]]
    priors = list_priors(shocks[:, :-2].cumsum(axis=0))
    assert priors[0, 1] > 5 * priors[2, 3]


def test_shocks_count_as_shared_after_a_delay_and_more_so_if_noise_is_shared_too():
    rng = np.random.default_rng(0)
    levels, errors = rng.standard_normal((803, 30)).cumsum(axis=0), rng.standard_normal((803, 4))
    levels[3:, 1] = levels[:-3, 0] + errors[3:, 0]
    levels[:, 3] = levels[:, 2] + 0.6 * levels[:, 3] + 2 * errors[:, 1]
    levels[:, 5] = levels[:, 4] + 0.6 * levels[:, 5] + 2 * errors[:, 2]
    levels[:, [2, 4]] += 2 * errors[:, [1, 3]]
    priors = list_priors(levels[3:])
    assert priors[0, 1] > 5 * priors[6, 7]
    assert priors[2, 3] > 1.3 * priors[4, 5]


def test_a_twin_does_not_take_the_prior_of_a_looser_partner():
    levels = np.random.default_rng(0).standard_normal((400, 30)).cumsum(axis=0)
    levels[:, 1:3] = levels[:, [0]] + [0.2, 0.7] * levels[:, 1:3]
    priors = list_priors(levels)
    assert priors[0, 2] > 0.5 * priors[0, 1]


@pytest.mark.parametrize("name", ["noise", "turbulent"])
def test_most_planted_pairs_are_found_in_a_short_and_rough_sample(name):
    panels = [simulate_design(PairDesign(name, 240, "ar0.6", 60), 0, replicate) for replicate in range(3)]
    findings = [(find_own(levels), tied) for levels, tied in panels]
    assert sum(len(found & tied) for found, tied in findings) >= 18
    assert sum(len(found - tied) for found, tied in findings) <= 2


def test_a_rotation_keeps_each_series_changes_and_no_two_in_step():
    real = np.tile(np.arange(101.0)[:, None] ** 2, 4)
    changes = np.diff(roll_apart(real, np.random.default_rng(0), 100, 4), axis=0, prepend=0)
    assert changes.argmin(axis=0).tolist() == [0, 25, 50, 75]
    assert (np.sort(changes, axis=0) == np.diff(real, axis=0)).all()


def test_a_design_scores_the_map_and_its_rival():
    ours, rival = run_pair_design(PairDesign("one-stationary", 240, "ar0.6", 22), 0, 0)
    assert ours["n_reported"] - 1 <= ours["n_true"] >= 8
    assert rival["method"] == "engle-granger"
    assert rival["n_true"] >= 8


@pytest.mark.slow
@pytest.mark.parametrize(("n", "error", "power"), [(800, "ar0.85", 0.85), (800, "d0.5", 0.85), (240, "ar0.6", 0.6)])
def test_planted_pairs_are_found_among_delayed_responses(n, error, power):
    panels = [simulate_design(PairDesign("delayed", n, error, 60), 7, replicate) for replicate in range(4)]
    findings = [(find_own(levels), tied) for levels, tied in panels]
    true = sum(len(found & tied) for found, tied in findings)
    assert true >= 40 * power
    assert true >= 0.88 * sum(len(found) for found, _ in findings)
