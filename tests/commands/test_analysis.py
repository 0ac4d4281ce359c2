import json

import pandas as pd
import pytest
from samples import get_vintages

import hurstwatch
from hurstwatch.fredmd.table import read_table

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


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("estimate absent.csv", 1, "Cannot read"),
        ("estimate july.csv --series GS10,GS1O", 2, "Did you mean"),
        ("estimate july.csv --until 1970-01", 1, "too few observations"),
        ("estimate july.csv --octaves 5,2", 2, "j1 ≤ j2"),
        ("estimate july.csv --until 1950-01", 2, "before the file's first month"),
    ],
)
def test_wrong_calls(call, tmp_path, words, status, message):
    found, output, errors = call(*words.split())
    assert (found, output, message in errors) == (status, "", True), errors
    assert [path.name for path in tmp_path.iterdir()] == ["july.csv"]
