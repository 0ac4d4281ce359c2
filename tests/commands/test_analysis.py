import json

import numpy as np
import pandas as pd
import pytest
from samples import get_vintages

import hurstwatch
from hurstwatch.datasets.table import read_table

JULY = get_vintages()["2022-07"]


def test_estimate_equals_the_python_function(call):
    table = read_table(JULY)
    _, output, _ = call("estimate", "july.csv", "--until", "2018-01", "--format", "json")
    found, expected = json.loads(output), hurstwatch.estimate(table.values[:709]).to_dict()
    for key in ("n_modes", "modes", "probabilities", "exponents", "p_value"):
        assert found[key] == expected[key]
    status, output, _ = call("estimate", "july.csv", "--series", "gs10, PPICRM", "--method", "paper")
    assert (status, output.splitlines()[1][:22]) == (0, "Method paper: 2 series")


def test_estimate_takes_any_table_and_warns_of_differences(call):
    changes = pd.DataFrame(hurstwatch.simulate_fbm(300, [0.5] * 3, seed=1), columns=list("xyz")).diff()
    changes.assign(city="here").to_csv("any.csv")
    status, output, errors = call("estimate", "any.csv", "--format", "json")
    assert (status, json.loads(output)["series"]) == (0, list("xyz"))
    assert "differenced already" in errors


def save_days(**changes):
    """300 working days of three series, with the cells that `changes` name made empty."""
    days = pd.bdate_range("2021-01-04", periods=300, name="date")
    frame = pd.DataFrame(hurstwatch.simulate_fbm(300, [0.5] * 3, seed=2) + 99, days, ["a", "b", "oil, Brent"])
    for name, rows in changes.items():
        frame.loc[days[rows], name] = np.nan
    frame.to_csv("days.csv", date_format="%d/%m/%Y")
    return frame


def test_estimate_says_what_it_read_and_what_it_cut_or_filled(call):
    save_days(a=[0, 1, 100], b=slice(280, 292))
    _, output, errors = call("estimate", "days.csv", "--method", "paper", "--series", "a,b,oil, Brent")
    assert errors.splitlines() == [
        "Read days.csv: daily, 2021-01-04 to 2022-02-25, 300 days, 3 series (a, b, oil, Brent).",
        "Left out the 2 days before 2021-01-06: no values in a.",
        "Left out the 20 days after 2022-01-28: a gap of over 2 days in b.",
        "Days interpolated in a: 1.",
        "Using 2021-01-06 to 2022-01-28, 278 days, 3 series (a, b, oil, Brent).",
    ]
    assert output.startswith("Days 2021-01-06 to 2022-01-28")


def test_one_series_is_used_on_its_own_days(call):
    frame = save_days(a=[50, 51, 52, 53])
    _, output, errors = call("estimate", "days.csv", "--series", "A", "--until", "2021Q4", "--format", "json")
    found = json.loads(output)
    assert found["exponents"] == hurstwatch.estimate(frame.a[:"2021"].dropna()).exponents.tolist()
    assert (found["frequency"], found["last_date"], "last_month" in found) == ("daily", "2021-12-31", False)
    assert "4 days on which no chosen series" in errors


@pytest.mark.parametrize(
    ("words", "span"),
    [
        ("--from 2021-03", "2021-03-01 to 2022-02-25"),
        ("--from 2021Q2 --until 2021Q4", "2021-04-01 to 2021-12-31"),
        ("--from 2021-02-06 --until 2021", "2021-02-08 to 2021-12-31"),
        ("--from 1990", "2021-01-04 to 2022-02-25"),
    ],
)
def test_from_and_until_take_in_their_whole_periods(call, words, span):
    save_days()
    assert call("estimate", "days.csv", "--method", "paper", *words.split())[1].startswith(f"Days {span}")


def test_no_gap_is_bridged_from_outside_the_span(call):
    save_days(a=[5, 259])
    output = call("estimate", "days.csv", "--method", "paper", "--from", "2021-01-11", "--until", "2021")[1]
    assert output.startswith("Days 2021-01-12 to 2021-12-30")


def test_a_named_series_is_never_too_short(call):
    save_days(a=slice(250, None))
    for words, series, rows in (
        ([], ["b", "oil, Brent"], 300),
        (["--series", "a,b,oil, Brent"], ["a", "b", "oil, Brent"], 250),
    ):
        found = json.loads(call("estimate", "days.csv", "--method", "paper", "--format", "json", *words)[1])
        assert (found["series"], found["n_observations"]) == (series, rows)


def test_a_name_may_hold_a_comma(call):
    save_days()
    _, output, _ = call("estimate", "days.csv", "--series", "oil, Brent,a", "--format", "json")
    assert json.loads(output)["series"] == ["oil, Brent", "a"]


def test_the_option_that_a_refusal_names_settles_the_dates(call):
    walks = pd.DataFrame(hurstwatch.simulate_fbm(100, [0.5] * 2, seed=2), columns=["a", "b"])
    walks.set_axis([f"01/07/{year}" for year in range(1920, 2020)]).to_csv("years.csv")
    status, _, errors = call("estimate", "years.csv")
    assert (status, "--date-format dmy" in errors) == (1, True)
    for spelling in ("dmy", "DD/MM/YYYY", "%d/%m/%Y"):
        status, output, errors = call("estimate", "years.csv", "--date-format", spelling)
        assert (status, output[:18], "Chose octaves 2 to 4" in errors) == (0, "Years 1920 to 2019", True)


def test_an_option_of_the_other_method_is_pointed_out(call):
    status, output, errors = call("estimate", "july.csv", "--method", "paper", "--draws", "499", "--seed", "3")
    assert (status, output) == call("estimate", "july.csv", "--method", "paper")[:2]
    assert "--draws has no effect on --method paper.\n--seed has no effect" in errors


def test_a_rounded_copy_is_pointed_out(call):
    frame = save_days()
    frame.assign(again=(3.7 * frame.a).round(1)).to_csv("days.csv")
    assert "Warning: again is a copy of a" in call("estimate", "days.csv")[2]


def test_cointegration_equals_the_python_function(call):
    frame = save_days()
    frame["b"] = 2 * frame.a + np.random.default_rng(0).standard_normal(300)
    frame.to_csv("days.csv")
    _, output, errors = call("cointegration", "days.csv", "--logs", "--draws", "99", "--seed", "4", "--format", "json")
    found, expected = json.loads(output), hurstwatch.find_cointegration(np.log(frame), draws=99, seed=4)
    assert (found["p_value"], found["n_relations"]) == (expected.p_value, expected.n_relations)
    assert (sorted(found["relations"][0]["series"]), errors[:20]) == (["a", "b"], "Read days.csv: daily")


def test_cointegration_has_johansen_beside_it(call):
    words = ("cointegration", "july.csv", "--series", "GS10,GS5,AAA", "--draws", "99")
    assert "Johansen: rank" in call(*words)[1]
    assert "Johansen" not in call(*words, "--no-johansen")[1]
    found = json.loads(
        call(*words, "--case", "4", "--lags", "3", "--seasons", "1", "--trend", "ct", "--format", "json")[1]
    )
    johansen = found["johansen"]
    assert (johansen["case"], johansen["lagged_differences"], len(johansen["steps"])) == ("restricted-trend", 3, 3)
    assert (found["trend"], found["is_trend_chosen"], found["seasons"], johansen["seasons"]) == ("ct", False, 1, 1)


def test_a_stated_relation_equals_the_python_function(call):
    frame = save_days()
    _, output, _ = call("cointegration", "days.csv", "--relation", "log(a) - 2 * log(b)", "--format", "json")
    found, expected = json.loads(output), hurstwatch.check_relation(frame, {"log(a)": 1, "log(b)": -2})
    assert (found["series"], found["p_value"]) == (["log(a)", "log(b)"], pytest.approx(expected.p_value))


def test_cointegration_takes_the_papers_series_from_a_vintage(call):
    status, output, _ = call("cointegration", "july.csv", "--until", "2018-01", "--draws", "39")
    assert (status, output.splitlines()[0], "14 series" in output) == (0, "Months 1959-01 to 2018-01", True)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("estimate absent.csv", 1, "Cannot read"),
        ("estimate july.csv --series GS10,GS1O", 2, "Did you mean"),
        ("estimate july.csv --until 1970-01 --octaves 2,5", 1, "too few observations"),
        ("estimate july.csv --octaves 5,2", 2, "j1 ≤ j2"),
        ("estimate july.csv --until 1960-01", 1, "too few observations"),
        ("estimate july.csv --until soon", 2, "YYYY-MM"),
        ("estimate july.csv --date-format weekly", 2, "dmy, mdy"),
        ("estimate july.csv --draws 1000000000", 2, "limit of 1,000,000"),
        ("estimate july.csv --method paper --grid-size 1000000000", 2, "limit of 100,000"),
        ("cointegration july.csv --series GS10", 2, "at least two names"),
        ("cointegration july.csv --draws 3", 2, "can never reject"),
        ("cointegration july.csv --trend linear", 2, "'ct' or 'trend'"),
        ("cointegration july.csv --relation GS10-GS1O", 1, "Did you mean"),
        ("cointegration july.csv --relation GS10-GS5 --series GS10,GS5", 2, "names its own series"),
        ("cointegration july.csv --relation log(GS10)-GS5 --logs", 2, "logarithms twice"),
        ("cointegration absent.csv", 1, "Cannot read"),
        ("estimate july.csv --until 1950-01", 2, "before the file's first month"),
        ("estimate july.csv --from 2030", 2, "after the file's last month"),
        ("estimate july.csv --from 2001 --until 2000", 2, "before --until"),
        ("estimate july.csv --encoding klingon", 2, "no known encoding"),
    ],
)
def test_wrong_calls(call, tmp_path, words, status, message):
    found, output, errors = call(*words.split())
    assert (found, output, message in errors) == (status, "", True), errors
    assert [path.name for path in tmp_path.iterdir()] == ["july.csv"]


def test_a_total_is_kept_when_it_is_asked_for(call):
    frame = save_days()
    frame.assign(Total=frame.sum(axis=1)).to_csv("days.csv")
    _, output, _ = call("estimate", "days.csv", "--series", "a,total", "--method", "paper", "--format", "json")
    assert json.loads(output)["series"] == ["a", "Total"]
