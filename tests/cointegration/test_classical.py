import numpy as np
import pytest
from samples import make_walks
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.var_model import VAR

import hurstwatch
from hurstwatch.cointegration.classical import run_engle_granger, run_johansen
from hurstwatch.cointegration.pairs import compute_pair_p_values
from hurstwatch.cointegration.vecm import choose_order
from hurstwatch.simulation.scenarios import UNTIED


def make_panel(columns):
    return np.column_stack(list(columns.values()))


def test_both_tests_find_a_planted_relation():
    walks = make_walks("ab")
    panel = make_panel(walks | {"c": 2 * walks["a"] + hurstwatch.simulate_fbm(400, 0.01, seed=1)[:, 0]})
    pairs = run_engle_granger(panel, "abc")
    assert len(pairs) == 3
    assert pairs.loc[pairs.holm_p_value < 0.01, ["first", "second"]].to_numpy().tolist() == [["a", "c"]]
    assert run_johansen(panel).rank == 1


def test_johansen_stops_where_its_tables_do():
    assert run_johansen(make_panel(make_walks("abcdefghijkl"))) is not None
    assert run_johansen(make_panel(make_walks("abcdefghijklm"))) is None


@pytest.mark.parametrize("name", ["own-dynamics", "own-memory", "seasons", "noise"])
def test_the_fast_rivals_give_what_statsmodels_gives(name):
    levels = UNTIED[name].simulate(np.random.default_rng(0), 300, 3).levels
    expected = {(a, b): coint(levels[:, a], levels[:, b])[1] for a, b in [(0, 1), (0, 2), (1, 2)]}
    assert compute_pair_p_values(levels) == pytest.approx(expected, rel=1e-6)
    assert choose_order(levels, 12) == VAR(levels).select_order(12).bic
