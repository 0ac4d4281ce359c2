"""What workbooks, Parquet, Stata and old encodings keep beside their cells."""

import io
import re
import uuid
import zipfile
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_frame

N = 36
MONTHS = pd.date_range("1990-01-01", periods=N, freq="MS")
HOURS = pd.date_range("2020-01-01", periods=N, freq="h")
WALKS = pd.DataFrame(
    (50 + np.random.default_rng(0).standard_normal((N, 2)).cumsum(axis=0)).round(2), columns=["a", "b"]
)


def read(content, dates=MONTHS, names=("a", "b"), **options):
    frame = read_frame(content, Options(**options))
    assert (frame.names, frame.faults) == (list(names), {})
    np.testing.assert_array_equal(frame.values, WALKS)
    assert (frame.days is None) if dates is None else (frame.days.tolist() == list(dates.date))
    return " ".join(frame.notes)


def save(write, **options):
    write(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def make_workbook(**columns):
    book = openpyxl.Workbook()
    for row in [[*columns, "a", "b"], *zip(*columns.values(), WALKS.a, WALKS.b, strict=True)]:
        book.active.append(row)
    return book


def test_a_workbook_counts_days_from_its_own_epoch():
    book = make_workbook(date=(MONTHS - pd.Timestamp("1904-01-01")).days)
    book.epoch = CALENDAR_MAC_1904
    assert "since 1904-01-01" in read(save(book.save))
    book = make_workbook(date=(HOURS - pd.Timestamp("1904-01-01")).days, time=HOURS.time)
    book.epoch = CALENDAR_MAC_1904
    read(save(book.save), HOURS)
    assert "since 1899-12-30" in read(save(make_workbook(date=(MONTHS - pd.Timestamp("1899-12-30")).days).save))


def test_serials_of_working_days_are_not_taken_for_a_month_and_its_years():
    days = pd.bdate_range("2015-01-05", periods=N)
    read(save(make_workbook(date=(days - pd.Timestamp("1899-12-30")).days).save), days)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_when_asked_for_or_alone(state):
    book = make_workbook(date=MONTHS)
    old = book.copy_worksheet(book.active)
    old.title, old.sheet_state, old["B1"] = "old", state, "z1"
    assert "passed over old" in read(save(book.save))
    read(save(book.save), names=["z1", "b"], sheet="old")
    book.active.delete_rows(2, N)
    read(save(book.save), names=["z1", "b"])


def rewrite_sheet(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("kind", "saved", "is_told"), [(b"", b"", True), (b"", b"0", True), (b"", b"7", False), (b' t="str"', b"", False)]
)
def test_formulas_without_a_saved_value_are_named(kind, saved, is_told):
    book = make_workbook(date=MONTHS)
    book.active["C36"] = book.active["C37"] = "=B2"
    content = rewrite_sheet(save(book.save), rb"><f>B2</f>(<v ?/>|<v></v>)", kind + b"><f>B2</f><v>" + saved + b"</v>")
    assert ("formulas in C36, C37 have no saved value" in " ".join(read_frame(content, Options()).notes)) == is_told


def test_a_refusal_names_the_formulas_behind_it():
    book = make_workbook(date=[date(1990, 1, 1), *[f"=EDATE(A{row},1)" for row in range(2, N + 1)]])
    with pytest.raises(FormatError, match="no saved value"):
        read(save(book.save))


@pytest.mark.parametrize(
    "columns",
    [
        {"date": HOURS.normalize(), "time": HOURS.time},
        {"time": HOURS.time, "date": HOURS.date},
        {"date": HOURS.date, "time": [timedelta(hours=hour + 1) for hour in HOURS.hour]},
        {"date": HOURS.date, "time": HOURS.hour / 24},
        {"date": HOURS.strftime("%Y%m%d"), "time": HOURS.strftime("%H%M%S")},
        {"date": HOURS.date, "time": pd.to_datetime(HOURS.strftime("%H"), format="%H")},
        {"date": (HOURS - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")},
        {"date": HOURS.date, "hour": HOURS.hour + 1},
        {"year": HOURS.year, "month": HOURS.month, "day": HOURS.day, "hour": HOURS.hour, "minute": HOURS.minute},
    ],
    ids=" ".join,
)
def test_the_time_of_day_may_have_columns_of_its_own(columns):
    rows = list(make_workbook(**columns).active.values)
    book = openpyxl.Workbook()
    for row in [rows[0], *rows[:0:-1]]:  # the newest first, so that the times must sort them
        book.active.append(row)
    read(save(book.save), HOURS)


def test_parquet_keeps_a_range_of_years_in_its_metadata():
    years = pd.date_range("1900", periods=N, freq="YS")
    for name in ("year", None):
        read(save(WALKS[::-1].set_axis(pd.RangeIndex(1899 + N, 1899, -1, name=name)).to_parquet), years)
    for index in (pd.RangeIndex(1000, 1000 + N), pd.RangeIndex(0, 5 * N, 5, name="depth")):
        read(save(WALKS.set_axis(index).to_parquet), None)


@pytest.mark.parametrize("kind", ["to_csv", "to_parquet"])
def test_row_numbers_that_look_like_years_give_way_to_dates(kind):
    read(save(getattr(WALKS.assign(date=MONTHS).set_axis(pd.RangeIndex(1800, 1800 + N)), kind)))
    years = pd.date_range("1800", periods=N, freq="YS")
    read(save(getattr(WALKS.assign(saved=MONTHS[0]).set_axis(pd.RangeIndex(1800, 1800 + N)), kind)), years)


@pytest.mark.parametrize(
    "odd",
    [
        pa.array([uuid.UUID(int=2**128 - 1 - row).bytes for row in range(N)], pa.uuid()),
        pa.array([b"\xff\xfe"] * N),
        pa.array([["x", "y"]] * N),
        pa.array([{"x": 1}] * N),
        pa.array([timedelta(seconds=row**2) for row in range(N)]),
    ],
    ids=lambda odd: str(odd.type),
)
def test_a_parquet_column_of_another_type_is_passed_over(odd):
    table = pa.table({"id": odd, "date": MONTHS, **WALKS})
    assert "nor text: id" in read(save(lambda buffer: pq.write_table(table, buffer)))


@pytest.mark.parametrize(
    ("unit", "form"), [("tc", "%tC"), ("td", "%-td"), ("tm", "%-tm"), ("td", "%dD_m_Y"), ("td", "%9.0g")]
)
def test_stata_dates_count_from_1960_in_any_format(unit, form):
    content = save(WALKS.assign(date=MONTHS).to_stata, convert_dates={"date": unit}, write_index=False)
    read(content.replace(f"%{unit}".encode().ljust(9, b"\0"), form.encode().ljust(9, b"\0")))


@pytest.mark.parametrize("version", [114, 118])
def test_stata_labels_may_repeat(version):
    frame, labels = WALKS.assign(date=MONTHS, k=np.arange(N) % 3), {"k": {0: "x", 1: "x", 2: "y"}}
    assert "text: k" in read(save(frame.to_stata, value_labels=labels, write_index=False, version=version))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["金利", "為替レート"]),
        ("cp949", ["금리", "환율"]),
        ("gbk", ["利率", "汇率指数"]),
        ("cp950", ["利率", "匯率指數"]),
        ("cp1251", ["Ставка", "Курс"]),
        ("cp1252", ["Inflação", "Größe ………"]),
    ],
)
def test_an_old_encoding_is_guessed_and_told(encoding, names):
    content = WALKS.set_axis(MONTHS).set_axis(names, axis=1).to_csv().encode(encoding)
    assert "--encoding" in read(content, names=names)


def test_an_encoding_can_be_given():
    content = WALKS.set_axis(MONTHS).set_axis(["płace", "b"], axis=1).to_csv().encode("cp1250")
    assert not read(content, names=["płace", "b"], encoding="cp1250")
    with pytest.raises(FormatError, match="not in ascii"):
        read(content, encoding="ascii")


@pytest.mark.parametrize("form", ["{era}{year}.{t.month}.{t.day}", "{name}{year}年{t.month}月{t.day}日"])
def test_japanese_eras(form):
    days = pd.bdate_range("2019-04-15", periods=N)
    eras = [
        {"era": "H", "name": "平成", "year": 31} if t.month < 5 else {"era": "R", "name": "令和", "year": 1}
        for t in days
    ]
    read(WALKS.set_axis([form.format(t=t, **era) for t, era in zip(days, eras, strict=True)]).to_csv().encode(), days)


@pytest.mark.parametrize(
    "above",
    ["/*\nwage index\n1970 1999\n*/\n<1970 Q1>\n", "/* two words */\n", "# two\n% words here\n"],
)
def test_comments_above_the_names(above):
    read((above + WALKS.to_csv(sep=" ", index=False)).encode(), None)


def test_a_comment_between_the_names_and_the_numbers():
    read(WALKS.to_csv(sep=" ", index=False).replace("b\n", "b\n<1970 Q1>\n", 1).encode(), None)
