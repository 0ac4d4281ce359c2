"""Read a data frame by the steps that read a file. Its names and extent are known, so those are not sought."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hurstwatch.tables import clocks, reshape, timeline, values
from hurstwatch.tables.cells import Cells, Sheet
from hurstwatch.tables.columns import split_off_dates
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.numbers import parse_numbers
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import ABOUT_LABEL, CODES_LABEL, DATE_NAME, NO_NAME, SUMMARY_LABEL
from hurstwatch.tables.stamps import holds_dates
from hurstwatch.tables.typed import Column, spell_columns, stack
from hurstwatch.tables.words import name_lines


def read_columns(columns: Sequence[Column], keep_all: bool = False) -> Frame:
    """A frame's series in time order. Its lines count the rows from 1, and are 0 for a row that was put back.

    Args:
        keep_all: keep the columns that look like a count or a total, for a caller that chooses its series.
    """
    notes: list[str] = []
    try:
        with np.errstate(all="ignore"):  # values of any size may come
            frame = _read(columns, keep_all, notes)
        for fault in frame.faults.values():
            raise FormatError(fault)
    except FormatError as error:
        raise FormatError(_reword(str(error))) from error
    return replace(frame, notes=tuple(map(_reword, notes)))


def _read(columns: Sequence[Column], keep_all: bool, notes: list[str]) -> Frame:
    types = [column.values.type for column in columns]
    has_typed_dates = any(pa.types.is_temporal(kind) or "period" in str(kind) for kind in types)
    options = Options(decimal="point" if any(map(pa.types.is_floating, types)) else None)
    columns = _choose_columns(columns, notes)
    index = [column.name for column in columns if column.is_index]

    sheet = _to_sheet(columns, notes)
    sheet = split_off_dates(sheet, options, notes) if len(columns) > 1 else sheet
    if not sheet.stamps and len(index) > 1 and any(_groups(column) for column in columns if column.is_index):
        raise FormatError("The index stacks several series, and holds no dates. Give each a column, with `unstack`.")
    sheet = reshape.widen(reshape.unfold_years(sheet, notes), notes)
    frame = Frame(sheet, *parse_numbers(sheet.cells, options))
    if len(index) > 1:
        frame = frame.drop_columns(np.isin(frame.names, index), "calendar or index", notes)
    frame = values.require_numbers(values.drop_text_columns(frame, lambda _: False, notes))
    frame = values.check_types(values.drop_undated_rows(frame, notes), options)
    try:
        frame = timeline.order_rows(frame, options, [] if has_typed_dates else notes)
    except FormatError as error:
        if has_typed_dates or not index or len(frame.names) + len(index) != len(columns):
            raise
        notes.append(f"Warning: the index was not read as dates, so the rows keep their order. {error}")
    frame = clocks.drop_clocks(values.blank_missing_codes(frame, options, notes), lambda _: keep_all, notes)
    frame = values.drop_total_column(frame, lambda _: keep_all, notes)
    frame = timeline.check_calendar(values.require_numbers(frame), options, notes)
    return _mend_calendar(frame, has_typed_dates, notes)


def _choose_columns(columns: Sequence[Column], notes: list[str]) -> list[Column]:
    """As text, with true and false as 1 and 0, and without an index that only labels each row."""
    numbers = [replace(c, values=c.values.cast(pa.int8())) if c.values.type == pa.bool_() else c for c in columns]
    chosen = spell_columns(numbers, notes)
    if sum(column.is_index for column in chosen) == 1 and not _dates(chosen[0]) and not _groups(chosen[0]):
        chosen = chosen[1:]
    if not chosen or not len(chosen[0].values):
        raise FormatError("The table is empty. Give one with a column a series.")
    return [
        replace(column, name=f"column {place + 1}") if place and _lacks_name(column) else column
        for place, column in enumerate(chosen)
    ]


def _dates(index: Column) -> bool:
    return holds_dates(index.values.to_pylist(), bool(DATE_NAME.fullmatch(index.name)))


def _groups(index: Column) -> bool:
    """Words that repeat, as tickers do."""
    is_word = any(re.search(r"[^\W\d]", label) for label in index.values[:9].to_pylist())
    return is_word and len(index.values.unique()) < len(index.values)


def _lacks_name(column: Column) -> bool:
    return bool(NO_NAME.fullmatch(column.name)) and pc.any(pc.not_equal(column.values, "")).as_py()


def _to_sheet(columns: Sequence[Column], notes: list[str]) -> Sheet:
    """Without the rows that `read_csv` leaves above and below the dates, such as FRED-MD's codes."""
    count, width = len(columns[0].values), len(columns)
    text = pa.concat_arrays([pa.array([""]), pc.utf8_trim_whitespace(stack(columns))])
    lines = np.arange(1, count + 1)
    cells = Cells(text, np.append(0, lines.repeat(width)), np.arange(1, len(text)).reshape(count, width))
    sheet = Sheet([column.name for column in columns], cells, lines, header_line=0)
    labels = cells.column(0)
    described = [
        row
        for row in sorted({*range(count)[:9], *range(count)[-3:]})
        if any(label.fullmatch(labels[row][:80].rstrip(": ")) for label in (CODES_LABEL, ABOUT_LABEL, SUMMARY_LABEL))
        and labels.count(labels[row]) == 1
    ]
    if not described or len(described) == count:
        return sheet
    notes.append(f"Passed over as codes, units or totals: {name_lines(lines[described])}.")
    return sheet.keep_rows(np.setdiff1d(np.arange(count), described))


def _mend_calendar(frame: Frame, has_typed_dates: bool, notes: list[str]) -> Frame:
    """In a file, an absent month is a lost line. In a frame it is what `dropna` leaves, and counts as a gap."""
    faults, stamps = dict(frame.faults), frame.sheet.stamps or []
    if "duplicate_months" in faults and has_typed_dates and len(set(stamps)) == len(stamps):
        del faults["duplicate_months"]
        notes.append(f"Warning: some rows share a {frame.frequency.unit}. Each row counts as one step.")
    if faults.pop("calendar", None) and frame.frequency.months:
        frame = timeline.restore_absent_rows(frame.drop_rows(~frame.is_filled))
    else:
        frame = timeline.drop_empty_rows(frame, Options(), notes)
    return replace(frame, faults=faults)


def _reword(message: str) -> str:
    """The steps speak of a file's lines and of the command line's options."""
    sentences = re.split(r"(?<=\.) (?=[A-Z-])", message.removeprefix("Line 0: "))
    kept = [sentence for sentence in sentences if not re.search(r"(^| )--(date-format|missing|decimal)", sentence)]
    if "--date-format" in message:
        kept.append("Give the table real dates, as `pandas.to_datetime` makes them.")
    elif len(kept) < len(sentences):
        kept.append("Convert such columns to numbers first.")
    text = re.sub(r"\b([Ll])ine(s? \d)", lambda found: {"L": "Row", "l": "row"}[found[1]] + found[2], " ".join(kept))
    return text[0].upper() + text[1:]
