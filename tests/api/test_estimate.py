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
        (DATA[:128], {"octaves": (2, 5)}, "j2 of at most 4, or at least 129 observations"),
        (np.tile(DATA, 4), {"octaves": (2, 5)}, "j2 of at most 4, or at most 15 series, or at least 513 observations"),
        (DATA[:90, :2], {"method": "paper", "octaves": (2, 5)}, "at least 129 observations"),
        (np.ma.masked_equal(DATA, DATA[9, 2]), {}, "Missing or infinite values in x3"),
        (pd.concat([FRAME, FRAME[:1]]), {}, "1970-01 is doubled"),
        (DATA.T, {}, "too few observations"),
        (DATA[:16], {}, "at least 17 observations"),
        (DATA[None], {}, "time × series"),
        (DATA[:, :0], {}, "at least 1 series"),
        (DATA, {"draws": 10**9}, "limit of 1,000,000"),
        (DATA, {"method": "paper", "grid_size": 10**9}, "limit of 100,000"),
        (DATA, {"level": 1e-9}, "at least 1e-06"),
        (FRAME.assign(e=3.0), {}, "Constant, or a straight line: e"),
        (FRAME.assign(e=FRAME.a - FRAME.c), {}, "e is a linear combination of a, c"),
        (DATA, {"method": "best"}, "'paper' or 'robust'"),
        (DATA, {"octaves": (3, 3)}, "two different octaves"),
        (DATA[:129], {"method": "paper", "transform": "decimated", "octaves": (2, 5)}, "octave 5 is singular"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_say_what_would_do(data, options, message):
    with pytest.raises(hurstwatch.EstimationError, match=message):
        hurstwatch.estimate(data, **options)


def test_differenced_data_warns():
    with pytest.warns(UserWarning, match="differenced already"):
        hurstwatch.estimate(np.random.default_rng(0).standard_normal((500, 4)))


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_one_series_gets_its_exponent(method):
    walk = hurstwatch.simulate_fbm(4000, [0.7], seed=2)
    result = hurstwatch.estimate(pd.Series(walk[:, 0], name="gold"), method)
    assert (result.series, result.n_modes, result.p_value, result.to_dict()["p_value"]) == (("gold",), 1, None, None)
    assert result.exponents[0] == pytest.approx(0.7, abs=0.08)
    assert f"Exponent of gold: {result.exponents[0]:.3f}" in result.summary()
    assert hurstwatch.estimate(walk[:, 0], method).exponents == result.exponents == result.plot().data[0].x


def test_the_interval_of_one_series_covers_about_as_often_as_it_says():
    results = [hurstwatch.estimate(hurstwatch.simulate_fbm(400, [0.4], seed=seed), draws=99) for seed in range(100)]
    low, high = np.transpose([result.inference.mean_interval for result in results])
    assert 0.8 <= np.mean((low <= 0.4) & (high >= 0.4)) <= 0.97


@pytest.mark.parametrize(
    ("n", "p", "options", "octaves"),
    [
        (100, 3, {}, (2, 4)),
        (300, 12, {}, (2, 4)),
        (60, 4, {}, (1, 3)),
        (17, 2, {}, (1, 2)),
        (129, 4, {"method": "paper", "transform": "decimated"}, (2, 4)),
    ],
)
def test_a_short_or_wide_table_gets_octaves_that_fit(n, p, options, octaves):
    data = hurstwatch.simulate_panel(n, [0.8] * p, seed=3)
    with pytest.warns(UserWarning, match="Chose octaves {} to {}".format(*octaves)):
        result = hurstwatch.estimate(data, **options)
    np.testing.assert_array_equal(result.exponents, hurstwatch.estimate(data, octaves=octaves, **options).exponents)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["paper", "robust"])
def test_the_size_of_the_units_changes_nothing(method):
    found = hurstwatch.estimate(DATA * [1e200, 1e-200, 1e300, 1], method)
    np.testing.assert_allclose(found.exponents, hurstwatch.estimate(DATA, method).exponents, atol=1e-9)


def test_dates_without_any_value_are_no_observations():
    days = pd.DataFrame(DATA, pd.bdate_range("2020-01-01", periods=500))
    with pytest.warns(UserWarning, match="no series has a value"):
        result = hurstwatch.estimate(days.asfreq("D"))
    np.testing.assert_array_equal(result.exponents, hurstwatch.estimate(DATA).exponents)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (FRAME.assign(e=(FRAME.a * 3.7).round(1)), {}, "e is a copy of a"),
        (DATA, {"method": "paper", "draws": 99}, "draws has no effect"),
        (DATA, {"grid_size": 5}, "grid_size has no effect"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_warnings(data, options, message):
    with pytest.warns(UserWarning, match=message):
        hurstwatch.estimate(data, **options)


def test_connect_is_read_only(filled):
    with hurstwatch.connect(filled) as connection:
        assert len(connection.sql("FROM trend WHERE study = 'robust'").df()) == 5
        with pytest.raises(duckdb.Error, match="read-only"):
            connection.execute("CREATE TABLE mine (x INTEGER)")
