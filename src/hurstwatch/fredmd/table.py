"""A file as a table of series: the one reader behind both the pipeline and `estimate`."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from itertools import compress, pairwise
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hurstwatch.fredmd.catalogue import GROUP_OF, PAPER_SERIES, to_canonical
from hurstwatch.fredmd.dates import parse_dates, to_month_number
from hurstwatch.fredmd.errors import FormatError, SourceError
from hurstwatch.fredmd.grid import read_grid
from hurstwatch.fredmd.layout import QUARTERLY, Layout, find_layout
from hurstwatch.fredmd.months import add_months
from hurstwatch.fredmd.numbers import parse_numbers
from hurstwatch.tables.content import check_file_size

Fault = Literal["types", "codes", "duplicate_series", "duplicate_months", "calendar"]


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


def read_file(path: Path) -> bytes:
    try:
        check_file_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read()
    except OSError as error:
        raise SourceError(f"Cannot read {path}: {error.strerror}. Check the path and its permissions.") from error


def read_table(content: bytes) -> Table:
    """Read a file, and refuse it at its first fault."""
    table = parse_table(content)
    for fault in table.faults.values():
        raise FormatError(fault)
    return table


def read_monthly(content: bytes) -> Table:
    """Read a vintage, whose faults are left to validation."""
    table = parse_table(content)
    if not table.months:
        raise FormatError("The file has no column of monthly dates. A vintage begins with one, named sasdate.")
    return _end_with_fred_md(table)


def find_last_month(table: Table) -> date:
    """The last month in which FRED-MD's own series have a value. A column that a user added does not count."""
    assert table.months
    own = [name in GROUP_OF or not table.is_fred_md for name in table.names]
    filled = np.flatnonzero(np.isfinite(table.values[:, own]).any(axis=1))
    return table.months[filled[-1] if filled.size else -1]


def _end_with_fred_md(table: Table) -> Table:
    """Cut off the months that only a user's own columns reach: they are no part of the vintage."""
    if not table.months or (last := find_last_month(table)) == table.months[-1]:
        return table
    end = bisect_right(table.months, last)
    added = ", ".join(compress(table.names, np.isfinite(table.values[end:]).any(axis=0)))
    note = f"FRED-MD's own series end in {last:%Y-%m}. Later values of {added or 'the file'} were passed over."
    return replace(table, months=table.months[:end], values=table.values[:end], notes=(*table.notes, note))


def parse_table(content: bytes) -> Table:
    """Read a file, leaving the faults that validation can weigh in `Table.faults`."""
    layout = find_layout(read_grid(content))
    notes, faults = list(layout.notes), dict[Fault, str]()
    columns = layout.series_columns
    canonical = {to_canonical(layout.header[column]) for column in columns}
    marked = bool(layout.codes) or "sasdate" in map(str.lower, layout.header)
    is_fred_md = len(canonical & set(GROUP_OF)) >= 50 or (marked and len(canonical & set(PAPER_SERIES)) >= 2)

    values, unreadable = _parse_body(layout)
    wordy = unreadable.sum(axis=0) > np.isfinite(values).sum(axis=0)
    wordy &= [to_canonical(layout.header[column]) not in GROUP_OF for column in columns]
    if wordy.any():
        notes.append(f"Passed over as text: {', '.join(layout.header[c] for c in compress(columns, wordy))}.")
        columns, values, unreadable = (
            list(compress(columns, ~wordy)),
            values[:, ~wordy],
            unreadable[:, ~wordy],
        )
    published = tuple(layout.header[column] for column in columns)
    names = tuple(map(to_canonical, published))
    if unreadable.any():
        row, series = np.argwhere(unreadable)[0]
        line, cells = layout.body[row]
        faults["types"] = (
            f"Line {line}: text in a number column: {published[series]} holds {cells[columns[series]][:40]!r}. "
            "Put a number there, or leave the cell empty."
        )
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        faults["duplicate_series"] = (
            f"Line {layout.header_line}: more than one column holds {', '.join(doubled)}. Keep one, or rename it."
        )
    codes = _parse_codes(layout, columns, faults)

    order, months = _arrange_rows(layout, is_fred_md, faults, notes)
    values = values[order]
    filled = np.flatnonzero(np.isfinite(values).any(axis=1) | unreadable[order].any(axis=1))
    if not filled.size:
        raise FormatError(f"Line {layout.body[0][0]}: the table holds no numbers. Check that it is the right file.")
    end = filled[-1] + 1  # dates filled in ahead of the data
    months = months and months[:end]
    return Table(
        names,
        published,
        months,
        values[:end],
        codes,
        unreadable.sum(axis=0),
        is_fred_md,
        faults,
        tuple(notes),
    )


def _parse_body(layout: Layout) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    columns = layout.series_columns
    if not layout.body:
        raise FormatError(f"Line {layout.header_line}: the file is cut off after its header. Download it again.")
    cells: list[str] = []
    adjacent = columns[-1] - columns[0] + 1 == len(columns)
    for _, row in layout.body:
        cells += row[columns[0] : columns[-1] + 1] if adjacent else [row[column] for column in columns]
    values, unreadable = parse_numbers(cells)
    return values.reshape(-1, len(columns)), unreadable.reshape(-1, len(columns))


def _parse_codes(layout: Layout, columns: list[int], faults: dict[Fault, str]) -> NDArray[np.float64]:
    if not layout.codes:
        return np.full(len(columns), np.nan)
    line, cells = layout.codes
    codes, unreadable = parse_numbers([cells[column] for column in columns])
    codes[unreadable] = 0
    for column in compress(columns, ~np.isin(codes, range(1, 8)) & ~np.isnan(codes)):
        faults.setdefault(
            "codes",
            f"Line {line}: {layout.header[column]} has the transformation code {cells[column].strip()[:40]!r}. "
            "Codes run from 1 to 7: correct it, or leave it empty.",
        )
    return codes


def _arrange_rows(
    layout: Layout, is_fred_md: bool, faults: dict[Fault, str], notes: list[str]
) -> tuple[list[int], tuple[date, ...] | None]:
    """The rows in time order, and their months if they are monthly."""
    rows = list(range(len(layout.body)))
    lines = [line for line, _ in layout.body]
    if layout.date_column is None:
        return rows, None
    cells = [row[layout.date_column] for _, row in layout.body]
    parsed = parse_dates(cells)
    days = [day for day in parsed if day]
    if not is_fred_md and 2 * len(days) < len(rows):
        notes.append(f"Column {layout.header[layout.date_column]!r} holds no known dates: rows keep their order.")
        return rows, None
    if len(days) < len(rows):
        row = parsed.index(None)
        raise FormatError(f"Line {lines[row]}: {cells[row][:40]!r} is not a date. Write dates as 1959-01-01.")

    if days and days[0] > days[-1]:
        rows.reverse()  # so that rows within one day turn round too
    rows.sort(key=days.__getitem__)
    steps = [to_month_number(days[b]) - to_month_number(days[a]) for a, b in pairwise(rows)]
    usual = Counter(steps).most_common(1)[0][0] if steps else 1
    if usual == 3 and is_fred_md:
        raise FormatError(f"Line {lines[rows[1]]}: the rows are three months apart: {QUARTERLY}")
    period = 1 if is_fred_md else usual  # 0 for daily or weekly rows, whose holidays are no fault
    for (a, b), step in zip(pairwise(rows), steps, strict=True):
        if step == 0 and (period or cells[a] == cells[b]):
            which = f"month {days[a]:%Y-%m}" if period else cells[a]
            doubled = f"Line {lines[b]}: {which} is doubled: line {lines[a]} has it too. Keep one row."
            faults.setdefault("duplicate_months", doubled)
        elif step > period > 0:
            faults.setdefault(
                "calendar",
                f"Line {lines[b]}: month {add_months(days[a], period):%Y-%m} is missing: the dates go from "
                f"{days[a]:%Y-%m} to {days[b]:%Y-%m}. Restore the row, with empty cells if need be.",
            )
    return rows, tuple(days[row].replace(day=1) for row in rows) if period == 1 else None
