import io
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest
from samples import get_vintages

import hurstwatch


def read_published(label):
    return pd.read_csv(io.BytesIO(get_vintages()[label]), skiprows=[1], index_col=0, parse_dates=True)


@pytest.mark.parametrize("vintage", ["2022-07", date(2022, 7, 15), pd.Timestamp("2022-07"), pd.Period("2022-07"), None])
def test_a_vintage_comes_back_as_it_was_published(filled, vintage):
    panel, label = hurstwatch.read_panel(filled, vintage), "2022-07" if vintage else "2022-09"
    published = read_published(label)
    assert (panel.attrs["vintage"], list(panel), list(panel.index)) == (label, list(published), list(published.index))
    np.testing.assert_allclose(panel, published, rtol=1e-14)


def test_a_panel_goes_straight_into_the_methods(filled):
    panel = hurstwatch.read_panel(filled, series=["gs10", "AAA", "GS5"])
    assert hurstwatch.estimate(panel, "paper").series == ("GS10", "AAA", "GS5")
    assert hurstwatch.find_cointegration(panel, draws=39).data.index.equals(panel.index)


def test_each_code_transforms_as_fred_md_defines_it(own_copy):
    x = hurstwatch.read_panel(own_copy, series="GS10").GS10.to_numpy()
    logs = np.log(x)
    expected = [x, np.diff(x), np.diff(x, 2), logs, np.diff(logs), np.diff(logs, 2), np.diff(x[1:] / x[:-1] - 1)]
    for code, values in enumerate(expected, 1):
        with duckdb.connect(own_copy) as connection:
            connection.execute("UPDATE file_series SET transform_code = ? WHERE series = 'GS10'", [code])
        found = hurstwatch.read_panel(own_copy, series="GS10", transformed=True).GS10
        np.testing.assert_allclose(found, [np.nan] * (len(x) - len(values)) + list(values))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vintage": "2023-01"}, "no vintage 2023-01.* nearest is 2022-09"),
        ({"vintage": "soon"}, "YYYY-MM"),
        ({"series": ["GS1O"]}, "no series 'GS1O'. Did you mean"),
        ({"series": "x'; --"}, "no series .* It has"),
    ],
)
def test_a_refusal_says_what_there_is(filled, options, message):
    with pytest.raises(hurstwatch.HurstwatchError, match=message):
        hurstwatch.read_panel(filled, **options)
