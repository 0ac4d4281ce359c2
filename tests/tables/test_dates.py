from datetime import date

import numpy as np
import pandas as pd
import pytest

from hurstwatch.tables.dates import parse_dates
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.spacing import find_frequency


def parse(stamps, **options):
    return parse_dates(stamps, np.arange(len(stamps)) + 2, **options).tolist()


def spell(dates, style):
    return [
        style.format(t=day, q=day.quarter, h=(day.quarter + 1) // 2, f=day.year + (day.month - 1) / 12) for day in dates
    ]


SPELLINGS = {
    "B": "{t:%d/%m/%Y}|{t:%m-%d-%Y}|{t:%d/%m/%y}|{t:%y/%m/%d}|{t:%d. %m. %Y.}|{t:%A, %B %d, %Y}|{t:%d}th {t:%b %Y}"
    "|{t:%Y-%m-%dT%H:%M:%S}Z|{t:%m/%d/%Y} 4:00 PM|{t:%Y年%m月%d日}|{t:%Y%m%d}.0|{t:%Y-%b-%d}|{t:%d.%m.%y}"
    "|{t:%d%m%Y}|{t:%m%d%Y}|{t:%y%m%d}|{t:%F} 16:00:00 EST|{t:%a %b %d 00:00:00 %Y}|{t:%d%b%Y}:00:00:00|{t:%F}Z"
    "|{t:%F} (Mon)|{t:%Y_%m_%d}|Week ending {t:%F}|{t.value}",
    "MS": "{t:%m/%d/%Y}|{t:%d/%m/%Y}|{t:%Y}m{t.month}|{t:%Y-M%m}|{t:%Y %b}|{t:%b%Y}|{t:%b. %Y}|{t:%y-%b}|{t:%m.%Y}"
    "|{t:%Y}.{t.month}|{f:.3f}|{f:.2f}|{t:%Y:%m}|{t:%Y_%m}|{t:%b %Y} (p)|M{t:%m %Y}"
    "|{t:%m/%y}|{t:%y-%m}|{t:%y}M{t:%m}|{t:%Y}({t.month})|X{t:%Y.%m.%d}|{t:%b %Y} 1/",
    "QS": "{t:%Y} Q{q}|{t:%Y}:{q}|{t:%Y}-0{q}|{t:%Y}{q}|{f}|Q{q} {t:%Y}|Q{q}-{t:%y}|{t:%Y}T{q}|{t:%y}Q{q}|{t:%b-%y}"
    "|{q}/{t:%Y}|FY{t:%Y} Q{q}|{t:%Y}Q{q} [{t:%Y}Q{q}]|{q}T{t:%Y}|{t:%Y}Q{q}p",
    "6MS": "{t:%Y}H{h}|{t:%Y}-S{h}",
    "YS": "{t:%Y}|{t:%Y}.0|{t:%Y}*|YR{t:%Y}",
}


@pytest.mark.parametrize(
    ("step", "style"), [(step, one) for step, all_ in SPELLINGS.items() for one in all_.split("|")]
)
def test_spellings(step, style):
    dates = pd.date_range("1999-01-01", periods=300 if step == "B" else 30, freq=step)
    assert parse(spell(dates, style)) == dates.date.tolist()


def test_other_languages_and_numerals():
    assert parse(["Dez 2019", "März 2020", "juin 2020"]) == [date(2019, 12, 1), date(2020, 3, 1), date(2020, 6, 1)]
    assert parse(["1990 IV", "1991:I", "1991-II"]) == [date(1990, 10, 1), date(1991, 1, 1), date(1991, 4, 1)]
    assert parse(["1999/00", "2000-01", "2001-2002"]) == [date(year, 1, 1) for year in (1999, 2000, 2001)]
    assert parse(["1577836800", "1577923200000"]) == [date(2020, 1, 1), date(2020, 1, 2)]
    assert parse(["Oct-Dec 1990", "First quarter 1991"]) == [date(1990, 10, 1), date(1991, 1, 1)]
    assert parse(["2020-52", "2020-53", "2021-01"]) == [date(2020, 12, 21), date(2020, 12, 28), date(2021, 1, 4)]
    assert parse(["2020w52", "2021w0", "2021w1", "2021w2"])[2:] == [date(2021, 1, 1), date(2021, 1, 8)]
    assert parse(["43831", "43832"]) == [date(2020, 1, 1), date(2020, 1, 2)]


@pytest.mark.parametrize("step", [1, -1])
def test_two_digit_years_run_on_through_any_century(step):
    dates = pd.date_range("1920-01-01", "2024-12-01", freq="MS")[::step]
    assert parse(spell(dates, "{t:%m/%d/%y}")) == dates.date.tolist()


@pytest.mark.parametrize(
    "stamps",
    [
        [f"{day:02}/{month:02}/2021" for month in range(1, 13) for day in range(1, 13)],
        [f"01/07/{year}" for year in range(1950, 2000)],
        [f"{number}/1/1959" for number in range(1, 12)],
    ],
)
def test_where_both_orders_fit_the_option_decides(stamps):
    with pytest.raises(FormatError, match=r"--date-format mdy .* --date-format dmy"):
        parse(stamps)
    assert parse(stamps, date_format="dmy") == pd.to_datetime(stamps, format="%d/%m/%Y").date.tolist()
    assert parse(stamps, date_format="%m/%d/%Y") == pd.to_datetime(stamps, format="%m/%d/%Y").date.tolist()


def test_a_column_that_a_spreadsheet_half_converted():
    days = pd.bdate_range("2021-01-04", periods=200)
    assert parse([f"{day:%d/%m/%Y}" if day.day > 12 else f"{day:%F}" for day in days]) == days.date.tolist()
    for swapped in ("%Y-%d-%m", "%m/%d/%Y"):
        stamps = [f"{day:%d/%m/%Y}" if day.day > 12 else day.strftime(swapped) for day in days]
        with pytest.raises(FormatError, match="day and month"):
            parse(stamps)


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (["13/01/2021", "14/01/2021", "31/02/2021"], "Line 4: '31/02/2021' is not a date"),
        (["1990-04", "1990-05", "1990-06", "1990-Q1"], "Line 5: '1990-Q1' is not written like the other dates"),
        ([f"{1990 + i // 13}-{i % 13 + 1:02}" for i in range(52)], "Line 14: '1990-13' is not a date"),
        ([f"{1990 + i // 12}m{(i + 9) % 12 + 1}" for i in range(36)], "Line 5: '1990m1' follows '1990m12', .* fiscal"),
    ],
)
def test_the_cell_at_fault_is_named(stamps, message):
    with pytest.raises(FormatError, match=message):
        parse(stamps)


@pytest.mark.parametrize(
    ("step", "name", "first"),
    [
        ("B", "daily", "2001-01-01"),
        ("W-MON", "weekly", "2001-01-01"),
        ("28D", "irregular", "2001-01-01"),
        ("BME", "monthly", "2001-01"),
        ("QE", "quarterly", "2001Q1"),
        ("YE", "annual", "2001"),
        ("5YS", "60-monthly", "2001-01"),
    ],
)
def test_frequencies(step, name, first):
    days = pd.date_range("2001-01-01", periods=30, freq=step).to_numpy("datetime64[D]")
    frequency = find_frequency(days)
    assert (frequency.name, frequency.spell(days[0].item())) == (name, first)
