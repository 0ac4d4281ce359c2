import numpy as np
from samples import make_walks

import hurstwatch
from hurstwatch.cointegration.classical import run_engle_granger, run_johansen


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
    assert run_johansen(make_panel(make_walks("abcdefghijkl"))).steps.critical_value.notna().all()
    assert run_johansen(make_panel(make_walks("abcdefghijklm"))) is None
