import numpy as np
import pytest
from gaps import shift, simulate, watch
from hypothesis import given, settings
from hypothesis import strategies as st

from hurstwatch.cointegration.volatility import Volatility, measure_volatility


def end_with(*z, seed=0, n=500):
    """A calm gap whose last values are these, in standard deviations."""
    gap, walk = simulate(seed, n, 0.5)
    gap[-len(z) :] = gap.mean() + np.array(z) * gap.std()
    return gap, walk


def count_broken(samples, *settings, **options):
    return sum(bool(watch(*sample, *settings, **options, returns=True).breaks) for sample in samples)


@pytest.mark.parametrize(
    ("z", "state"),
    [
        ((4, 4, 4), "broken"),
        ((-3, -3.5, -4), "broken"),
        ((9, 7.5, 6), "broken"),
        ((0, 9, 9), "stretched"),
        ((-4, 4, 4), "stretched"),
        ((2.8, 2.8, 2.8), "stretched"),
        ((5.5, 4.6, 3.8), "stretched"),
    ],
)
def test_a_break_is_three_dates_far_out_and_not_on_the_way_back(z, state):
    assert watch(*end_with(*z)).state == state


def test_a_shift_is_noticed_at_its_third_date_and_dated_at_its_first():
    found = [watch(*shift(seed, 420, 400)).breaks[-1] for seed in range(15)]
    assert np.median([spell.noticed for spell in found]) == 402
    assert sum(spell.start == 400 for spell in found) >= 13


def test_a_drift_is_dated_where_it_began():
    starts = []
    for seed in range(15):
        gap, walk = simulate(seed, 480, 0.5)
        gap[400:] += 0.1 * np.arange(80)
        starts.append(watch(gap, walk).since)
    assert abs(np.median(starts) - 400) <= 8


def test_a_small_lasting_shift_is_seen_in_the_mean():
    assert count_broken(shift(seed, 440, 400, size=1.7, ar=0.0) for seed in range(10)) == 10


def test_the_latest_dates_do_not_set_their_own_bar():
    assert count_broken(shift(seed, 140, 120, size=2.2, ar=0.0) for seed in range(20)) >= 12


def test_a_gap_without_a_level_cannot_break():
    samples = [simulate(seed, 300, 1.0) for seed in range(20)]
    for gap, _ in samples:
        gap[-10:] += 300
    assert count_broken(samples) <= 3


def test_a_short_calibration_raises_few_false_alarms():
    assert count_broken((simulate(seed, 150, 0.85) for seed in range(120)), "ct", is_estimated=True) <= 15


def test_an_uncertain_level_widens_the_bar():
    """The weights are fitted while the walk is still. Once it has moved, they say little about the level."""
    samples = [simulate(seed, 200, 0.5) for seed in range(10)]
    samples = [(gap, walk / 10 + 5 * (np.arange(200) - 180).clip(0)) for gap, walk in samples]
    assert count_broken(samples, is_estimated=True) <= 1


def test_an_uncertain_level_does_not_keep_a_relation_from_mending():
    samples = [shift(seed, 260, 200, 215, size=9) for seed in range(10)]
    moved = 50 * (np.arange(260) - 215).clip(0)
    found = [watch(gap, walk / 10 + moved, is_estimated=True, returns=True) for gap, walk in samples]
    assert sum(standing.breaks[-1].end is not None for standing in found) >= 6


def test_slow_swings_under_noise_count_as_persistence():
    samples = [
        (simulate(seed, 300, 0.97)[0] / 4 + simulate(seed + 99, 300, 0.0)[0], np.zeros(300)) for seed in range(40)
    ]
    assert count_broken(samples) <= 4


def test_a_series_steady_growth_does_not_hide_its_turbulence():
    gap, walk = simulate(0, 440, 0.8, sizes=np.where(np.arange(440) < 400, 1, 4))
    still, growing = (measure_volatility(gap, (walk + rate * np.arange(440))[:, None]) for rate in (0, 20))
    assert still.excess.any()
    np.testing.assert_allclose(growing.excess, still.excess)


def test_turbulence_in_all_series_is_no_break():
    sizes = np.where(np.arange(440) < 400, 1, 4)
    assert count_broken(simulate(seed, 440, 0.8, sizes=sizes) for seed in range(30)) <= 6


def test_turbulence_in_one_series_excuses_little():
    wild = 30 + 6 * (-1) ** np.arange(6)
    assert watch(*end_with(*wild)).state == "broken"


def test_one_jump_is_no_turbulence_even_in_all_series():
    changes = (-1.0) ** np.arange(200)
    changes[-2] = 50
    values = changes.cumsum()
    assert not measure_volatility(values, values[:, None]).excess[:, -3:].any()


def test_a_short_spell_adds_little_to_a_persistent_gap():
    volatility = Volatility(np.ones(2), np.array([[8.0, 8.0], [0, 0], [0, 0], [0, 0]]))
    assert volatility.accumulate(np.array([0, 0.99])) == pytest.approx([9, 1 + 8 * (1 - 0.99**6)])


def test_a_turbulent_era_sets_no_bar_for_a_calm_one():
    samples = [simulate(seed, 620, 0.5, sizes=np.where(abs(np.arange(620) - 150) < 50, 6, 1)) for seed in range(10)]
    for gap, _ in samples:
        gap[-5:] += 7
    assert [watch(*sample).state for sample in samples].count("broken") >= 9


def test_an_era_is_followed_only_beyond_its_noise():
    gap, walk = simulate(0, 900, 0.0, sizes=np.where(np.arange(900) < 700, 1, 0.3))
    era, sizes = measure_volatility(gap, walk[:, None]).era, np.abs(np.diff(gap))
    assert np.sqrt(era[600]) == pytest.approx(sizes[:600].mean(), rel=0.003)
    assert era[-1] < 0.3 * era[600]


def test_still_first_dates_do_not_outweigh_the_rest():
    gap, walk = shift(0, 420, 400, size=4.5)
    gap[:3] = 3
    assert [spell.start for spell in watch(gap, walk).breaks] == [400]


def test_a_break_of_many_years_is_still_one_and_spoils_nothing():
    gap, walk = shift(1, 700, 500)
    standing, before = watch(gap, walk), watch(gap[:500], walk[:500])
    assert (standing.state, standing.since) == ("broken", 500)
    assert standing.half_life == pytest.approx(before.half_life)
    assert standing.adjustment == pytest.approx(before.adjustment)
    assert standing.gap == pytest.approx(gap[-1] - gap[:500].mean())


def test_a_relation_mends_and_can_break_again():
    gap, walk = shift(2, 700, 300, 400)
    mended = watch(gap, walk)
    assert (mended.state, mended.since) == ("holding", pytest.approx(400, abs=3))
    assert mended.half_life == pytest.approx(1, rel=0.2)
    assert mended.describe_state().endswith("after a break in row 301")
    gap[650:] -= 6
    assert [spell.start for spell in watch(gap, walk).breaks] == [300, 650]


def test_a_relation_can_mend_in_rougher_times():
    gap, walk = simulate(1, 600, 0.5, sizes=np.where(np.arange(600) < 340, 1, 5))
    gap[300:340] += 7
    assert watch(gap, walk).breaks[0].closed < 460


def test_a_break_that_could_be_chance_stays_in_the_history():
    gap, walk = simulate(0, 500, 0.8)
    gap[400:403] = 4 * gap.std()
    standing = watch(gap, walk)
    assert standing.breaks[-1].end is not None
    assert standing.gap == pytest.approx(gap[-1] - gap.mean())


@pytest.mark.parametrize(("start", "closed"), [(400, 640), (100, 300)])
def test_a_new_level_takes_over_after_twenty_years_or_twice_the_old_ones_time(start, closed):
    gap, walk = shift(2, 700, start)
    standing = watch(gap, walk)
    assert (standing.state, standing.since, standing.breaks[0].closed) == ("holding", start, closed)
    assert standing.gap == pytest.approx(gap[-1] - gap[start:].mean())
    assert standing.describe_state().endswith("at a new level")


def test_a_gap_that_found_no_new_level_stays_broken():
    gap, walk = shift(1, 800, 400)
    gap[400:] += 30 + simulate(3, 400, 1.0)[0] + np.arange(400) / 5
    assert watch(gap, walk).state == "broken"


def test_a_peg_that_ends_is_a_break():
    gap, walk = shift(1, 220, 200)
    gap[:200] = 0
    standing = watch(gap, walk)
    assert (standing.state, standing.since) == ("broken", 200)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(60, 400), st.sampled_from(["n", "c", "ct"]))
def test_more_data_never_take_back_a_break(seed, n, trend):
    gap, walk = shift(seed, 400, 50 + seed % 200, 150 + seed % 300)
    earlier, later = (watch(gap[:rows], walk[:rows], trend, returns=True) for rows in (n, 400))
    known = [spell for spell in later.breaks if spell.noticed < n]
    assert [(b.start, b.noticed) for b in earlier.breaks] == [(b.start, b.noticed) for b in known]
    assert (earlier.state == "broken") == any((spell.closed or n) >= n for spell in known)
