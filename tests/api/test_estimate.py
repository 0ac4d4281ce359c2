import json

import duckdb
import numpy as np
import pandas as pd
import pytest

import hurstwatch

DATA = hurstwatch.simulate_panel(500, [0.2, 0.2, 0.8, 0.8], seed=1)
FRAME = pd.DataFrame(DATA, pd.period_range("1970-01", periods=500, freq="M"), list("abcd"))


def test_labels_come_back_and_results_are_frozen():
    result = hurstwatch.estimate(FRAME[::-1])
    assert (result.settings.method, result.series) == ("robust", tuple("abcd"))
    assert list(result.directions.index) == list("abcd")
    np.testing.assert_array_equal(result.exponents, hurstwatch.estimate(DATA).exponents)
    with pytest.raises(ValueError, match="read-only"):
        result.exponents[0] = 1


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_a_result_shows_itself(method):
    result = hurstwatch.estimate(FRAME, method)
    assert f"{result.modes[0]:.3f}" in result.summary()
    assert "unrelated series" in result.summary()
    assert result.to_frame()["hurst"].tolist() == result.modes.tolist()
    assert json.loads(json.dumps(result.to_dict()))["probabilities"] == result.probabilities.tolist()
    figure = result.plot()
    assert list(figure.data[0].x) == result.exponents.tolist()
    assert len(figure.layout.shapes) == result.n_modes - 1


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (DATA[:128], {}, "j2 of at most 4, or at least 129 observations"),
        (np.tile(DATA, 4), {}, "j2 of at most 4, or at most 15 series, or at least 513 observations"),
        (DATA[:90, :2], {"method": "paper"}, "at least 129 observations"),
        (np.ma.masked_equal(DATA, DATA[9, 2]), {}, "Missing or infinite values in x3"),
        (FRAME.drop(FRAME.index[9]), {}, "Rows are missing after 1970-09"),
        (pd.concat([FRAME, FRAME[:1]]), {}, "1970-01 is doubled"),
        (DATA.T, {}, "too few observations"),
        (DATA[:, 0], {}, "time × series"),
        (DATA[:, :1], {}, "at least 2 series"),
        (FRAME.assign(e=3.0), {}, "Constant, or a straight line: e"),
        (FRAME.assign(e=FRAME.a - FRAME.c), {}, "e is a linear combination of a, c"),
        (FRAME.assign(b=FRAME.b.shift()), {}, "Missing or infinite values in b"),
        (FRAME.assign(e="x"), {}, "Not numbers: e"),
        (DATA, {"method": "best"}, "'paper' or 'robust'"),
        (DATA, {"octaves": (3, 3)}, "two different octaves"),
        (DATA[:129], {"method": "paper", "transform": "decimated"}, "octave 5 is singular"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_say_what_would_do(data, options, message):
    with pytest.raises(hurstwatch.EstimationError, match=message):
        hurstwatch.estimate(data, **options)


def test_differenced_data_warns():
    with pytest.warns(UserWarning, match="differenced already"):
        hurstwatch.estimate(np.random.default_rng(0).standard_normal((500, 4)))


def test_connect_is_read_only(filled):
    with hurstwatch.connect(filled) as connection:
        assert len(connection.sql("FROM trend").df()) == 10
        with pytest.raises(duckdb.Error, match="read-only"):
            connection.execute("CREATE TABLE mine (x INTEGER)")
