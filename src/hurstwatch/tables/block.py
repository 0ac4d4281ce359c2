"""Find the block of observations among a file's rows: below titles and headers, above totals and notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hurstwatch.tables.cells import Cells, Ints, Marks
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.kinds import Kind, classify, counts_rows, find_label, is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import ABOUT_LABEL, CODES_LABEL, SUMMARY_LABEL
from hurstwatch.tables.stamps import holds_dates
from hurstwatch.tables.words import name_lines

_LONGEST_PROSE = 1000
"""Rows of text that are searched for the data behind them."""

TALLEST_HEADER = 50
"""Rows above the data among which the names are sought."""

_SAMPLE = 9
_NO_NUMBERS = "The file has no rows of numbers: give a table with a header and a column a series."


@dataclass(frozen=True)
class Shape:
    """What an ordinary row looks like.

    Attributes:
        key: the column that tells an observation from any other row: the dates, or else the first of numbers.
        text: the columns that hold labels, remarks or an index.
    """

    width: int
    key: int
    key_kind: Kind
    text: frozenset[int]

    @property
    def series_columns(self) -> list[int]:
        """The columns, beside the key, where values are expected."""
        return [column for column in range(self.width) if column not in self.text and column != self.key]

    def count(self, cells: list[str]) -> tuple[int, int]:
        """The cells that hold a value and those that hold text, where values are expected."""
        kinds = [classify(cell) for column, cell in enumerate(cells) if column not in self.text and column != self.key]
        return kinds.count(Kind.NUMBER) + kinds.count(Kind.MISSING), kinds.count(Kind.TEXT)

    def is_observation(self, cells: list[str]) -> bool:
        values, texts = self.count(cells)
        is_keyed = classify(cells[self.key]) is self.key_kind and not CODES_LABEL.fullmatch(find_label(cells))
        return is_keyed and (values > texts or (not self.series_columns and not texts))

    def is_prose(self, cells: list[str], width: int) -> bool:
        """A title, a header, a rule or a footnote."""
        values, texts = self.count(cells)
        key = classify(cells[self.key])
        has_words = any(classify(cell) is Kind.TEXT and re.search(r"[^\W\d]", cell) for cell in cells)
        if width == 1 < self.width and is_void(cells[0]):
            return True  # a rule, such as ______
        if key is Kind.DATE or not has_words:
            return False
        if key is Kind.NUMBER and self.key_kind is Kind.NUMBER:
            return not values and texts > 0 and (width != self.width or any(" " in cell for cell in cells))
        return not values or (width != self.width and texts + (key is Kind.TEXT) >= values)


@dataclass(frozen=True, eq=False)
class Block:
    """`above` is all that precedes the first observation. `codes` is a row of codes that was sorted to the bottom."""

    shape: Shape
    above: Cells
    body: Cells
    codes: Cells | None


def _list_runs(cells: Cells) -> Iterator[list[int]]:
    """Each row that holds a number or a date, with the like rows that stand just above it."""
    widths = cells.widths
    run: list[int] = []
    for row in range(min(len(cells), _LONGEST_PROSE)):
        texts = cells.row(row)
        label = find_label(texts[:3])
        describes = CODES_LABEL.fullmatch(label) or (ABOUT_LABEL.fullmatch(label) and not run and row < TALLEST_HEADER)
        if not describes and any(classify(cell) in (Kind.NUMBER, Kind.DATE) for cell in texts):
            run = [*run, row] if run and run[-1] == row - 1 and widths[row] == widths[row - 1] else [row]
            yield run


def _sample_rows(cells: Cells) -> list[int]:
    """The start of the first long run of like rows; in a tiny table, all rows with a number or a date.

    Rows that begin with text may be a list of metadata, so it takes more of them.
    """
    usable: list[int] = []
    longest: list[int] = []
    for run in _list_runs(cells):
        usable.append(run[-1])
        longest = max(longest, run, key=len)
        is_labelled = classify(cells.locate(run[-1], 0)[1]) is Kind.TEXT
        if len(run) >= (TALLEST_HEADER if is_labelled else _SAMPLE):
            return run[:_SAMPLE]
    return longest[:_SAMPLE] if len(longest) >= _SAMPLE else usable[:100]


def survey(cells: Cells) -> Shape:
    if not (sample := _sample_rows(cells)):
        raise FormatError(_NO_NUMBERS)
    width = int(np.bincount(cells.rows(sample).widths).argmax())
    texts = list(map(list, zip(*map(cells.row, sample), strict=True)))
    columns = [list(map(classify, column)) for column in texts]
    dated = [column for column, kinds in enumerate(columns) if 2 * kinds.count(Kind.DATE) >= len(kinds)]
    labels = {column for column, kinds in enumerate(columns) if kinds.count(Kind.TEXT) > kinds.count(Kind.NUMBER)}
    numbers = [2 * kinds.count(Kind.NUMBER) for kinds in columns]
    key = dated[0] if dated else next(c for c, count in enumerate(numbers) if count >= min(len(sample), max(numbers)))
    if width > 2 and counts_rows(texts[0][-3:]) and (key > 0 or holds_dates(texts[1][-5:])):
        labels, key = labels | {0}, max(key, 1)  # an index from R or pandas
    return Shape(width, key, Kind.DATE if dated else Kind.NUMBER, frozenset({*labels, *dated} - {key}))


def find_block(cells: Cells, options: Options, notes: list[str]) -> Block:
    if not len(cells):
        raise FormatError("The file is empty. Download or save it again.")
    top = int(np.searchsorted(cells.lines, options.header_row or 0, "right"))
    if top == len(cells):
        raise FormatError(f"--header-row: nothing stands below line {options.header_row}. Give the line of the names.")
    if len(cells) == 1 and find_label(cells.row(0)):
        raise FormatError(f"Line {cells.lines[-1]}: the file is cut off after its header. Download it again.")
    rows = _Rows(cells, survey(cells.rows(slice(top, None))))
    start = rows.find_start(top)
    stop = rows.trim_end(start)
    codes = None
    if stop - 1 > start and CODES_LABEL.fullmatch(find_label(cells.row(stop - 1))):
        codes, stop = cells.rows([stop - 1]), stop - 1
    body, end = np.arange(start, stop), stop + bool(codes)
    if not options.verbatim:
        body, second = rows.pass_interruptions(start, stop, notes)
        if second is not None:
            notes.append(f"Passed over a second table or notes, from line {cells.lines[second]} on.")
            end = len(cells)
    if end < len(cells):
        notes.append(f"Passed over the text below the table: {name_lines(cells.lines[end:])}.")
    return Block(rows.shape, cells.rows(slice(start)), cells.rows(body), codes)


class _Rows:
    """A file's rows, held against the shape of an ordinary one."""

    def __init__(self, cells: Cells, shape: Shape) -> None:
        self.cells, self.shape = cells, shape
        self.widths = cells.widths
        self.keys = cells.column(shape.key)

    def is_keyed(self, row: int) -> bool:
        return classify(self.keys[row]) is self.shape.key_kind

    def is_prose(self, row: int) -> bool:
        return self.shape.is_prose(self.cells.row(row), int(self.widths[row]))

    def find_start(self, top: int) -> int:
        """The first row that is plainly an observation, or the dates without values just above it."""
        keyed = (row for row in range(top, len(self.cells)) if self.is_keyed(row))
        start = next((row for row in keyed if self.shape.is_observation(self.cells.row(row))), None)
        if start is None:
            raise FormatError(_NO_NUMBERS)
        while start > top and self.is_keyed(start - 1) and not self._is_heading(start - 1):
            start -= 1
        return start

    def _is_heading(self, row: int) -> bool:
        """Only a date vouches for a row: a number may be a name, or count the row of codes."""
        cells = self.cells.row(row)
        return self.shape.key_kind is Kind.NUMBER and bool(self.shape.count(cells)[1])

    def trim_end(self, start: int) -> int:
        stop = len(self.cells)
        while stop - 1 > max(start, len(self.cells) - _LONGEST_PROSE) and self.is_prose(stop - 1):
            stop -= 1
        return stop

    def pass_interruptions(self, start: int, stop: int, notes: list[str]) -> tuple[Ints, int | None]:
        """The rows without totals, comments and repeated headers; and the row where another table begins."""
        totals: list[int] = []
        remarks: list[int] = []
        second, resumed = None, start + 1
        for row in range(start, stop):
            if row < resumed or self._is_ordinary(row, is_near_end=row > stop - 6):
                continue
            if SUMMARY_LABEL.fullmatch(find_label(self.cells.row(row))) and not self.is_prose(row):
                totals.append(row)
            elif self.shape.width > 1 and self.is_prose(row):
                last = min(stop, row + _LONGEST_PROSE)
                resumed = next((after for after in range(row, last) if not self.is_prose(after)), stop)
                if resumed == stop or not self._carries_on(start, row, resumed):
                    second = stop = row
                    break
                remarks += range(row, resumed)
            elif self._ends_table(start, row, follows_total=totals[-1:] == [row - 1]):
                second = stop = row
                break
            elif classify(self.keys[row]) is Kind.TEXT and self.shape.key_kind is Kind.DATE:
                break  # it is no date, and the table will be refused for it
        for rows, what in ((totals, "totals or averages"), (remarks, "remarks or a repeated header")):
            if rows:
                notes.append(f"Passed over {what}: {name_lines(self.cells.lines[rows])}.")
        return np.setdiff1d(np.arange(start, stop), [*totals, *remarks]), second

    def _is_ordinary(self, row: int, is_near_end: bool) -> bool:
        is_misfit = self._is_set_apart[row] and self.widths[row] != self.shape.width
        return self.is_keyed(row) and not is_misfit and not (is_near_end and self._is_lone_summary(row))

    @cached_property
    def _is_set_apart(self) -> Marks:
        """The rows with more empty lines above them than is usual in the file."""
        steps = np.diff(self.cells.lines, prepend=0)
        return np.asarray(steps > np.median(steps))

    @cached_property
    def _is_dated(self) -> bool:
        return self.shape.key_kind is Kind.DATE or holds_dates([key for key in self.keys if key[:1].isdigit()])

    def _ends_table(self, start: int, row: int, follows_total: bool) -> bool:
        """Whether a row with numbers is below the table, such as 'Change on year', and not one with a spoilt date."""
        key = self.keys[row]
        is_word = classify(key) is Kind.TEXT and not re.search(r"\d", key)
        is_apart = self._is_set_apart[row] and (self.widths[row] != self.shape.width or classify(key) is Kind.TEXT)
        if not (is_apart or ((is_word or (follows_total and key)) and self._is_dated)):
            return False
        later = range(row + 1, min(len(self.cells), row + _LONGEST_PROSE))
        resumed = next((r for r in later if self.is_keyed(r) and self.widths[r] == self.shape.width), None)
        return resumed is None or not self._carries_on(start, row, resumed)

    def _is_lone_summary(self, row: int) -> bool:
        """Where a number is the key, a total has one too. A series named Total has more rows than one."""
        cells = self.cells.row(row)
        labelled = [column for column in self.shape.text if SUMMARY_LABEL.fullmatch(cells[column][:80])]
        return self.shape.key_kind is Kind.NUMBER and any(self.cells.column(c).count(cells[c]) == 1 for c in labelled)

    def _carries_on(self, start: int, row: int, resumed: int) -> bool:
        """Whether new dates of the same kind follow, under no header or under the first one again."""
        between = [self.cells.row(index) for index in range(row, resumed)]
        header = [self.cells.row(index) for index in range(max(start - 10, 0), start)]
        headings = [cells for cells in between if 2 * self.shape.count(cells)[1] >= len(self.shape.series_columns)]
        if headings and not all(cells in header for cells in between):
            return False
        before, after = self.keys[start], self.keys[resumed]
        is_alike = len(before) == len(after) or not (before.isdecimal() and after.isdecimal())
        return self.is_keyed(resumed) and is_alike and self._first_rows[self._identities[resumed]] == resumed

    @cached_property
    def _identities(self) -> list[tuple[str, ...]]:
        return list(zip(self.keys, *map(self.cells.column, sorted(self.shape.text)), strict=True))

    @cached_property
    def _first_rows(self) -> dict[tuple[str, ...], int]:
        return {identity: row for row, identity in reversed(list(enumerate(self._identities)))}
