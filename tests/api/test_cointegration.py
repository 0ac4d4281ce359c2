import json

import numpy as np
import pandas as pd
import pytest
from samples import make_walks

import hurstwatch


@pytest.fixture
def frame():
    walks = pd.DataFrame(make_walks(["a", "<b>", "free"], n=500), pd.period_range("1980-01", periods=500, freq="M"))
    return walks.assign(tied=-20 * walks["<b>"] + np.random.default_rng(1).normal(0, 20, 500))


def test_a_relation_comes_back_in_words_rows_and_json(frame):
    found = hurstwatch.find_cointegration(frame)
    (relation,) = found.relations
    assert (relation.name, relation.series, relation.is_firm) == ("<b> ~ tied", ("<b>", "tied"), True)
    assert relation.weights == pytest.approx([1, 1 / 20], rel=0.02)
    assert relation.formula == f"<b> + {relation.weights[1]:.3g} × tied"
    assert relation.hurst < 0 < relation.series_hurst.min()
    assert (relation.kind, relation.d) == ("stationary", pytest.approx(relation.hurst + 0.5))
    assert f"1. {relation.formula}\n   Firm" in found.summary()
    assert "weak evidence" not in found.summary()
    assert found.to_frame().set_index("series").weight.to_dict() == {"<b>": 1, "tied": relation.weights[1]}
    plain = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (plain["n_relations"], plain["relations"][0]["series"]) == (1, ["<b>", "tied"])
    assert list(plain["exponents"]) == list(frame)


def test_the_plot_draws_the_relation_through_time_whatever_the_rows_order(frame):
    found = hurstwatch.find_cointegration(frame[::-1])
    *series, combination = found.plot().data
    assert [trace.name for trace in series] == ["&lt;b&gt;", "tied"]
    np.testing.assert_allclose(combination.y, frame[["<b>", "tied"]] @ found.relations[0].weights)
    assert pd.Timestamp(combination.x[0]) == pd.Timestamp("1980-01-01")


def test_finding_nothing_in_a_short_sample_is_weak_evidence(frame):
    found = hurstwatch.find_cointegration(frame.to_numpy()[:80, :3])
    assert (found.series, found.n_relations, len(found.to_frame())) == (("x1", "x2", "x3"), 0, 0)
    assert "finding nothing is weak evidence" in found.summary()
    assert len(found.plot().data) == 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.assign(copy=(frame.a * 3.7).round(1)), "copy is a copy of a"),
        (lambda frame: frame.assign(rare=np.arange(500) % 170 == 5), "rare is nearly always zero"),
        (lambda frame: frame.diff().dropna(), "differenced already"),
    ],
)
def test_doubtful_input_gets_a_warning(frame, spoil, message):
    with pytest.warns(UserWarning, match=message):
        found = hurstwatch.find_cointegration(spoil(frame))
    assert message in found.summary()


def test_the_trend_and_the_seasons_are_set_or_follow_the_data(frame):
    monthly = hurstwatch.find_cointegration(frame, draws=99)
    assert (monthly.seasons, monthly.is_trend_chosen) == (12, True)
    assert "chosen by the data. Seasons: 12." in monthly.summary()
    for frequency, seasons in [("Q", 4), ("D", 1)]:
        dated = frame[:60].set_axis(pd.period_range("1980", periods=60, freq=frequency))
        assert hurstwatch.find_cointegration(dated, draws=99).seasons == seasons
    given = hurstwatch.find_cointegration(frame, draws=99, trend="trend", seasons=1)
    assert "Trend: ct (a gap returns to a linear trend), as set. Seasons: none." in given.summary()


@pytest.mark.parametrize("seasons", [1, 4, 12])
def test_undated_data_gets_the_seasons_that_it_plainly_has(frame, seasons):
    pattern = np.random.default_rng(0).normal(0, 2, (seasons, 3))[np.arange(200) % seasons]
    assert hurstwatch.find_cointegration(frame.to_numpy()[:200, :3] + pattern, draws=99).seasons == seasons


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trend": "linear"}, "'ct' or 'trend'"),
        ({"seasons": True}, "such as 4 or 12"),
        ({"seasons": 52}, "three years"),
    ],
)
def test_a_wrong_trend_or_season_is_refused(frame, options, message):
    with pytest.raises(hurstwatch.EstimationError, match=message):
        hurstwatch.find_cointegration(frame[:100], **options)


def test_relations_that_share_series_are_one_family(frame):
    noise = np.random.default_rng(2).standard_normal((2, 500))
    found = hurstwatch.find_cointegration(frame.assign(b=frame.a + noise[0], c=frame.a + noise[1]), draws=99)
    assert (found.n_relations, found.families) == (3, [("<b>", "tied"), ("a", "b", "c")])


def test_too_few_draws_for_a_firm_relation_are_told_with_the_remedy(frame):
    with pytest.warns(UserWarning, match="no relation can be firm.*at least 499 draws"):
        few = hurstwatch.find_cointegration(frame, level=0.01, draws=199)
    enough = hurstwatch.find_cointegration(frame, level=0.01, draws=499)
    assert (few.relations[0].is_firm, enough.relations[0].is_firm, enough.warnings) == (False, True, ())


def test_johansen_is_on_the_result_and_says_why_it_disagrees(frame):
    noisy = frame.assign(noise=np.random.default_rng(2).standard_normal(500), twice=2 * frame.a)
    with pytest.warns(UserWarning, match="exact identity"):
        found = hurstwatch.find_cointegration(noisy, draws=99, trend="ct")
    johansen = found.johansen()
    assert (johansen.rank, found.n_relations, johansen.case, johansen.seasons) == (2, 1, "restricted-trend", 12)
    assert "assumes that every series has d = 1" in johansen.summary()
    assert "each stationary series: noise" in johansen.summary()
    assert list(johansen.beta.index) == [*frame, "noise", "(trend)"]
    given = found.johansen("constant", lags=3, seasons=1, rank=1)
    assert (given.case, given.lagged_differences, given.seasons, given.alpha.shape) == (
        "constant",
        3,
        1,
        (5, 1),
    )


def test_a_stated_relation_uses_only_its_series(frame):
    frame["tied"] = -20 * frame["<b>"] + np.random.default_rng(2).normal(0, 20, 500)
    untidy = frame.assign(late=frame.a[400:], holes=np.nan)
    stated = hurstwatch.check_relation(untidy, "tied + 20 × <b>")
    assert stated.to_dict() == hurstwatch.check_relation(frame, {"tied": 1, "<b>": 20}).to_dict()
    assert (stated.comes_back, stated.weights_rejected, stated.relation.kind) == (True, False, "stationary")
    assert stated.summary().startswith("tied + 20 × <b>, over 500 observations\nIt comes back")
    assert stated.to_frame().estimated.tolist() == pytest.approx([1, 20], rel=0.02)
    assert json.loads(json.dumps(stated.to_dict(), allow_nan=False))["p_value"] == stated.p_value <= 0.01
    np.testing.assert_allclose(stated.plot().data[-1].y, frame.tied + 20 * frame["<b>"])
    with (
        pytest.warns(UserWarning, match="Left out holes"),
        pytest.raises(hurstwatch.EstimationError, match="no usable"),
    ):
        hurstwatch.check_relation(untidy, "tied - holes")


def test_a_stated_relation_may_take_logs_and_any_scale(frame):
    plain = hurstwatch.check_relation(frame, "tied + 20 <b>")
    logged = hurstwatch.check_relation(np.exp(frame / 1000), "-2 log(tied) - 40 log(<b>)")
    assert logged.series == ("log(tied)", "log(<b>)")
    assert logged.p_value == pytest.approx(plain.p_value)
    assert logged.estimated_low == pytest.approx(-2 * plain.estimated_high)
    with pytest.raises(hurstwatch.EstimationError, match="values of 0 or less"):
        hurstwatch.check_relation(frame - frame.mean(), "log(a) - free")


def test_a_stated_relation_that_does_not_hold_has_no_kind(frame):
    stated = hurstwatch.check_relation(frame.to_numpy(), "x1 - x3")
    assert (stated.comes_back, stated.relation.kind, stated.relation.is_firm) == (False, None, False)
    assert "not seen to come back" in stated.summary()


def test_a_stated_identity_is_named(frame):
    frame["total"] = frame.a + frame.free
    with pytest.raises(hurstwatch.EstimationError, match=r"exact identity.*total − a − free"):
        hurstwatch.check_relation(frame, "total - a - free")
    with pytest.warns(UserWarning, match="near identity"):
        assert not hurstwatch.check_relation(frame.round(2), "total - a - free").relation.is_firm


def test_every_result_shows_as_a_table_in_which_names_stay_text(frame):
    found = hurstwatch.find_cointegration(frame, draws=99)
    for result in (found, found.johansen(), hurstwatch.check_relation(frame, found.relations[0].formula)):
        html, latex = result._repr_html_(), result.to_latex()
        assert ("<table>" in html, "&lt;b&gt;" in html, "<b>" in html) == (True, True, False)
        assert ("$<$b$>$" in latex, latex.isascii()) == (True, True)
