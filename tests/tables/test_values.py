"""The steps on numbers and dates."""

import numpy as np
import pandas as pd
import pytest

from hurstwatch.tables import timeline, values
from hurstwatch.tables.clocks import drop_clocks
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.numbers import parse_numbers
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import lay_out, read_cells

PLAIN = Options()
NOISE = np.random.default_rng(0).standard_normal(60)
WALK = NOISE.cumsum()
MONTHS = pd.date_range("1990-01-01", periods=60, freq="MS")


def to_frame(dates=None, **columns):
    content = pd.DataFrame(columns, dates).to_csv(index=dates is not None).encode()
    sheet = lay_out(read_cells(content, PLAIN, []), PLAIN, [])
    return timeline.order_rows(Frame(sheet, *parse_numbers(sheet.cells, PLAIN)), PLAIN, [])


def no_name(name):
    return False


def put(column, rows, value):
    return np.where(np.isin(np.arange(len(column)), rows), value, column)


@pytest.mark.parametrize(
    ("column", "options", "missing"),
    [
        (put(50 + WALK, [0, 1], -99.99), {}, [0, 1]),
        (put(8 * NOISE, [30], -99.99), {}, [30]),
        (put(900 * NOISE, [3, 4, 9], -999), {}, [3, 4, 9]),
        (put(50 + WALK, [59], 9999), {}, [59]),
        (put(WALK - WALK[20] - 99, [20], -99), {}, []),
        (put(WALK - WALK[20] + 999, [20, 21, 22], 999), {}, []),
        (put(50 + WALK, [5], -999), {"missing": ("none",)}, []),
        (put(50 + WALK, [5], -99999.99), {}, [5]),
        (put(put(50 + WALK, [5], -999), [7], 0), {"missing": ("0e0",)}, [5, 7]),
    ],
)
def test_a_code_is_missing_only_where_the_series_could_not_take_it(column, options, missing):
    notes = []
    frame = values.blank_missing_codes(to_frame(a=column), Options(**options), notes)
    assert (np.flatnonzero(np.isnan(frame.values)).tolist(), len(notes)) == (missing, bool(missing))


@pytest.mark.parametrize(
    ("column", "code"),
    [
        (put(90 + WALK, range(9), 0), "0"),
        (put(50 + WALK, [30], -1), "-1"),
        (put(WALK, [3, 30], 77.7), "77.7"),
        (put(WALK, [30], 77.7), None),
        (np.maximum(WALK, 0), None),
        (100.0 * (WALK > 0), None),
    ],
)
def test_a_value_that_may_be_a_code_is_pointed_out(column, code):
    values.note_likely_codes(to_frame(a=column), PLAIN, notes := [])
    assert [note.rpartition("--missing=")[2] for note in notes] == ([f"{code}."] if code else [])


def test_a_short_series_among_unknown_marks_is_not_taken_for_text():
    frame = to_frame(a=WALK, b=["secret"] * 40 + list(WALK[40:]), c=["word"] * 59 + [1])
    assert values.drop_text_columns(frame, no_name, []).names == ["a", "b"]


def test_a_first_row_of_small_whole_numbers_goes_only_if_the_series_leap_from_it():
    assert len(values.drop_rows_of_codes(to_frame(a=put(50 + WALK, [0], 5), b=put(WALK, [0], np.nan)), []).values) == 59
    kept = values.drop_rows_of_codes(to_frame(a=put(WALK, [0], 1), b=put(NOISE, [0], 1)), notes := [])
    assert (len(kept.values), "on line 2 for values" in notes[0]) == (60, True)


def test_a_total_must_add_up():
    total, other = (to_frame(a=[*(9 + WALK), last]) for last in ((9 + WALK).sum(), 777))
    assert [len(values.drop_total_rows(frame, []).values) for frame in (total, other)] == [60, 61]
    for column, names in ((WALK + NOISE, ["a", "b"]), (WALK[::-1], ["a", "b", "Total"])):
        assert values.drop_total_column(to_frame(a=WALK, b=NOISE, Total=column), no_name, []).names == names


def test_columns_that_repeat_the_date_go_whatever_their_names():
    clocks = {"p": MONTHS.month, "r": MONTHS.year + MONTHS.month / 12, "s": np.arange(60), "u": MONTHS.quarter}
    clocks |= {"v": MONTHS.year % 100, "w": 1 * (MONTHS.quarter == 2), "x": MONTHS.as_unit("s").asi8}
    frame = to_frame(MONTHS, a=WALK, b=2000 + WALK, **clocks)
    assert drop_clocks(frame, no_name, []).names == ["a", "b"]


def test_a_counter_with_gaps_needs_its_name_and_a_name_is_not_enough():
    gappy = np.arange(60) + np.arange(60) // 7
    frame = to_frame(MONTHS, row_id=gappy, t=np.arange(60) / 4, branches=gappy, trend=WALK, no=(9 * WALK).round())
    assert drop_clocks(frame, no_name, []).names == ["branches", "trend", "no"]


def test_counters_in_a_table_without_dates():
    rows = np.arange(60)
    frame = to_frame(a=WALK, b=WALK.round(), p=rows % 4 + 1, r=50 + rows // 4, s=40_000 + rows + rows // 5 * 2)
    assert drop_clocks(frame, no_name, []).names == ["a", "b"]


@pytest.mark.parametrize(
    ("dates", "frequency", "said"),
    [
        (MONTHS.delete(7), "monthly", "Line 9: month 1990-08 is missing"),
        (MONTHS[::12].delete(3), "annual", "year 1993 is missing"),
        (MONTHS[::3].insert(2, MONTHS[4]), "quarterly", "quarter 1990Q2 is doubled"),
        (pd.bdate_range("2020-01-01", periods=80).delete(range(30, 50)), "daily", "leap from 2020-02-11 to 2020-03-11"),
        (MONTHS[np.arange(60) % 5 % 2 == 0], "irregular", "not evenly spaced"),
        (pd.date_range("2020-01-01", periods=60, freq="h")[::-1], "intraday", ""),
    ],
)
def test_the_calendar_is_judged_in_its_own_words(dates, frequency, said):
    notes = []
    frame = timeline.check_calendar(to_frame(dates, a=dates.argsort().argsort() / 2), PLAIN, notes)
    found = " ".join([*frame.faults.values(), *notes])
    assert (frame.frequency.name, said in found, bool(found)) == (frequency, True, bool(said))
    assert (np.diff(frame.values[:, 0]) > 0).all()


def test_a_date_without_values_is_no_observation_except_in_an_archive():
    frame = timeline.check_calendar(to_frame(MONTHS, a=put(WALK, [0, 7, 59], np.nan)), PLAIN, notes := [])
    assert (frame.faults, len(timeline.drop_empty_rows(frame, PLAIN, notes).values)) == ({}, 57)
    assert notes == ["Passed over 3 months on which no series has a value: 1990-01, 1990-08, 1994-12."]
    assert len(timeline.drop_empty_rows(frame, Options(verbatim=True), []).values) == 59
