import json
import warnings

import numpy as np
import pandas as pd
import pytest

import hurstwatch
from hurstwatch import EstimationError, find_pairs
from hurstwatch.api import pairs as api
from hurstwatch.simulation.scenarios import autoregress, integrate


def make_data(n=400, seed=0):
    """Free walks f1 to f7, a family of a, b and c, and a pair of p and q."""
    rng = np.random.default_rng(seed)
    names = ["a", "p", *(f"f{number}" for number in range(1, 8))]
    data = pd.DataFrame(rng.standard_normal((n, 9)).cumsum(axis=0), columns=names)
    errors = autoregress(0.5 * rng.standard_normal((n, 3)), 0.4)
    data = data.assign(b=2 * data.a + errors[:, 0], c=errors[:, 1] - data.a, q=data.p + errors[:, 2] + np.arange(n))
    return data.set_index(pd.date_range("1980-01", periods=n, freq="MS"))


TIED = {("a", "b"), ("a", "c"), ("b", "c"), ("p", "q")}


def list_pairs(found):
    return {pair.series for pair in found.pairs}


def index_tested(found):
    return found.to_frame(all_pairs=True).set_index(["series_1", "series_2"]).sort_index()


def test_the_tied_pairs_are_found_with_their_weights_and_families():
    found = find_pairs(make_data())
    frame = found.to_frame().set_index(["series_1", "series_2"])
    assert set(frame.index) == TIED
    assert frame.weight[[("a", "b"), ("a", "c"), ("p", "q")]].tolist() == pytest.approx([-0.5, 1, -1], abs=0.05)
    assert set(frame.kind) == {"stationary"}
    assert frame.family.to_dict() == {pair: 2 if "p" in pair else 1 for pair in TIED}
    assert [family.series for family in found.families] == [("a", "b", "c"), ("p", "q")]
    assert "4 tied pairs in 2 families" in found.summary()
    assert "1. 3 series in 3 pairs (3 stationary)\n   a, b, c\n" in found.summary()


def test_all_tested_pairs_can_be_had_and_fdr_draws_the_line():
    found = find_pairs(make_data())
    every = found.to_frame(all_pairs=True)
    assert (len(every), every.kind.notna().sum()) == (66, 4)
    assert every.q_value.is_monotonic_increasing
    assert (every.q_value >= every.p_value).all()
    assert find_pairs(make_data(), fdr=every.q_value[1:3].mean()).n_pairs == 2
    assert len(json.loads(json.dumps(found.to_dict(all_pairs=True), allow_nan=False))["tested"]) == 66


def test_a_gap_with_long_memory_is_a_slow_tie():
    rng = np.random.default_rng(1)
    walk = rng.standard_normal((1500, 1)).cumsum(axis=0)
    (pair,) = find_pairs(np.hstack([walk, walk + 0.3 * integrate(rng.standard_normal((1500, 1)), 0.68)])).pairs
    assert (pair.kind, pair.d) == ("slow", pytest.approx(0.68, abs=0.12))


@pytest.mark.parametrize("seed", range(3))
def test_order_units_and_signs_change_nothing(seed):
    data, rng = make_data(seed=seed), np.random.default_rng(seed)
    factors = pd.Series(rng.choice([-1, 1], 12) * 10.0 ** rng.integers(-140, 140, 12), data.columns)
    before, after = index_tested(find_pairs(data)), index_tested(find_pairs(((data + 7) * factors).iloc[:, ::-1]))
    pd.testing.assert_frame_equal(before.drop(columns="weight"), after.drop(columns="weight"), rtol=1e-6, atol=0)
    assert after.weight["a", "b"] == pytest.approx(before.weight["a", "b"] * factors.a / factors.b, rel=1e-6, abs=0)
    levels = data.to_numpy()
    backwards = find_pairs(levels[:, ::-1]).tested.p_value
    assert sorted(backwards) == pytest.approx(sorted(find_pairs(levels).tested.p_value), rel=1e-6, abs=0)


@pytest.mark.filterwarnings("ignore")
def test_a_late_starter_shortens_only_its_own_pairs():
    data = make_data()
    ragged = data.copy()
    for name, rows in {"q": slice(150), "f1": slice(30, None), "f2": slice(120, None), "c": slice(390, None)}.items():
        ragged.loc[data.index[rows], name] = np.nan
    found = find_pairs(ragged)
    whole, own = index_tested(find_pairs(data)), index_tested(found)
    assert list_pairs(found) == TIED
    assert own.p_value["a", "b"] == pytest.approx(whole.p_value["a", "b"], rel=1e-9, abs=0)
    assert own.n_observations[[("a", "b"), ("p", "q"), ("c", "q"), ("a", "f2")]].tolist() == [400, 250, 240, 120]
    assert ("f2", "q") not in own.index
    assert found.left_out == {"f1": "fewer than 40 observations in a row"}
    assert found.warnings == ("Pairs not tested, for sharing fewer than 40 dates: 1.",)


def test_short_gaps_are_bridged_and_a_long_one_is_told_of():
    levels = make_data().to_numpy().copy()
    levels[200, 0] = levels[50:60, 9] = np.nan
    with pytest.warns(UserWarning, match="interpolated in x1: 1.\nOnly the longest stretch is used of x10") as caught:
        counts = index_tested(find_pairs(levels)).n_observations
    assert (counts["x1", "x11"], counts["x1", "x10"], caught[0].filename) == (400, 340, __file__)


def test_identities_and_pegs_are_named_and_no_findings():
    data = make_data()
    drifting = data.f3 + 0.03 * np.random.default_rng(5).standard_normal(400).cumsum()
    with pytest.warns(UserWarning, match="no finding"):
        found = find_pairs(data.assign(twice=2 * data.a + 1, rounded=data.f1.round(1), peg=drifting))
    assert list_pairs(found) == TIED
    named = {identity.series: (identity.weights[1], identity.is_exact) for identity in found.identities}
    assert named == {("twice", "a"): (pytest.approx(-2), True), ("rounded", "f1"): (pytest.approx(-1, abs=0.01), False)}
    assert found.warnings[-1] == "All but the same series, as under a peg, and no finding: f3 and peg."


@pytest.mark.filterwarnings("ignore")
def test_series_that_can_be_in_no_pair_are_left_out_by_name():
    noise = np.random.default_rng(0).standard_normal(400)
    jumps, pattern = np.repeat([1.0, 3, 2, 5], 100), np.resize([1.0, 5, -2], 400).cumsum()
    found = find_pairs(make_data().assign(flat=1.5, pattern=pattern, noise=noise, jumps=jumps))
    assert list_pairs(found) == TIED
    assert "Left out, constant, a straight line or a calendar: flat, pattern." in found.summary()
    assert found.left_out["noise"] == "stationary without a partner"
    assert "jumps nearly never changes" in found.warnings[0]


@pytest.mark.filterwarnings("ignore")
def test_a_map_with_nothing_in_it_still_shows():
    walks, noise = make_data(100).to_numpy()[:, :5], np.random.default_rng(0).standard_normal((100, 3))
    for levels, verdict in ((walks, "No tied pair found"), (noise, "No pair is left to test")):
        found = find_pairs(levels)
        assert (found.to_frame().shape, found.families, found.to_dict()["pairs"]) == ((0, 10), (), [])
        assert verdict in found.to_latex()
        assert verdict in found.plot().layout.title.text
    assert "differenced" in found.warnings[-1]


def test_seasons_are_allowed_for_with_or_without_dates():
    data = make_data()
    seasonal = data + 2 * np.random.default_rng(0).standard_normal((12, 12))[np.arange(400) % 12]
    assert index_tested(find_pairs(seasonal)).p_value.tolist() == pytest.approx(index_tested(find_pairs(data)).p_value)
    assert [find_pairs(table.to_numpy()).seasons for table in (seasonal, data)] == [12, 1]
    assert find_pairs(data, seasons=1).seasons == 1


def test_a_long_table_is_thinned_and_a_wide_one_is_taken():
    found = find_pairs(make_data(4100).to_numpy()[:, [0, 1, 9]])
    assert [(pair.series, pair.n_observations) for pair in found.pairs] == [(("x1", "x3"), 4100)]
    assert find_pairs(np.random.default_rng(0).standard_normal((45, 50)).cumsum(axis=0)).n_tested > 900


def test_the_figure_and_tables_show_families_and_names_stay_text():
    found = find_pairs(make_data().rename(columns={"a": "<b>&a_1"}))
    figure = found.plot()
    assert [note.text for note in figure.layout.annotations][::2] == ["Family 1: 3 series", "Family 2: 2 series"]
    assert "<b>" not in figure.to_json().replace("\\u003c", "<").replace("\\u003e", ">")
    assert "&lt;b&gt;&amp;a_1, b, c" in found._repr_html_()
    assert r"\&a\_1, b, c & 3 stationary" in found.to_latex()


def test_only_long_work_shows_its_progress(capsys, monkeypatch):
    find_pairs(make_data())
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(api, "_MANY_TESTED", 60)
    find_pairs(make_data())
    assert capsys.readouterr().err.endswith("66/66\n")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (make_data()[["a"]], {}, "takes 2 to 3,000 series, and there are 1"),
        (make_data(30), {}, "no two series share 40 observations"),
        (make_data().to_numpy().T, {}, "give data.T"),
        (np.where(np.eye(60, 2), np.inf, 1.0), {}, "Infinite values in x1, x2"),
        (make_data(), {"fdr": 10}, "fdr = 10 will not do"),
        (make_data(), {"seasons": 0}, "seasons = 0 will not do"),
        (make_data().a, {"fdr": make_data().b}, r"not find_pairs\(x, y\)"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(data, options, message):
    with pytest.raises(EstimationError, match=message), warnings.catch_warnings(action="ignore"):
        find_pairs(data, **options)


def test_the_joint_test_of_a_wide_table_points_here():
    walks = np.random.default_rng(0).standard_normal((120, 10)).cumsum(axis=0)
    summaries = [hurstwatch.find_cointegration(walks[:, :p], draws=99).summary() for p in (10, 3)]
    assert ["`hurstwatch pairs`" in summary for summary in summaries] == [True, False]
