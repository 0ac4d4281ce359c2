"""Whole files, in the shapes that publishers give them. All hold the same three simulated series."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_frame

N = 48
VALUES = (150 + np.random.default_rng(0).standard_normal((N, 3)).cumsum(axis=0)).round(2)
DAYS = pd.bdate_range("2021-12-20", periods=N)
WEEKS = pd.date_range("2020-11-02", periods=N, freq="7D")
MONTHS = pd.date_range("1998-01-01", periods=N, freq="MS")
QUARTERS = pd.date_range("1990-01-01", periods=N, freq="QS")
YEARS = pd.date_range("1970-01-01", periods=N, freq="YS")
FREQUENCIES = {"daily": DAYS, "weekly": WEEKS, "monthly": MONTHS, "quarterly": QUARTERS, "annual": YEARS}


def wide(template, dates, step=1):
    """A line a date. The template may use the date t, its quarter q, the row's number i, and the values a, b and c."""
    rows = enumerate(zip(dates, VALUES, strict=True))
    return "".join([template.format(t=t, q=t.quarter, i=i, a=a, b=b, c=c) + "\n" for i, (t, (a, b, c)) in rows][::step])


def long(template, dates, keys="abc"):
    rows = [(t, k, v) for k, column in zip(keys, VALUES.T, strict=True) for t, v in zip(dates, column, strict=True)]
    return "".join(template.format(t=t, q=t.quarter, k=k, v=v) + "\n" for t, k, v in rows)


def across(template, items):
    return "".join(template.format(item) for item in items)


def sideways(label, cell, end="\n"):
    return "".join(label.format(k) + across(cell, column) + end for k, column in zip("abc", VALUES.T, strict=True))


def by_year(label, parts, extra=""):
    years = VALUES[:, 0].reshape(-1, parts)
    first = 1998 if parts == 12 else 1990
    return "".join(f"{label}{first + i}{across(',{}', year)}{extra}\n" for i, year in enumerate(years))


ISO = "{t:%Y-%m-%d},{a},{b},{c}"
HALF = len(wide(ISO, MONTHS)[:500].rpartition("\n")[0]) + 1
DOWNLOADS = {
    "Treasury": (
        "daily",
        "1 Mo|1.5 Month|30 Yr",
        'Date,"1 Mo","1.5 Month","30 Yr"\n' + wide("{t:%m/%d/%y},{a},{b},{c}", DAYS, -1),
    ),
    "FRED, with closed days": (
        "daily",
        "a|b|c",
        "DATE,a,b,c\n2021-12-17,,,\n" + wide(ISO, DAYS) + "2022-03-01,.,.,.\n",
    ),
    "FRED as text": (
        "monthly",
        "VALUE",
        "Title:     Some Index, All Items\nDate Range: 1998-01-01 to 2001-12-01\nNotes:  In 2 parts.\n\nDATE    VALUE\n"
        + wide("{t:%Y-%m-%d}  {a:8}", MONTHS),
    ),
    "FRED's API": (
        "monthly",
        "value",
        "realtime_start,realtime_end,date,value\n" + wide("2024-05-06,2024-05-06,{t:%F},{a}", MONTHS),
    ),
    "Data Download": (
        "monthly",
        "A.M|B.M|C.M",
        '"Series Description","One, yield","Two","Three"\n"Unit:","Percent","Percent","Percent"\n'
        '"Multiplier:","1","1e+06","1"\n"Currency:","NA","USD","NA"\n'
        '"Unique Identifier: ","X/A.M","X/B.M","X/C.M"\n"Time Period","A.M","B.M","C.M"\n'
        "1997-12,ND,NC,ND\n" + wide("{t:%Y-%m},{a},{b},{c}", MONTHS),
    ),
    "Data Download, series in rows": (
        "monthly",
        "Yield a|Yield b|Yield c",
        "Descriptions:,Unit:,Multiplier:,Series Name:"
        + across(",{:%Y-%m}", MONTHS)
        + "\n"
        + sideways("Yield {0},Percent,1,{0}.M", ",{}"),
    ),
    "World Bank indicators": (
        "annual",
        "Land a|Land b|Land c",
        '"Data Source","Indicators",\n\n"Last Updated Date","2024-06-28",\n\n'
        '"Country Name","Country Code","Indicator Name",'
        + across('"{:%Y}",', YEARS)
        + "\n"
        + sideways('"Land {0}","{0}","GDP, real",', '"{}",')
        + '"Empty","e","GDP, real",'
        + '"",' * N,
    ),
    "World Bank DataBank": (
        "annual",
        "Land a|Land b|Land c",
        "Series Name,Country Name,1969 [YR1969]"
        + across(",{0:%Y} [YR{0:%Y}]", YEARS)
        + "\n"
        + sideways("GDP,Land {},..", ",{}")
        + ",,,\nData from database: Indicators,,,\nLast Updated: 06/28/2024,,,\n",
    ),
    "pink sheet": (
        "monthly",
        "Oil, Brent|Coal|Tin",
        'Prices,,,\nUpdated on May 2,,,\n,"Oil, Brent",Coal,Tin\n'
        ",($/bbl),($/mt),($/mt)\n,OIL,COAL,TIN\n1997M12,…,..,…\n" + wide("{t:%YM%m},{a},{b},{c}", MONTHS),
    ),
    "ECB portal": (
        "monthly",
        "Rate (X.M.A)",
        '"DATE","TIME PERIOD","Rate (X.M.A)"\n' + wide('"{t:%F}","{t:%Y%b}","{a}"', MONTHS),
    ),
    "ECB reference rates": ("daily", "USD|JPY|CYP", "Date,USD,JPY,CYP,\n" + wide(ISO + ",", DAYS, -1)),
    "ECB warehouse": (
        "monthly",
        "X.A|X.B|X.C",
        "Data Source: somewhere\n,X.A,X.B,X.C\n,One,Two,Three\n"
        "Collection:,Average,Average,Average\nPeriod\\Unit:,[a],[b],[c]\n" + wide("{t:%Y%b},{a},{b},{c}", MONTHS, -1),
    ),
    "ECB SDMX": (
        "quarterly",
        "X.a|X.b|X.c",
        "KEY,FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,OBS_COM,DECIMALS,TITLE,UNIT_MULT\n"
        + long('X.{k},Q,{k},{t:%Y}-Q{q},{v},A,,4,"Rate, {k}",0', QUARTERS),
    ),
    "SDMX, one series": ("annual", "X.a", "KEY,TIME_PERIOD,OBS_VALUE,DECIMALS\n" + wide("X.a,{t:%Y},{a},4", YEARS)),
    "Eurostat TSV": (
        "monthly",
        "a|b|c",
        "freq,unit,geo\\TIME_PERIOD"
        + across("\t{:%Y-%m} ", MONTHS)
        + "\t2002-01\n"
        + sideways("M,I15,{}", "\t{} ep", "\t: c\n"),
    ),
    "Eurostat SDMX": (
        "annual",
        "a|b|c",
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        + long("E:X(1.0),11/04/24 23:00:00,A,{k},{t:%Y},{v},", YEARS),
    ),
    "OECD": (
        "monthly",
        "a|b|c",
        '"LOCATION","INDICATOR","MEASURE","TIME","Value","Flag Codes"\n'
        + long('"{k}","CPI","Total","{t:%Y-%m}",{v},', MONTHS),
    ),
    "OECD, with each date in two spellings": (
        "quarterly",
        "a|b|c",
        "LOCATION,TIME,Time,Value\n" + long("{k},{t:%Y}-Q{q},Q{q}-{t:%Y},{v}", QUARTERS),
    ),
    "dates of release": (
        "monthly",
        "1|2|3",
        "released,date,series,value\n" + long("{t:%Y-%m}-2{k},{t:%F},{k},{v}", MONTHS, "123"),
    ),
    "years and quarters above the months": (
        "monthly",
        "a|b|c",
        "Title,a,b,c\n"
        + "1998,1,2,3\n1999,1,2,3\n1998 Q1,1,2,3\n1998 Q2,1,2,3\n"
        + wide("{t:%Y %b},{a},{b},{c}", MONTHS),
    ),
    "the year only where it changes": (
        "quarterly",
        "a|b|c",
        "Period,a,b,c\n" + re.sub(r"\d{4} (?=Q[234])", "", wide("{t:%Y} Q{q},{a},{b},{c}", QUARTERS)),
    ),
    "each year above its months": (
        "monthly",
        "a|b|c",
        "Period,a,b,c\n"
        + re.sub(r"(?m)^(?:(\d{4}) (Jan)|\d{4} )", r"\1,,,\n\2", wide("{t:%Y %b},{a},{b},{c}", MONTHS)),
    ),
    "BLS": (
        "monthly",
        "a|b|c",
        "Series ID,Year,Period,Label,Value\n"
        + long("{k},{t:%Y},M{t:%m},{t:%Y %b},{v}(P)", MONTHS)
        + "c,2001,M13,2001 Annual,7\n",
    ),
    "BLS flat file": (
        "quarterly",
        "a|b|c",
        "series_id   \tyear\tperiod\t   value\tfootnote_codes\n" + long("{k}   \t{t:%Y}\tQ0{q}\t  {v}\t", QUARTERS),
    ),
    "BLS, a row a year": (
        "monthly",
        "value",
        "Some Index\nSeries Id:,XY0\nYears:,1998 to 2001\n\nYear"
        + across(",{:%b}", MONTHS[:12])
        + ",HALF1,HALF2\n"
        + by_year("", 12, ",1,2"),
    ),
    "a row a year, in quarters": ("quarterly", "value", "Year,Qtr1,Qtr2,Qtr3,Qtr4,Annual\n" + by_year("", 4, ",9.5")),
    "French": (
        "monthly",
        "Mkt-RF|SMB|HML",
        "This file was made from the 202401 database.\nThe return is from Someone, Inc.\n"
        "Missing data are -99.99 or -999.\n\n"
        ",Mkt-RF,SMB,HML\n199712, -99.99, -999, -99.99\n"
        + wide("{t:%Y%m},  {a},  {b},  {c}", MONTHS)
        + "\n Equal Weighted -- Monthly\n,Mkt-RF,SMB,HML\n"
        + wide("{t:%Y%m},{c},{a},{b}", MONTHS)
        + "\nCopyright 2024 Someone\n",
    ),
    "French, daily, as text": (
        "daily",
        "a|b|c",
        "Made from the 202401 database.\n\n          a     b     c\n"
        + wide("{t:%Y%m%d}  {a}  {b}  {c}", DAYS)
        + "\nCopyright 2024\n",
    ),
    "Shiller": (
        "monthly",
        "P|Real Price|Total Price",
        "Stock Market Data,,,,,\n,Comp.,Date,,Real,Total\nDate,P,Fraction,,Price,Price\n"
        + "".join(
            f"{t.year + t.month / 100:g},{a},{t.year + (t.month - 0.5) / 12:.2f},,{b},{c}\n"
            for t, (a, b, c) in zip(MONTHS, VALUES, strict=True)
        )
        + ",Dec price is the close of the 4th,,,Estimated,\n",
    ),
    "yfinance, several tickers": (
        "daily",
        "Close X|Close Y|Open",
        "Price,Close,Close,Open\nTicker,X,Y,X\nDate,,,\n" + wide("{t:%F} 00:00:00-05:00,{a},{b},{c}", DAYS),
    ),
    "yfinance, closes only": ("daily", "X|Y|Z", "Price,Close,Close,Close\nTicker,X,Y,Z\nDate,,,\n" + wide(ISO, DAYS)),
    "a broker": ("daily", "a|b|c", "Date,a,b,c,Vol.\n" + wide('"{t:%b %d, %Y}",${a},{b} %,"€ {c}",1.2M', DAYS, -1)),
    "a panel with numbered firms": (
        "monthly",
        "101|102|103",
        "permno,date,price\n" + long("{k},{t:%Y%m%d},{v}", MONTHS, (101, 102, 103)),
    ),
    "ISO weeks": ("weekly", "a|b|c", "week,a,b,c\n" + wide("{t:%G-W%V},{a},{b},{c}", WEEKS)),
    "year and week": ("weekly", "a|b|c", "year,week,a,b,c\n" + wide("{t:%G,%V},{a},{b},{c}", WEEKS)),
    "year, month and day": (
        "daily",
        "a|b|c",
        "Yr,Mo,Day,a,b,c\n" + wide("{t.year},{t.month},{t.day},{a},{b},{c}", DAYS),
    ),
    "year and month's name": ("monthly", "a|b|c", "Month,Year,a,b,c\n" + wide("{t:%B,%Y},{a},{b},{c}", MONTHS)),
    "counters beside the date": (
        "quarterly",
        "a|b|c",
        "obs,date,yy,qq,a,b,c,trend\n" + wide("{i},{t:%F},{t.year},{q},{a},{b},{c},{i}", QUARTERS),
    ),
    "R's time": (
        "quarterly",
        "a|b|c",
        "t,a,b,c\n" + "".join(f"{1990 + i / 4},{a},{b},{c}\n" for i, (a, b, c) in enumerate(VALUES)),
    ),
    "a long list of metadata": (
        "monthly",
        "a|b|c",
        across("Setting {0},{0}\n", range(12)) + "\ndate,a,b,c\n" + wide(ISO, MONTHS),
    ),
    "a total column": (
        "monthly",
        "a|b|c",
        "date,a,b,c,Total\n"
        + "".join(f"{t:%F},{a},{b},{c},{a + b + c:.1f}\n" for t, (a, b, c) in zip(MONTHS, VALUES, strict=True)),
    ),
    "summary rows": (
        "annual",
        "a|b|c",
        "year,a,b,c\n" + wide("{t:%Y},{a},{b},{c}", YEARS) + "Grand Total,9,9,9\nAverage:,1,2,3\n1,See the note\n",
    ),
    "an unlabelled total": (
        "monthly",
        "a|b|c",
        "date,a,b,c\n" + wide(ISO, MONTHS) + across(",{:.2f}", VALUES.sum(axis=0)),
    ),
    "Markdown": (
        "monthly",
        "a|b|c",
        "Here it is:\n\n| date | a | b | c |\n|:--|--:|---|---|\n" + wide("| {t:%F} | {a} | {b} | {c} |", MONTHS),
    ),
    "a fence among prose": (
        "monthly",
        "a|b|c",
        "Sure, here:\n~~~ csv\ndate,a,b,c\n" + wide(ISO, MONTHS) + "~~~\nAnything else, then?\n",
    ),
    "two downloads joined": (
        "monthly",
        "a|b|c",
        "date,a,b,c\n" + wide(ISO, MONTHS)[:HALF] + "date,a,b,c\n" + wide(ISO, MONTHS)[HALF:],
    ),
    "a comment among the rows": (
        "monthly",
        "a|b|c",
        "date,a,b,c\n" + wide(ISO, MONTHS)[:HALF] + "# rebased\n" + wide(ISO, MONTHS)[HALF:],
    ),
    "an annual table below": (
        "monthly",
        "a|b|c",
        "date,a,b,c\n" + wide(ISO, MONTHS) + "\nyear,a,b\n" + wide("{t:%Y},{a},{b}", YEARS),
    ),
    "maturities for names": ("monthly", "0.25|1|10", "Yields\n,0.25,1,10\n" + wide("{t:%Y%m},{a},{b},{c}", MONTHS)),
    "quarters among months": (
        "quarterly",
        "a|b|c",
        "date,a,b,c\n" + pd.DataFrame(VALUES, QUARTERS).asfreq("MS").to_csv(header=False),
    ),
    "no dates, and codes": (
        "undated",
        "a|b|c",
        "a,b,c\n5,6,2\n" + wide("{a},{b},{c}", DAYS) + across("{:.2f},", VALUES.sum(axis=0))[:-1],
    ),
    "no dates, and numbers for names": ("undated", "2|5|10", "2,5,10\n" + wide("{a},{b},{c}", DAYS)),
    "one bare column": ("undated", "Real GDP", "Real GDP\n" + wide("{a}", DAYS)),
    "no header": ("daily", "column2|column3|column4", wide(ISO, DAYS)),
}


def check(content, frequency, names, **options):
    frame = read_frame(content, Options(**options))
    assert (frame.names, frame.frequency.name, frame.faults) == (names, frequency, {})
    np.testing.assert_array_equal(frame.values, VALUES[:, : len(names)])
    if frequency != "undated":
        np.testing.assert_array_equal(frame.days, FREQUENCIES[frequency].to_numpy("datetime64[D]"))
    return " ".join(frame.notes)


@pytest.mark.parametrize("source", DOWNLOADS)
def test_a_download_gives_its_series(source):
    frequency, names, text = DOWNLOADS[source]
    check(text.encode(), frequency, names.split("|"))


FRAME = pd.DataFrame(VALUES, MONTHS.rename("date"), list("abc"))


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize("dates", ["tm", "td"])
def test_stata(version, dates):
    FRAME.astype({"b": "float32"}).to_stata(buffer := io.BytesIO(), convert_dates={"date": dates}, version=version)
    check(buffer.getvalue(), "monthly", list("abc"))


def test_parquet_with_periods():
    check(FRAME.to_period().to_parquet(), "monthly", list("abc"))


def test_a_workbook_gives_its_sheet_of_numbers_or_the_one_asked_for():
    with pd.ExcelWriter(buffer := io.BytesIO()) as workbook:
        pd.DataFrame({"about": ["Some words."] * 500}).to_excel(workbook, sheet_name="README", index=False)
        FRAME.to_excel(workbook, sheet_name="Monthly")
        FRAME[["a"]].set_axis(YEARS).to_excel(workbook, sheet_name="Annual")
    assert "passed over README, Annual" in check(buffer.getvalue(), "monthly", list("abc"))
    for sheet in ("annual", "3"):
        check(buffer.getvalue(), "annual", ["a"], sheet=sheet)


def test_merged_cells_above_the_names():
    columns = pd.MultiIndex.from_product([["Close", "Open"], ["X", "Y"]])
    FRAME.assign(d=FRAME.a[::-1].to_numpy()).set_axis(columns, axis=1).to_excel(buffer := io.BytesIO())
    assert read_frame(buffer.getvalue(), Options()).names == ["Close X", "Close Y", "Open X", "Open Y"]
