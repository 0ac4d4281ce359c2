"""A file as a table of series, with what FRED-MD adds to the reader: its names, its codes and its calendar."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from itertools import compress
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hurstwatch.datasets.catalogue import GROUP_OF, PAPER_SERIES, to_canonical
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.frequency import MONTHLY, QUARTERLY, Frequency
from hurstwatch.tables.numbers import parse_numbers
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_frame

Fault = Literal["types", "codes", "duplicate_series", "duplicate_months", "calendar"]

_VERBATIM = Options(verbatim=True)
_FRED_QD = "this is FRED-QD, the quarterly panel. The pipeline takes FRED-MD; `hurstwatch estimate` reads this file."


@dataclass(frozen=True, eq=False)
class Table:
    """Rows in time order, a column a series.

    Attributes:
        names: today's name of each series; `published_names` are the file's own.
        months: the month of each row, or None when the rows are not months.
        codes: transformation codes; NaN where there is none, 0 where it is text.
        unreadable: for each series, the number of cells that hold text.
        faults: what is wrong with a table that could still be laid out, with line and remedy.
        notes: what the reader passed over or assumed.
        other_dates: the date of each row, when the rows are dated but are not months.
    """

    names: tuple[str, ...]
    published_names: tuple[str, ...]
    months: tuple[date, ...] | None
    values: NDArray[np.float64]
    codes: NDArray[np.float64]
    unreadable: NDArray[np.intp]
    is_fred_md: bool
    faults: dict[Fault, str]
    notes: tuple[str, ...]
    frequency: Frequency = MONTHLY
    other_dates: tuple[date, ...] | None = None

    @property
    def dates(self) -> tuple[date, ...] | None:
        return self.months or self.other_dates


def read_any(content: bytes, options: Options, wanted: Collection[str] = ()) -> Table:
    """Read a user's table, of any frequency and layout, and refuse it at its first fault.

    Args:
        wanted: names in lower case that the user asked for, which are kept even if they look like a total or a count.
    """
    frame = read_frame(content, options, lambda name: name.lower() in wanted or _is_fred_md_series(name))
    return _refuse_faults(_to_table(frame))


def read_table(content: bytes) -> Table:
    """Read a file as the pipeline does, every number as it stands, and refuse it at its first fault."""
    return _refuse_faults(parse_table(content))


def read_monthly(content: bytes) -> Table:
    """Read a vintage, whose faults are left to validation."""
    table = parse_table(content)
    if not table.months:
        raise FormatError("The file has no column of monthly dates. A vintage begins with one, named sasdate.")
    return table


def parse_table(content: bytes) -> Table:
    """Read a file verbatim, leaving the faults that validation can weigh in `Table.faults`."""
    frame = read_frame(content, _VERBATIM, _is_fred_md_series)
    table = _to_table(frame)
    if line := frame.sheet.labels.get("factors"):
        raise FormatError(f"Line {line}: {_FRED_QD}")
    if table.is_fred_md and table.frequency == QUARTERLY:
        raise FormatError(f"Line {frame.sheet.lines[:2][-1]}: the rows are three months apart: {_FRED_QD}")
    return _end_with_fred_md(table)


def find_last_month(table: Table) -> date:
    """The last month in which FRED-MD's own series have a value. A column that a user added does not count."""
    assert table.months
    own = [name in GROUP_OF or not table.is_fred_md for name in table.names]
    filled = np.flatnonzero(np.isfinite(table.values[:, own]).any(axis=1))
    return table.months[filled[-1] if filled.size else -1]


def _end_with_fred_md(table: Table) -> Table:
    """Cut off the months that only a user's own columns reach: they are no part of the vintage."""
    if not table.months or table.faults or (last := find_last_month(table)) == table.months[-1]:
        return table
    end = bisect_right(table.months, last)
    added = ", ".join(compress(table.names, np.asarray(np.isfinite(table.values[end:]).any(axis=0))))
    note = f"FRED-MD's own series end in {last:%Y-%m}. Later values of {added} were passed over."
    return replace(table, months=table.months[:end], values=table.values[:end], notes=(*table.notes, note))


def _is_fred_md_series(name: str) -> bool:
    return to_canonical(name) in GROUP_OF


def _refuse_faults(table: Table) -> Table:
    for fault in table.faults.values():
        raise FormatError(fault)
    return table


def _to_table(frame: Frame) -> Table:
    sheet = frame.sheet
    names = tuple(map(to_canonical, sheet.names))
    is_marked = bool(sheet.codes) or "sasdate" in sheet.labels
    is_fred_md = len(GROUP_OF.keys() & names) >= 50 or (is_marked and len(set(names) & set(PAPER_SERIES)) >= 2)
    faults: dict[Fault, str] = {}
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        faults["duplicate_series"] = (
            f"Line {sheet.header_line}: more than one column holds {', '.join(doubled)[:200]}. Keep one, or rename it."
        )
    codes = _parse_codes(frame, faults)
    faults.update(frame.faults.items())
    months = dates = None
    if frame.days is not None and frame.frequency == MONTHLY:
        months = tuple(frame.days.astype("datetime64[M]").tolist())
    elif frame.days is not None:
        dates = tuple(frame.days.tolist())
    unreadable = frame.unreadable.sum(axis=0)
    return Table(
        names,
        tuple(sheet.names),
        months,
        frame.values,
        codes,
        unreadable,
        is_fred_md,
        faults,
        frame.notes,
        frame.frequency,
        dates,
    )


def _parse_codes(frame: Frame, faults: dict[Fault, str]) -> NDArray[np.float64]:
    if not (cells := frame.sheet.codes):
        return np.full(len(frame.names), np.nan)
    (codes,), (unreadable,) = parse_numbers(cells, _VERBATIM)
    codes[unreadable] = 0
    if (wrong := np.flatnonzero(~np.isin(codes, range(1, 8)) & ~np.isnan(codes))).size:
        line, cell = cells.locate(0, wrong[0])
        faults["codes"] = (
            f"Line {line}: {frame.names[wrong[0]]} has the transformation code {cell!r}. "
            "Codes run from 1 to 7: correct it, or leave it empty."
        )
    return np.asarray(codes)
