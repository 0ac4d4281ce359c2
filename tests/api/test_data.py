"""Tables of any library and layout give the same sample."""

import io
import warnings

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import hurstwatch
from hurstwatch.api.data import to_sample

N = 120
MONTHS = pd.date_range("1990-01-01", periods=N, freq="MS", name="date")
WIDE = pd.DataFrame(100 + hurstwatch.simulate_fbm(N, [0.5] * 3, seed=4), MONTHS, ["oak", "elm", "ash"]).round(3)
DAILY = WIDE.set_axis(pd.bdate_range("2021-01-04", periods=N))
FLAT = WIDE.reset_index()
LONG = FLAT.melt("date", var_name="ticker", value_name="close")
SHUFFLED = WIDE.sample(frac=1, random_state=0)


def read(data, **options):
    """The sample, and the text of its one warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sample = to_sample(data, **options)
    assert len(caught) <= 1
    return sample, "".join(str(warning.message) for warning in caught)


def blank(frame, **rows):
    frame = frame.copy()
    for name, which in rows.items():
        frame.loc[frame.index[which], name] = np.nan
    return frame


SHAPES = {
    "index": WIDE,
    "column": FLAT,
    "periods": WIDE.to_period(),
    "column of periods": WIDE.to_period().reset_index(),
    "text index": SHUFFLED.set_axis(SHUFFLED.index.strftime("%b %Y")),
    "date objects": SHUFFLED.set_axis(SHUFFLED.index.date),
    "Arrow index": SHUFFLED.set_axis(pd.Index(SHUFFLED.index.date, dtype="date32[pyarrow]")),
    "integers": FLAT.assign(date=MONTHS.strftime("%Y%m%d").astype(int)),
    "integer index": WIDE.set_axis(100 * MONTHS.year + MONTHS.month).rename_axis(None),
    "decimals": FLAT.assign(date=MONTHS.year + MONTHS.month / 100),
    "year and month": WIDE.assign(year=MONTHS.year, month=MONTHS.month).reset_index(drop=True),
    "groupby": WIDE.groupby([MONTHS.year, MONTHS.month]).mean(),
    "row numbers like years": FLAT.set_axis(range(1800, 1800 + N)),
    "nullable": FLAT.convert_dtypes(),
    "objects": FLAT.astype(object),
    "codes": pd.read_csv(io.StringIO(WIDE.to_csv().replace("\n", "\nTransform:,5,5,2\n", 1))),
    "dictionary": FLAT.to_dict("list"),
    "long": LONG,
    "long, categories": LONG.astype({"ticker": "category"}),
    "long, dates as index": LONG.set_index("date"),
    "long, tickers as index": LONG.set_index("ticker"),
    "stacked": LONG.set_index(["date", "ticker"]),
    "stacked series": WIDE.stack(),
    "Polars": pl.from_pandas(FLAT).with_columns(pl.col("date").dt.date()),
    "Polars, long and lazy": pl.from_pandas(LONG).with_columns(pl.col("ticker").cast(pl.Categorical)).lazy(),
    "Arrow": pa.table(FLAT),
    "Arrow from an index": pa.table(SHUFFLED.to_period("M")),
    "Arrow batch": pa.record_batch(LONG),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_sample(shape):
    sample, _ = read(SHAPES[shape])
    assert (sample.names, sample.dates and list(pd.DatetimeIndex(sample.dates))) == (
        ("oak", "elm", "ash"),
        list(MONTHS),
    )
    assert (sample.frequency.name, sample.frequency.per_year) == ("monthly", 12)
    np.testing.assert_array_equal(sample.levels, WIDE)


def test_a_query_goes_straight_in():
    with duckdb.connect() as db:
        np.testing.assert_array_equal(read(db.from_df(LONG))[0].levels, WIDE)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(arrays(float, 3, elements=st.floats(1e-300, 1e300)), st.sampled_from([WIDE, DAILY, FLAT[["oak", "elm", "ash"]]]))
def test_a_complete_frame_keeps_every_digit_and_gets_no_warning(scales, frame):
    sample, said = read(frame * scales)
    np.testing.assert_array_equal(sample.levels, frame * scales)
    assert not said


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1000, 1000 + N),
        pd.Index(np.arange(N)[::-1] ** 2, name="depth"),
        pd.Index([f"run {row}" for row in range(N)]),
        pd.timedelta_range(0, periods=N, freq="s"),
    ],
    ids=["numbers", "named numbers", "text", "durations"],
)
def test_an_index_without_dates_is_no_series_and_keeps_the_order(index):
    sample, _ = read(WIDE.set_axis(index))
    assert sample.dates is None
    np.testing.assert_array_equal(sample.levels, WIDE)


def test_periods_beyond_the_readers_calendar_are_still_sorted():
    frame = WIDE.set_axis(pd.period_range("0500", periods=N, freq="Y"))
    np.testing.assert_array_equal(read(frame[::-1])[0].levels, WIDE)


def test_series_may_have_the_names_of_a_long_tables_columns():
    assert read(WIDE.set_axis(["value", "maturity", "time"], axis=1))[0].names == ("value", "maturity", "time")
    assert read(pd.Series((15 * WIDE.oak.to_numpy()).round(), name="data"))[0].names == ("data",)


def test_names_and_stamps_come_back_as_they_were_given():
    hours = pd.date_range("2021-10-30", periods=N, freq="h", tz="Europe/Berlin")  # the clocks go back
    frame = WIDE.set_axis(hours).set_axis(["invest", 2, "invest"], axis=1)
    pd.testing.assert_frame_equal(read(frame[::-1])[0].to_frame(), frame.rename(columns=str), check_freq=False)
    assert read(pl.Series("gold", WIDE.oak))[0].names == ("gold",)


def test_ragged_ends_and_holes_are_told_in_a_few_lines():
    walks = pd.DataFrame(hurstwatch.simulate_fbm(N, [0.5] * 30, seed=1), MONTHS).add_prefix("s")
    walks.iloc[100, :24] = walks.iloc[-1, 3] = walks.iloc[:60, 27:] = np.nan
    sample, said = read(walks)
    assert said.splitlines()[:3] == [
        "Left out s27, s28, s29: too short.",
        "Left out the 1 month after 1999-11: no values in s3.",
        "Months interpolated in s0, s1, s2, s3, s4, s5, s6, s7 and 16 more: 1 each.",
    ]
    np.testing.assert_allclose(sample.levels, walks.iloc[:-1, :27].interpolate())


def test_a_whole_data_set_loses_its_identities():
    walks = pd.DataFrame(hurstwatch.simulate_fbm(N, [0.5] * 50, seed=1), MONTHS).add_prefix("s")
    sample, said = read(walks.assign(spread=walks.s1 - walks.s2, peg=7.8))
    assert sample.names == tuple(walks)
    assert "Left out spread: linear in others: s1, s2.\nLeft out peg: constant." in said


def test_the_months_that_dropna_removed_are_gaps():
    sample, said = read(WIDE.drop(MONTHS[[50, 51, 110, 111, 112]]))
    np.testing.assert_allclose(sample.levels, WIDE.drop(MONTHS[50:52]).reindex(MONTHS[:110]).interpolate())
    assert "after 1999-02: a gap of over 2 months" in said


def test_one_markets_holiday_is_passed_over():
    sample, said = read(blank(DAILY, elm=slice(60, 66)))
    np.testing.assert_array_equal(sample.levels, DAILY.drop(DAILY.index[60:66]))
    assert "6 days as holidays in elm" in said


def test_a_weekly_series_has_no_holidays():
    sample, _ = read(blank(DAILY, elm=DAILY.index.day_of_week < 4))
    np.testing.assert_array_equal(sample.levels, DAILY[["oak", "ash"]])


def test_a_short_series_stays_if_it_is_chosen_or_needed():
    frame = blank(WIDE, oak=slice(90, None), ash=slice(5))
    assert read(frame)[0].names == ("elm", "ash")
    np.testing.assert_array_equal(read(frame, choose=lambda names: ["elm", "oak"])[0].levels, WIDE[["elm", "oak"]][:90])
    np.testing.assert_array_equal(read(frame[["oak", "elm"]], fewest=2)[0].levels, WIDE[["oak", "elm"]][:90])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((WIDE.oak, WIDE.elm), r"find_cointegration\(data\), not .* pd.concat"),
        (([WIDE.oak, WIDE.elm],), "list of 2 series.* pd.concat"),
        ((WIDE.to_numpy().T,), r"data\.T"),
        ((pd.concat([FLAT, FLAT[:1]]),), "Row 121: month 1990-01 is doubled: row 1 has it too"),
        ((FLAT.assign(date=[f"01/07/{1900 + year}" for year in range(N)]),), "day against month. Give the table real"),
        ((FLAT.assign(date=FLAT.date.shift()),), "Row 1: '' is not a date"),
        ((FLAT.assign(oak=["soon", *WIDE.oak[1:]]),), "oak holds 'soon'"),
        ((LONG[["ticker", "close"]],), "ticker stacks several series"),
        ((blank(WIDE, oak=slice(60), elm=slice(60, None))[["oak", "elm"]],), "no month in which all of oak, elm"),
        ((WIDE.reset_index(drop=True).stack(),), "index stacks several series"),
        ((WIDE[:0],), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_speaks_of_python(arguments, message):
    with pytest.raises(hurstwatch.EstimationError, match=message) as refusal:
        hurstwatch.find_cointegration(*arguments)
    assert "--" not in str(refusal.value)
    assert len(str(refusal.value)) < 300


def test_the_warning_points_at_the_users_line():
    with pytest.warns(UserWarning, match="long table") as caught:
        result = hurstwatch.estimate(pl.from_pandas(LONG), "paper", (1, 3))
    assert (result.series, caught[0].filename) == (("oak", "elm", "ash"), __file__)
