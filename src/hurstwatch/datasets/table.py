"""A file as a table of series, with what its data set adds to the reader: its names, its codes and its calendar."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import compress
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hurstwatch.base.months import add_months
from hurstwatch.datasets.dataset import Dataset
from hurstwatch.datasets.known import is_catalogued, recognise, refuse_foreign
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.frequency import MONTHLY, QUARTERLY, Frequency
from hurstwatch.tables.numbers import parse_numbers
from hurstwatch.tables.options import Options
from hurstwatch.tables.reader import read_frame

Fault = Literal["types", "codes", "duplicate_series", "duplicate_months", "calendar"]

LOG_CODES = (4, 5, 6)
"""The transformation codes that begin with a logarithm."""

_VERBATIM = Options(verbatim=True)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows in time order, a column a series.

    Attributes:
        names: today's name of each series; `published_names` are the file's own.
        months: the month that each row is dated by, or None when the rows are neither months nor quarters.
        codes: transformation codes; NaN where there is none, 0 where it is text.
        unreadable: for each series, the number of cells that hold text.
        faults: what is wrong with a table that could still be laid out, with line and remedy.
        notes: what the reader passed over or assumed.
        other_dates: the date of each row, when the rows are dated but have no `months`.
    """

    names: tuple[str, ...]
    published_names: tuple[str, ...]
    months: tuple[date, ...] | None
    values: NDArray[np.float64]
    codes: NDArray[np.float64]
    unreadable: NDArray[np.intp]
    dataset: Dataset
    faults: dict[Fault, str]
    notes: tuple[str, ...]
    frequency: Frequency = MONTHLY
    other_dates: tuple[date, ...] | None = None

    @property
    def dates(self) -> tuple[date, ...] | None:
        return self.months or self.other_dates

    @cached_property
    def logged(self) -> frozenset[str]:
        """The series whose transformation codes take a logarithm."""
        return frozenset(name for name, code in zip(self.names, self.codes, strict=True) if code in LOG_CODES)

    def spell_row(self, row: int) -> str:
        """2020-04, or 2020Q2."""
        assert self.months
        return self.frequency.spell(self.months[row])

    @property
    def end(self) -> date:
        """The last month of the last row, whichever of its months a quarter is dated by."""
        assert self.months
        return add_months(self.months[-1], -self.months[-1].month % self.frequency.months)


def read_any(content: bytes, options: Options, wanted: Collection[str] = ()) -> Table:
    """Read a user's table, of any frequency and layout, and refuse it at its first fault.

    Args:
        wanted: names in lower case that the user asked for, which are kept even if they look like a total or a count.
    """
    frame = read_frame(content, options, lambda name: name.lower() in wanted or is_catalogued(name))
    table = _to_table(frame, recognise(frame))
    if wrong_code := table.faults.pop("codes", None):  # no analysis of a file needs the codes
        table = replace(table, notes=(*table.notes, f"{wrong_code.partition(' Codes run')[0]} It is not used."))
    return _refuse_faults(table)


def read_table(content: bytes) -> Table:
    """Read a file as the pipeline does, every number as it stands, and refuse it at its first fault."""
    frame = read_frame(content, _VERBATIM, is_catalogued)
    return _refuse_faults(_end_with_publisher(_to_table(frame, recognise(frame)), recognise(frame)))


def parse_vintage(content: bytes, dataset: Dataset | None = None) -> Table:
    """Read a vintage, every number as it stands, leaving the faults that validation can weigh in `Table.faults`.

    Args:
        dataset: the one that it must belong to. By default, whichever it looks like.
    """
    frame = read_frame(content, _VERBATIM, is_catalogued)
    if frame.frequency not in (MONTHLY, QUARTERLY):
        raise FormatError("The file has no column of monthly or quarterly dates. A vintage begins with one.")
    if dataset:
        refuse_foreign(frame, dataset)
    found = recognise(frame)
    return _end_with_publisher(_to_table(frame, dataset or found), found)


def _end_with_publisher(table: Table, dataset: Dataset) -> Table:
    """Cut off the rows that only the columns which a user added reach: they are no part of the vintage."""
    published = table.values[:, [name in dataset.group_of for name in table.names]]
    filled = np.flatnonzero(np.isfinite(published).any(axis=1))
    if not table.months or table.faults or not filled.size or (end := int(filled[-1]) + 1) == len(table.months):
        return table
    added = ", ".join(compress(table.names, np.asarray(np.isfinite(table.values[end:]).any(axis=0))))
    note = f"{dataset.title}'s own series end in {table.spell_row(end - 1)}. Later values of {added} were passed over."
    return replace(table, months=table.months[:end], values=table.values[:end], notes=(*table.notes, note))


def _refuse_faults(table: Table) -> Table:
    for fault in table.faults.values():
        raise FormatError(fault)
    return table


def _to_table(frame: Frame, dataset: Dataset) -> Table:
    sheet = frame.sheet
    names = tuple(map(dataset.spell, sheet.names))
    faults: dict[Fault, str] = {}
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        faults["duplicate_series"] = (
            f"Line {sheet.header_line}: more than one column holds {', '.join(doubled)[:200]}. Keep one, or rename it."
        )
    codes = _parse_codes(frame, faults)
    faults.update(frame.faults.items())
    months = dates = None
    if frame.days is not None and frame.frequency in (MONTHLY, QUARTERLY):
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
        dataset,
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
