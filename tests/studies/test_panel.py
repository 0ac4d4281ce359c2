from datetime import date

import numpy as np
import pytest
from samples import make_table, make_walks

from hurstwatch.studies.panel import cut_panel
from hurstwatch.studies.study import PanelRules


@pytest.fixture
def columns():
    return make_walks("abcde")


def cut(columns, series=None, **options):
    return cut_panel(make_table(columns), PanelRules(tuple(series or columns), **options))


def test_the_ragged_edge_is_trimmed_and_short_gaps_bridged(columns):
    columns["a"][-3:] = np.nan
    columns["b"][[100, 101, 200]] = np.nan
    columns["c"][:12] = np.nan
    panel = cut(columns)
    assert (panel.names, panel.left_out, panel.interpolated) == (tuple("abcde"), {}, {"b": 3})
    assert (panel.months[0], len(panel.months)) == (date(1961, 1, 1), 385)
    np.testing.assert_allclose(panel.values[87:91, 1], np.linspace(columns["b"][99], columns["b"][102], 4))


def test_series_that_would_shorten_everyone_are_left_out(columns):
    columns["a"][:-8] = np.nan
    columns["b"][250:253] = np.nan
    panel = cut(columns, "abcdez")
    assert len(panel.values) == 400
    assert panel.left_out == {
        "a": "too short: 8 months against 400",
        "b": "too short: it ends 150 months before the others",
        "z": "absent",
    }


def test_dependent_and_constant_series_are_named(columns):
    columns["f"] = columns["a"] - 2 * columns["c"] + 1
    columns["g"] = np.full(400, 3.0)
    assert cut(columns).left_out == {"f": "linear in a, c", "g": "constant"}


def test_a_spread_goes_even_when_listed_first_and_slightly_off():
    rates = make_walks(["FEDFUNDS", "GS10", "AAA"])
    spread = (rates["GS10"] - rates["FEDFUNDS"]).round(1)
    assert cut({"T10YFFM": spread, **rates}).left_out == {"T10YFFM": "linear in FEDFUNDS, GS10"}


def test_windows_logs_and_the_stationary_policy(columns):
    columns["a"] = np.random.default_rng(1).normal(9, 1, 400)
    columns["b"] -= columns["b"][-1]
    panel = cut(columns, window=120, scale="logs", stationary="drop")
    assert panel.left_out == {"a": "stationary", "b": "not positive, so it has no logarithm"}
    np.testing.assert_array_equal(panel.values[:, 0], np.log(columns["c"][-120:]))
    assert cut(columns).left_out == {}
    assert cut(columns, start=date(1970, 1, 1)).months[0] == date(1970, 1, 1)


def test_a_suspect_series_is_left_out_before_it_can_shorten_the_others(columns):
    columns["a"][-3:] = np.nan
    panel = cut_panel(make_table(columns), PanelRules(tuple(columns)), suspect={"a", "elsewhere"})
    assert (panel.names, panel.left_out, len(panel.values)) == (tuple("bcde"), {"a": "suspect"}, 400)


def test_verdicts_that_are_given_are_not_worked_out_again(columns):
    study = PanelRules(tuple(columns), stationary="drop")
    verdicts = dict.fromkeys(columns, "unit root") | {"b": "stationary"}
    assert cut_panel(make_table(columns), study, verdicts=verdicts).left_out == {"b": "stationary"}
