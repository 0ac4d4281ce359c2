"""The steps from cells to a sheet, each on a few lines. A slash ends a line."""

import pytest

from hurstwatch.tables.block import find_block
from hurstwatch.tables.columns import split_off_dates
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.header import name_columns
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_frame
from hurstwatch.tables.reshape import turn_sideways, unfold_years, widen
from hurstwatch.tables.text import read_text

ROWS = "2020-01,1.5,2/2020-02,3.5,4"


def to_cells(text):
    return read_text(text.replace("/", "\n").encode(), Options(), [])


def to_named(text, **options):
    return name_columns(find_block(to_cells(text), Options(**options), []), Options(**options), [])


def to_dated(text, **options):
    return split_off_dates(to_named(text, **options), Options(**options), [])


def show(sheet):
    return sheet.names, sheet.stamps, [sheet.cells.row(row) for row in range(len(sheet.cells))]


@pytest.mark.parametrize(
    ("text", "lines", "note"),
    [
        (f"2024-05-06/Title/d,a,b/{ROWS}", [4, 5], ""),
        (f"d,a,b/2019-12,,/{ROWS}", [2, 3, 4], ""),
        (f"d,a,b/{ROWS}/1) A note/Source: x, y", [2, 3], "below the table: lines 4 to 5"),
        (f"d,a,b/{ROWS}/Total 2020,5,6/2021-01,1,2", [2, 3, 5], "totals or averages: line 4"),
        (f"d,a,b/{ROWS}/d,a,b/2020-03,1,2", [2, 3, 5], "repeated header: line 4"),
        (f"d,a,b/{ROWS}/d,a,b/{ROWS}", [2, 3], "second table or notes, from line 4"),
        (f"d,a,b/{ROWS}/d,c,e/2020-03,1,2", [2, 3], "second table or notes, from line 4"),
        ("w,a,b/one,1.5,2/two,3.5,4/Mean,2.5,3", [2, 3], "totals or averages: line 4"),
        ("s,year,v/Total,1990,2/A,1991,4/Total,1991,3", [2, 3, 4], ""),
        (f"d,a,b/{ROWS}/2020-0x,5,6", [2, 3, 4], ""),
        (f"d,a,b/{ROWS}/soon,5,6/2020-04,7,8", [2, 3, 4, 5], ""),
        (f"d,a,b/{ROWS}//2020-03,5/2020-04,7,8", [2, 3, 5, 6], ""),
        (f"d,a,b/{ROWS}/Change on year,5,6", [2, 3], "notes, from line 4"),
        (f"d,a,b/{ROWS}/mean,2,3/25%,1,2", [2, 3], "notes, from line 5"),
        ("/11,2,3/2019,1.5,2.5,3.5/year,a,b,c/1956,1.5,2.5,3.5", [2, 3], "from line 4"),
        (f"d,a,b/{ROWS}/_____/A note", [2, 3], "below the table: lines 4 to 5"),
        (f"d,a,b/{ROWS}//2020-02,A strike", [2, 3], "notes, from line 5"),
        (f"d,a,b/{ROWS}//d,1,2/{ROWS}", [2, 3], "second table or notes, from line 5"),
        (f'd,a,b/{ROWS}/"Notes:/1. One, and more"', [2, 3], "below the table: line 4"),
    ],
)
def test_the_block_of_observations(text, lines, note):
    notes = []
    assert find_block(to_cells(text), Options(), notes).body.lines.tolist() == lines
    assert note in " ".join(notes) if note else not notes


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Prices,,/,a,b/,(kg),(t)", ["", "a", "b"]),
        ("Made by one, two, and three//when,a,b", ["when", "a", "b"]),
        ("About,Long one,Long two/Unit:,1,1/Date,a,b", ["Date", "a", "b"]),
        ("date,Prices,/,CPI,PPI", ["", "CPI", "PPI"]),
        ("date,a,b/(1),(2),(3)", ["date", "a", "b"]),
        ("Title,a,b/Release Date,2024-05-06,2024-05-06", ["Title", "a", "b"]),
        ("date,1,2", ["date", "1", "2"]),
        ("date,price,price/,(USD),(EUR)", ["date", "price (USD)", "price (EUR)"]),
    ],
)
def test_names(header, names):
    assert to_named(f"{header}/{ROWS}").names == names


def test_the_header_row_can_be_given():
    assert to_named(f"d,a,b/d,c,e/{ROWS}", header_row=2).names == ["d", "c", "e"]
    assert to_named("1,2/3,4/5,7", header_row=1).names == ["1", "2"]
    assert len(to_named("1,2/3.5,4.5/5.5,7.5", header_row=0).cells) == 3


def test_a_closed_day_may_be_its_date_alone():
    assert to_named(f"d,a,b/2019-11,1,2/2019-12/{ROWS}").cells.row(1) == ["2019-12", "", ""]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,a,date,b/2020-01,1,2020-01,2/2020-02,3,2020-03,4", "Line 3: tables stand side by side"),
        ("a_date,a,b_date,b/2020-01,1,2020-02,2/2020-02,3,2020-03,4", "Line 2: tables stand side by side"),
        ("series,value" + "/A,1.5" * 4 + "/B,2.5" * 4, "series stacks several series"),
    ],
)
def test_series_that_cannot_be_lined_up(text, cause):
    with pytest.raises(FormatError, match=cause):
        widen(to_dated(text), [])


def test_a_spoilt_first_date_stays_in_the_table():
    assert to_named(f"d,a,b/2019-1x,1.5,2/{ROWS}").lines.tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    ("text", "names", "stamps"),
    [
        ("year,m,q/1990,5.5,1.5/1991,6.5,2.5", ["m", "q"], ["1990", "1991"]),
        ("Year,Qtr,a/1990,3,5/,4,6/1991,1,7", ["a"], ["1990 q3", "1990 q4", "1991 q1"]),
        ("year,what,a/1990,M1,5/1990,M2,6/1991,M1,7", ["what", "a"], ["1990", "1990", "1991"]),
        ("a,b/1990.5,1/1991.7,2/1985.1,3", ["a", "b"], None),
        ("date,data/2020-01,1504/2020-02,1496/2020-03,1511", ["data"], ["2020-01", "2020-02", "2020-03"]),
        ("index,b/104,1/105,2/104,3", ["index", "b"], None),
        ("index,b/1.5,1/2.5,2/2.7,3", ["index", "b"], None),
        (",a,date/0,5,2020-01/2,6,2020-02", ["a"], ["2020-01", "2020-02"]),
        ("Date,Time,a/2020-01-01,9:00,5/2020-01-02,10:00,6", ["a"], ["2020-01-01 9:00", "2020-01-02 10:00"]),
    ],
)
def test_dates_and_indexes_are_set_apart(text, names, stamps):
    assert show(to_dated(text))[:2] == (names, stamps)


def test_dates_can_be_spelled_out_or_ignored():
    assert to_dated("d,a/2020~1,5/2020~2,6", date_format="%Y~%m").stamps == ["2020~1", "2020~2"]
    frame = read_frame(b"d,a\n2020-03,1\n2020-01,2\n", Options(date_format="none"))
    assert (frame.names, frame.days, frame.values.tolist()) == (["a"], None, [[1], [2]])


def test_dates_along_the_header():
    sheet = turn_sideways(to_cells("unit,land,1990,1991,1992,1993/kg,A,1,2,3,4/kg,B,5,6,7,8"), Options(), [])
    assert (sheet.names, sheet.stamps[0], sheet.cells.row(1)) == (["A", "B"], "1990", ["2", "6"])
    futures = "date,2030,2031,2032,2033/2020-01,1,2,3,4/2020-02,5,6,7,8"
    assert turn_sideways(to_cells(futures), Options(), []) is None


def test_years_above_the_quarters_along_the_header():
    text = "Line,,1990,,,,1991,/,,Q1,Q2,Q3,Q4,Q1,Q2/1,GDP,1,2,3,4,5,6/2,Exports,7,8,9,1,2,3"
    sheet = turn_sideways(to_cells(text), Options(), [])
    assert (sheet.names, sheet.stamps[3:5]) == (["GDP", "Exports"], ["1990 Q4", "1991 Q1"])


def test_quarters_along_the_header():
    sheet = unfold_years(to_dated("Year,Q1,Q2,Q3,Q4/1990,1,2,3,4/1991,5,6,7,8"), [])
    assert (sheet.stamps[3:5], sheet.cells.column(0)) == (["1990q4", "1991q1"], list("12345678"))
    assert len(unfold_years(to_dated("Year,Q1,Q2,Q3,Q4,Q5/1990,1,2,3,4,5/1991,5,6,7,8,9"), []).names) == 5


def test_a_long_table_with_holes_and_several_values():
    sheet = widen(to_dated("date,firm,p,v/2020-01,A,1,2/2020-02,A,3,4/2020-02,B,5,6/2020-03,B,7,8"), [])
    assert show(sheet)[::2] == (["A p", "A v", "B p", "B v"], [["1", "2", "", ""], list("3456"), ["", "", "7", "8"]])


@pytest.mark.parametrize(
    ("header", "row", "names"),
    [
        ("date,unit,series,value", "{t},u{k},s{k},{v}", ["s1", "s2"]),
        ("date,country,ifs,gdp", "{t},s{k},11{k},{v}", ["s1", "s2"]),
        ("date,term,yield", "{t},{k},{v}", ["1", "2"]),
        ("date,employment_status,value", "{t},s{k},{v}", ["s1", "s2"]),
        ("date,series,value", "{t},2030-0{k},{v}", ["2030-01", "2030-02"]),
        ("date,,0", "{t},s{k},{v}", ["s1", "s2"]),
        ("AREA:Area,TIME_PERIOD:Time,OBS_VALUE:Value,WEIGHT:Weight", "s{k},{t},{v},{v}1", ["s1", "s2"]),
    ],
)
def test_the_columns_of_a_long_table(header, row, names):
    rows = [row.format(t=f"2020-0{month}", k=k, v=f"{k}.{month}") for k in (1, 2) for month in (1, 2, 3)]
    sheet = widen(to_dated("/".join([header, *rows])), [])
    assert (sheet.names, sheet.cells.row(2)) == (names, ["1.3", "2.3"])


def test_series_that_follow_each_other_are_not_spliced():
    sheet = widen(to_dated("date,series,value/2020-01,A,1/2020-02,A,3/2020-03,B,5/2020-04,B,7"), [])
    assert sheet.names == ["A", "B"]


def test_a_flag_does_not_excuse_a_doubled_observation():
    text = "date,id,value,status/2020-01,A,1,e/2020-01,B,2,e/2020-02,A,3,e/2020-02,B,4,e/2020-02,B,5,f"
    with pytest.raises(FormatError, match="Line 6: B is doubled at 2020-02: line 5"):
        widen(to_dated(text), [])
