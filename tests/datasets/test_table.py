import io
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import drop_a_name, edit_line, get_vintages

from hurstwatch.base.months import list_months
from hurstwatch.datasets.table import parse_vintage, read_any, read_table
from hurstwatch.tables.content import MAX_CELLS, MAX_FILE_BYTES
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.options import Options

NAMES = ("GS10", "AAA", "S&P 500", "WPSID62")
CLEAN = get_vintages()["2021-01"]
DATE_STYLES = [
    *("%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%Y-%m-%d", "%Y-%m-%d 00:00:00", "%Y-%m"),
    *("%Y/%m/%d", "%b-%y", "%d-%b-%Y", "%B %Y", "%Ym%m", "%Y%m%d"),
]


@st.composite
def saved_files(draw):
    """A small vintage in any mixture of the ways people save one, and what it holds."""
    flag = lambda: draw(st.booleans())  # noqa: E731
    months = list_months(date(1959, 1, 1), draw(st.sampled_from([date(1959, 11, 1), date(2001, 3, 1)])))
    values = np.random.default_rng(draw(st.integers(0, 99))).normal(900, 900, (len(months), 4)).round(4)
    values[[0, 5, -1], [1, 2, 3]] = np.nan
    delimiter, style = draw(st.sampled_from(",;\t")), draw(st.sampled_from(DATE_STYLES))
    missing, mark = draw(st.sampled_from(["", "NA", ".", "NaN", "#N/A"])), "," if delimiter != "," and flag() else "."
    body = [
        [month.strftime(style), *(missing if np.isnan(x) else str(x).replace(".", mark) for x in row)]
        for month, row in zip(months, values.tolist(), strict=True)
    ]
    has_codes = flag()
    rows = [["sasdate", *NAMES], *[["Transform:", *"2456"]] * has_codes, *(body[::-1] if flag() else body)]
    rows[0] = list(map(draw(st.sampled_from([str, str.lower, str.upper])), rows[0]))
    if flag():
        rows = [[str(index) if index else draw(st.sampled_from(["", "X"])), *row] for index, row in enumerate(rows)]
    if flag():
        rows = [[*row[:3], "", *row[3:], ""] for row in rows]
    if flag():
        rows = [*rows[:4], [""] * len(rows[0]), *rows[4:], [""] * len(rows[0])]
    quote = '"' * flag()
    lines = [delimiter.join(f"{quote}{cell}{quote}" for cell in row) for row in rows]
    lines = ["Données FRED-MD, téléchargées", ""] * flag() + lines + [""] * flag()
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    return draw(st.sampled_from(["\n", "\r\n", "\r"])).join(lines).encode(encoding), months, values, has_codes


@settings(max_examples=250)
@given(saved_files())
def test_a_file_reads_the_same_however_it_was_saved(saved):
    content, months, values, has_codes = saved
    table = read_table(content)
    assert (table.names, table.months, table.dataset.name) == (NAMES, tuple(months), "fred-md")
    np.testing.assert_array_equal(table.values, values)
    np.testing.assert_array_equal(table.codes, [2, 4, 5, 6] if has_codes else [np.nan] * 4)


@settings(max_examples=300)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data):
    content = bytearray(b"\r\n".join(CLEAN.split(b"\r\n")[:6]))
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(content)))
        junk = data.draw(st.binary(max_size=4) | st.sampled_from([b'"', b",", b"\n", b";", b"PK", b"PAR1"]))
        content[start : start + data.draw(st.sampled_from([0, 1, 30, 500]))] = junk
    try:
        table = read_table(bytes(content))
    except FormatError as error:
        assert str(error).endswith(".")  # noqa: PT017
    else:
        assert table.values.shape[1] == len(table.names)


@given(st.integers(1, 14), st.booleans(), st.booleans())
def test_a_header_one_name_short_never_gets_through(column, padded, has_codes):
    lines = CLEAN.decode().split("\r\n")
    names = lines[0].split(",")
    del names[column]
    with pytest.raises(FormatError, match="Line 1: the header lacks a name"):
        read_table("\n".join([",".join(names + [""] * padded), *lines[2 - has_codes :]]).encode())


@pytest.mark.parametrize("save", ["xlsx", "parquet", "parquet with an index", "csv from pandas", "csv from R"])
def test_other_programs_formats(save):
    frame = pd.read_csv(io.BytesIO(CLEAN), skiprows=[1], parse_dates=["sasdate"])
    buffer = io.BytesIO()
    {
        "xlsx": lambda: frame.to_excel(buffer, startrow=2, startcol=1),
        "parquet": lambda: frame.to_parquet(buffer),
        "parquet with an index": lambda: frame.set_index("sasdate").to_parquet(buffer),
        "csv from pandas": lambda: frame.set_index("sasdate").rename_axis(None).to_csv(buffer),
        "csv from R": lambda: frame.to_csv(buffer, index_label=False, na_rep="NA"),
    }[save]()
    table, clean = read_table(buffer.getvalue()), read_table(CLEAN)
    assert (table.names, table.months) == (clean.names, clean.months)
    np.testing.assert_array_equal(table.values, clean.values)


def without_line(index):
    lines = CLEAN.split(b"\r\n")
    return b"\r\n".join(lines[:index] + lines[index + 1 :])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (edit_line(CLEAN, 9, lambda line: line + ",1"), "Line 10: rows of unequal width"),
        (edit_line(CLEAN, 9, lambda line: line.rpartition(",")[0]), "Line 10: rows of unequal width"),
        (edit_line(CLEAN, 9, lambda line: line + "x"), "Line 10: text in a number column: IPNCONGD"),
        (edit_line(CLEAN, 9, lambda line: line.rpartition(",")[0] + ",inf"), "Line 10: text in a number column"),
        (edit_line(CLEAN, 9, lambda line: f"{line}\r\n{line}"), "Line 11: month 1959-08 is doubled"),
        (edit_line(CLEAN, 9, lambda line: "soon" + line[8:]), "Line 10: 'soon' is not a date"),
        (edit_line(CLEAN, 1, lambda line: line[:-1] + "9"), "Line 2: IPNCONGD has the transformation code '9'"),
        (edit_line(CLEAN, 0, lambda line: line.replace("GS5", "PPICRM")), "more than one column holds WPSID62"),
        (without_line(9), "Line 10: month 1959-08 is missing"),
        (drop_a_name(CLEAN), "the header lacks a name"),
        (CLEAN[:-60], "Line 746: the file is cut off"),
        (b"\n<!DOCTYPE html><html></html>", "an HTML page"),
        (b"t,a,b\n2020-01-02,1,2\n2020-01-03,1,2\n2020-01-03,1,2\n", "Line 4: 2020-01-03 is doubled"),
        (b"t,a,b\n2020Q1,1,2\n2020Q2,1,2\n2020Q3,1,2\n2021Q1,1,2\n", "Line 5: quarter 2020Q4 is missing"),
        (b"", "empty"),
        (b"PK\x03\x04 and no more", "no xlsx workbook"),
        (b"PAR1 and no more", "Parquet file is cut off"),
        (b'a,b\n"1,234","5,678"\n"2,234","6,678"\n', "decimals or thousands"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_its_cause_and_line(content, message):
    with pytest.raises(FormatError, match=message):
        read_table(content)


def test_old_names_become_todays():
    table = read_table(b"sasdate,PPICRM,ipb51222s,VXOCLSx,S.P.500\n1/1/1959,1,2,3,4\n")
    assert table.names == ("WPSID62", "IPB51222S", "VXOCLSx", "S&P 500")
    assert table.published_names[0] == "PPICRM"


def test_any_other_table_keeps_its_numeric_columns():
    table = read_table(b'day,city,a,b\n2020-01-03,x,"1,003.5",2\n2020-01-02,y,2,3\n2020-01-01,z,1,4\n')
    assert (table.names, table.months, table.dataset.name) == (("a", "b"), None, "own")
    assert table.values.tolist() == [[1, 4], [2, 3], [1003.5, 2]]


def test_a_users_unnamed_column_beyond_the_codes_is_passed_over():
    table = read_table(b"sasdate,GS10,AAA,mine,\nTransform:,2,2,,\n1/1/1959,1,2,3,4\n2/1/1959,5,6,7,8\n")
    assert table.values.tolist() == [[1, 2, 3], [5, 6, 7]]
    assert "Column 5" in table.notes[0]


def test_columns_in_any_order_and_a_column_of_remarks():
    table = read_table(b"AAA,GS10,sasdate,Remarks\n2,5,Transform:,\n1,2,1/1/1959,ok\n3,4,2/1/1959,ok\n")
    assert (table.names, table.codes.tolist(), table.values.tolist()) == (("AAA", "GS10"), [2, 5], [[1, 2], [3, 4]])
    assert table.notes == ("Passed over as text: Remarks.",)


@pytest.mark.parametrize(
    ("header", "stamps", "monthly"),
    [
        ("year,month", ["2020,2", "2019,12", "2020,1"], True),
        ("Year,Quarter", ["2020,Q2", "2019,Q4", "2020,Q1"], True),
        ("when", ["2020Q2", "2019Q4", "2020Q1"], True),
        ("year", ["2021", "2019", "2020"], False),
    ],
)
def test_calendar_columns_order_the_rows_and_are_no_series(header, stamps, monthly):
    rows = [f"{stamp},{place},7.5" for stamp, place in zip(stamps, (3, 1, 2), strict=True)]
    table = read_table("\n".join([f"{header},a,b", *rows]).encode())
    assert (table.names, table.values[:, 0].tolist(), bool(table.months)) == (("a", "b"), [1, 2, 3], monthly)


def test_limits():
    with pytest.raises(FormatError, match="limit of 100 MiB"):
        read_table(bytes(MAX_FILE_BYTES + 1))
    with pytest.raises(FormatError, match="limit of 10,000,000 cells"):
        read_table(b"," * (MAX_CELLS + 1))


def test_a_vintage_ends_with_fred_mds_own_series():
    table = parse_vintage(b"sasdate,GS10,AAA,mine\n1/1/1959,1,2,3\n2/1/1959,5,,7\n3/1/1959,,,8\n")
    assert table.months[-1] == date(1959, 2, 1)
    assert (table.values[:, 2].tolist(), "Later values of mine" in table.notes[-1]) == ([3, 7], True)


def test_a_vintage_is_read_verbatim_and_a_users_table_is_not():
    coded = edit_line(CLEAN, 9, lambda line: line.rpartition(",")[0] + ",-999")
    assert (parse_vintage(coded).values[7, -1], read_table(coded).values[7, -1]) == (-999, -999)
    assert np.isnan(read_any(coded, Options()).values[7, -1])
    marked = edit_line(CLEAN, 9, lambda line: line.rpartition(",")[0] + ",ND")
    assert (list(parse_vintage(marked).faults), read_any(marked, Options()).faults) == (["types"], {})
    emptied = edit_line(CLEAN, 9, lambda line: line.partition(",")[0] + "," * 14)
    assert parse_vintage(emptied).months == parse_vintage(CLEAN).months


def test_fred_qd_is_a_users_table():
    table = read_any(
        b"sasdate,GS10,AAA\nfactors,0,1\ntransform,2,2\n12/1/1959,1,2\n3/1/1960,3,4\n6/1/1960,5,7\n", Options()
    )
    assert (table.frequency.name, table.dates[0]) == ("quarterly", date(1959, 12, 1))
    assert (table.dataset.name, table.values.tolist()) == ("fred-qd", [[1, 2], [3, 4], [5, 7]])


@pytest.mark.parametrize("first", ["date", "sasdate"])
def test_a_users_names_stay_even_where_the_fed_has_them_too(first):
    assert read_any(f"{first},invest,rpi\n2020-01,1,2\n2020-02,3,5\n".encode(), Options()).names == ("invest", "rpi")


def test_a_wrong_code_is_only_a_note_where_no_code_is_used():
    table = read_any(b"date,a,b\ntransform,0,5\n2020Q1,1,2\n2020Q2,3,5\n", Options())
    assert (table.values.tolist(), "code '0'. It is not used" in table.notes[-1]) == ([[1, 2], [3, 5]], True)
