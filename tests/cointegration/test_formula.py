import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hurstwatch import EstimationError
from hurstwatch.cointegration.formula import read_relation, write_formula

NAMES = ["a", "b", "GS1", "GS10", "S&P 500", "S&P", "10-year", "real GDP (bn)", "3", "log", "Zinsü", "e"]


def read(relation):
    return {term.label: weight for term, weight in read_relation(relation, NAMES).items() if weight}


@pytest.mark.parametrize(
    ("relation", "weights"),
    [
        ("GS10-GS1", {"GS10": 1, "GS1": -1}),
        ("gs10 – 0.5 gs1 + 2", {"GS10": 1, "GS1": -0.5}),
        ("-a + b * 2e-1", {"a": -1, "b": 0.2}),
        ("a = 1 + 0.9 * b", {"a": 1, "b": -0.9}),
        ("a - (b + GS1) / 2", {"a": 1, "b": -0.5, "GS1": -0.5}),
        ("a + -2*b - a - e", {"b": -2, "e": -1}),
        ("log(S&P 500) − 3 × ln( S&P )", {"log(S&P 500)": 1, "log(S&P)": -3}),
        ("100 * log(a / b) - log", {"log(a)": 100, "log(b)": -100, "log": -1}),
        ("10-year - real GDP (bn) - 3", {"10-year": 1, "real GDP (bn)": -1, "3": -1}),
        ("`S&P` - '10-year'", {"S&P": 1, "10-year": -1}),
        ({"log(a)": np.int64(1), 3: -0.5, "b": 0}, {"log(a)": 1, "3": -0.5}),
    ],
)
def test_a_relation_is_read_as_people_write_it(relation, weights):
    assert read(relation) == pytest.approx(weights)


@given(
    st.dictionaries(st.sampled_from(NAMES), st.floats(1e-9, 1e9) | st.floats(-1e9, -1e-9) | st.just(-1.0), min_size=2)
)
def test_our_own_formulas_read_back(weights):
    assert read(write_formula(weights, weights.values(), 6)) == pytest.approx(weights, rel=1e-5)


@given(st.lists(st.sampled_from([*NAMES, *"+-*/()= .`^", "log(", "0", "1e999", "x"]), max_size=8).map("".join))
def test_any_text_gives_weights_or_our_error(text):
    try:
        weights = read(text)
    except EstimationError:
        return
    assert len(weights) >= 2
    assert np.isfinite(list(weights.values())).all()


@pytest.mark.parametrize(
    ("relation", "message"),
    [
        ("GS1O - a", "'GS1O'.*Did you mean GS1"),
        ("a - nothing here", "'nothing here'.*The series are a, b"),
        ("a * b", "linear"),
        ("a / b", r"log\(a / b\)"),
        ("exp(a) - b", r"not exp\(\)"),
        ("__import__('os').getcwd()", r"not __import__\(\)"),
        ("a^2 - b", r"cannot be read from '\^2"),
        ("a b", "needs [+] or - at 'b'"),
        ("(a - b", "closing bracket at its end"),
        ("log(a + b) - e", "the end of log"),
        ("a - b / 0", "divides by zero"),
        ("a - a + b", "at least two series"),
        ("", "a series or a number"),
        ("(" * 500 + "a", "brackets"),
        ({"a": 1, "b": "-1"}, "weight of b must be a number"),
        ({"a": 1, "b": np.nan}, "finite"),
        ([1, -1], "weights by name"),
    ],
)
def test_a_mistake_is_named(relation, message):
    with pytest.raises(EstimationError, match=message):
        read(relation)
