"""The two shapes that the steps hand on: cells of text, and a sheet of them under names."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hurstwatch.tables.content import check_extent
from hurstwatch.tables.conventions import SPREADSHEET_EPOCH

Ints = NDArray[np.intp]
Floats = NDArray[np.float64]
Marks = NDArray[np.bool_]
Selection = Sequence[int] | Ints | Marks | slice

EMPTY = 0
"""The place of an empty cell."""


@dataclass(frozen=True, eq=False)
class Cells:
    """A rectangle of text. Each cell is a place in one array, so cutting, turning and pivoting copy no text.

    Attributes:
        text: the file's cells in the file's order, trimmed, after one empty cell.
        text_lines: the line on which each of them stood.
        places: row × column, indexes into `text`.
        separator: what parted the cells, in a text file.
        epoch: the day from which the file's program counts its dates.
    """

    text: pa.Array
    text_lines: Ints
    places: Ints
    separator: str = ""
    epoch: date = SPREADSHEET_EPOCH

    @classmethod
    def from_rows(cls, text: pa.Array, widths: Ints, lines: Ints) -> Self:
        """From the cells of all rows end to end. Short rows are padded, and rows that hold nothing are left out."""
        width = int(widths.max(initial=0))
        check_extent(rows=len(widths), columns=width)
        text = pa.concat_arrays([pa.array([""]), pc.utf8_trim_whitespace(pc.ascii_trim_whitespace(text))])
        places = np.zeros((len(widths), width), np.intp)
        places[np.arange(width) < widths[:, None]] = np.arange(1, len(text))
        filled = pc.binary_length(text).to_numpy()[places].any(axis=1)
        return cls(text, np.concatenate([[0], np.repeat(lines, widths)]), places[filled])

    def __len__(self) -> int:
        return len(self.places)

    @property
    def width(self) -> int:
        return int(self.places.shape[1])

    @property
    def lines(self) -> Ints:
        """The line of each row's first cell."""
        return self.text_lines[self.places[:, 0]]

    @property
    def widths(self) -> Ints:
        """How many cells each row had in the file."""
        return np.asarray(np.count_nonzero(self.places, axis=1))

    def at(self, places: Ints) -> Self:
        return replace(self, places=places)

    def rows(self, rows: Selection) -> Self:
        return self.at(self.places[rows])

    def columns(self, columns: Selection) -> Self:
        return self.at(self.places[:, columns])

    def row(self, row: int) -> list[str]:
        return list(self.text.take(self.places[row]).to_pylist())

    def column(self, column: int) -> list[str]:
        return list(self.text.take(self.places[:, column]).to_pylist())

    def flatten(self) -> pa.Array:
        return self.text.take(self.places.ravel())

    def locate(self, row: int, column: int) -> tuple[int, str]:
        """A cell's line, and as much of its text as a message needs."""
        place = self.places[row, column]
        return int(self.text_lines[place]), self.text[place].as_py()[:40]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The body of a table under its names.

    Attributes:
        lines: the line of each row.
        stamps: the date of each row as it is written, once the dates are found.
        codes: one row of transformation codes, if the table has one.
        labels: the line of each row of the header that describes the series, by its label.
    """

    names: list[str]
    cells: Cells
    lines: Ints
    header_line: int
    stamps: list[str] | None = None
    codes: Cells | None = None
    labels: dict[str, int] = field(default_factory=dict)

    def keep_columns(self, columns: Sequence[int]) -> Self:
        names = [self.names[column] for column in columns]
        codes = self.codes and self.codes.columns(columns)
        return replace(self, names=names, cells=self.cells.columns(columns), codes=codes)

    def keep_rows(self, rows: Ints) -> Self:
        stamps = self.stamps and [self.stamps[row] for row in rows.tolist()]
        return replace(self, cells=self.cells.rows(rows), lines=self.lines[rows], stamps=stamps)
