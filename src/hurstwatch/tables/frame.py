"""What the reader gives: numbers under names, in time order."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from hurstwatch.tables.cells import Floats, Ints, Marks, Sheet
from hurstwatch.tables.frequency import UNDATED, Frequency
from hurstwatch.tables.spacing import Days
from hurstwatch.tables.words import list_some

Fault = Literal["types", "duplicate_months", "calendar"]

FEWEST_TO_JUDGE = 12
"""Rows that it takes to judge a column by its values. In fewer, anything can look like a count or a sum."""


@dataclass(frozen=True, eq=False)
class Frame:
    """A row an observation, a column a series.

    Attributes:
        sheet: the text behind the numbers, with the names and lines.
        values: NaN where missing or unreadable.
        unreadable: the cells that hold text.
        days: the date of each row, once the rows are in order; None if the table has no dates.
        faults: what is wrong with a table that could still be laid out, with line and remedy.
        notes: what the reader passed over or assumed.
    """

    sheet: Sheet
    values: Floats
    unreadable: Marks
    days: Days | None = None
    frequency: Frequency = UNDATED
    faults: dict[Fault, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return self.sheet.names

    @property
    def is_filled(self) -> Marks:
        """The rows in which some series has a value, or text in place of one."""
        return np.asarray((np.isfinite(self.values) | self.unreadable).any(axis=1))

    def keep_rows(self, rows: Ints) -> Self:
        days = None if self.days is None else self.days[rows]
        sheet = self.sheet.keep_rows(rows)
        return replace(self, sheet=sheet, values=self.values[rows], unreadable=self.unreadable[rows], days=days)

    def drop_rows(self, marked: Marks) -> Self:
        return self.keep_rows(np.flatnonzero(~marked)) if marked.any() else self

    def drop_columns(self, marked: Marks, why: str, notes: list[str]) -> Self:
        if not marked.any():
            return self
        notes.append(f"Passed over as {why}: {list_some([self.names[column] for column in np.flatnonzero(marked)])}.")
        sheet = self.sheet.keep_columns(np.flatnonzero(~marked).tolist())
        return replace(self, sheet=sheet, values=self.values[:, ~marked], unreadable=self.unreadable[:, ~marked])
