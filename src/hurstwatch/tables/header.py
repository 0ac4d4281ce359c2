"""Name the columns, from the rows above the first observation."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from hurstwatch.tables.block import TALLEST_HEADER, Block, Shape
from hurstwatch.tables.cells import Cells, Sheet
from hurstwatch.tables.conventions import read_date
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.kinds import Kind, classify, counts_rows, fill_forward, find_label, is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import ABOUT_LABEL, CODES_LABEL, DATE_NAME, NO_NAME, UNIT
from hurstwatch.tables.stamps import holds_dates, lacks_year
from hurstwatch.tables.words import name_lines

NAME_SHORT = "so its columns cannot be matched to their names. Restore the name, or use the re-issued file."
_QUOTE_THEM = " If numbers or dates hold the separator, as 1,234 or Jan 1990 may, put them in quotes."
_REMARK = re.compile(r"[#%!*;<@]|//|--")
"""How programs begin a comment. The names may stand in one, if no other row has them."""


@dataclass(frozen=True)
class _Heading:
    """One row above the data. `over_values` are its filled cells in the columns of series."""

    row: int
    line: int
    cells: list[str]
    stub: str
    over_values: list[str]

    def is_mostly(self, count: int) -> bool:
        return 2 * count > len(self.over_values)

    @property
    def holds_values(self) -> bool:
        kinds = list(map(classify, self.over_values))
        return Kind.NUMBER in kinds and self.is_mostly(kinds.count(Kind.NUMBER) + kinds.count(Kind.MISSING))

    @property
    def is_labelled_codes(self) -> bool:
        return bool(CODES_LABEL.fullmatch(find_label(self.cells)))

    @property
    def is_bare_codes(self) -> bool:
        """Parsing the dates in another program blanks the row's label."""
        codes = [cell for cell in self.over_values if not is_void(cell)]
        return is_void(self.stub) and bool(codes) and all(re.fullmatch(r"[1-7]([.,]0+)?", code) for code in codes)

    @property
    def describes(self) -> bool:
        is_labelled = self.stub.endswith(":") or bool(ABOUT_LABEL.fullmatch(self.stub))
        return is_labelled or self.is_mostly(sum(bool(UNIT.fullmatch(cell[:80])) for cell in self.over_values))


def _list_headings(above: Cells, shape: Shape) -> list[_Heading]:
    columns = shape.series_columns or [shape.key]
    headings = []
    for row in range(max(len(above) - TALLEST_HEADER, 0), len(above)):
        cells = [" ".join(cell.split()) for cell in above.row(row)]
        stub = cells[shape.key][:80] if shape.series_columns else ""
        over_values = [cells[column] for column in columns if cells[column]]
        headings.append(_Heading(row, int(above.lines[row]), cells[: above.rows([row]).widths[0]], stub, over_values))
    return headings


def _choose_names(headings: list[_Heading], shape: Shape, is_spaced: bool) -> _Heading | None:
    """Of the rows that span the series, the one most like names. Titles are shorter."""
    headings = [heading for heading in headings if not heading.is_labelled_codes]
    fullest = max((len(heading.over_values) for heading in headings), default=0)
    spanning = [heading for heading in headings if 2 * len(heading.over_values) > fullest]
    if len(spanning) < 2:
        return spanning[0] if spanning else None

    def rank(heading: _Heading) -> tuple[bool, ...]:
        is_full = len(heading.over_values) == fullest
        is_by_the_data = spanning[-1].line - heading.line == spanning[-1].row - heading.row  # no empty line between
        is_prose = not 0 <= shape.width - len(heading.cells) <= is_spaced or len(heading.stub.split()) > 3
        return (
            not heading.describes,
            is_full and not is_prose and bool(DATE_NAME.fullmatch(heading.stub)),
            not heading.holds_values,
            is_by_the_data,
            not is_prose,
            is_full,
            not _REMARK.match(heading.cells[0]),
            len(set(heading.over_values)) == len(heading.over_values),
        )

    return max(spanning, key=rank)


def _tell_apart(names: list[str], main: _Heading, headings: list[_Heading]) -> tuple[list[str], list[_Heading]]:
    """Join the rows of a header of several levels, in the columns whose names are doubled. Also the rows used."""
    levels = [h for h in headings if h is main or (h.over_values and len(h.cells) == len(names) and not h.holds_values)]
    counts = Counter(filter(None, names))
    if len(levels) < 2 or max(counts.values(), default=0) < 2:
        return names, [main]
    levels = [level for level in levels if level is main or not level.describes] if len(levels) > 2 else levels
    rows = [names if level is main else ["" if NO_NAME.fullmatch(c) else c for c in level.cells] for level in levels]
    merged = list(map(fill_forward, rows))
    for parts in (merged, rows) if _is_grouped(rows, names) else (rows, merged):
        joined = [" ".join(filter(None, column)) for column in zip(*parts, strict=True)]
        joined = [long if counts[name] > 1 else name for name, long in zip(names, joined, strict=True)]
        if max(Counter(filter(None, joined)).values()) < 2:
            return joined, levels
    return names, [main]


def _is_grouped(rows: list[list[str]], names: list[str]) -> bool:
    """Whether the top row names groups of columns that each repeat the same names, as pandas writes a workbook."""
    repeated = [name for name, count in Counter(filter(None, names)).items() if count > 1]
    return len(repeated) * sum(map(bool, rows[0][1:])) == sum(map(bool, names[1:]))


def _looks_like_names(body: Cells) -> bool:
    """A first row of numbers that count the columns, or that ascend as whole numbers over rows of fractions."""
    first = [cell for cell in body.row(0) if classify(cell) in (Kind.NUMBER, Kind.DATE)]
    if len(body) < 2 or len(first) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in first):
        return False
    later = [cell for row in range(1, min(len(body), 4)) for cell in body.row(row) if classify(cell) is Kind.NUMBER]
    ascends = all(np.diff(list(map(int, first))) > 0)
    return counts_rows(first) or (ascends and 4 * sum(cell.isdecimal() for cell in later) < len(later))


def _check_widths(names: list[str], header_line: int, rows: Cells, options: Options) -> int:
    widths = rows.widths
    width = Counter([len(names), *widths.tolist()]).most_common(1)[0][0]
    lines = rows.lines
    for row in np.flatnonzero(widths != width).tolist():
        line, found, cells = lines[row], widths[row], rows.row(row)
        if not options.verbatim and row < len(rows) - 1 and classify(cells[0]) is Kind.DATE and not any(cells[1:]):
            continue  # a closed day, written as its date alone
        if found < width and line == lines.max():
            raise FormatError(
                f"Line {line}: the file is cut off: its last row has {found} of {width} cells. "
                "Download or save it again."
            )
        raise FormatError(
            f"Line {line}: rows of unequal width: this one has {found} cells, the others {width}. "
            "Look there for a lost or extra separator."
        )
    if any(names[width:]):
        raise FormatError(
            f"Line {header_line}: rows of unequal width: the header has {len(names)} cells, the rows {width}. "
            "Look there for an extra name or separator."
        )
    return width


def _has_row_names(first_name: str, body: Cells) -> bool:
    """R gives row names no header cell, and a table that is set out with spaces cannot give them an empty one."""
    first = body.column(0)
    if DATE_NAME.fullmatch(first_name):
        return counts_rows(first) and holds_dates(body.column(1), is_named=True)
    return counts_rows(first) or (body.separator == " " and holds_dates(first))


def _fit_names(names: list[str], header_line: int, body: Cells, codes: Cells | None, options: Options) -> list[str]:
    """One name for each cell of a row."""
    rows = body.at(np.vstack([codes.places, body.places])) if codes else body
    width = _check_widths(names, header_line, rows, options)
    if len(names) == width - 1 and names[0] and _has_row_names(names[0], body):
        names = ["", *names]
    if not all(is_void(cell) for column in range(len(names), width) for cell in rows.column(column)):
        unquoted = body.separator in (",", " ") and not options.verbatim
        raise FormatError(
            f"Line {header_line}: the header lacks a name: it has {len(names)} cells and the rows "
            f"have {width}, {NAME_SHORT}" + (_QUOTE_THEM if unquoted else "")
        )
    return names[:width] + [""] * (width - len(names))


def _is_observation(heading: _Heading, options: Options) -> bool:
    """Values under the names whose date is missing or spoilt. They stay in the table, to be judged there."""
    is_word = classify(heading.stub) is Kind.TEXT and not re.search(r"\d", heading.stub)
    is_labelled = ABOUT_LABEL.fullmatch(heading.stub.rstrip(":")) or (is_word and not options.verbatim)
    numbers_the_columns = len(heading.cells) > 2 and counts_rows([cell.strip("()") for cell in heading.cells])
    return heading.holds_values and not is_labelled and not numbers_the_columns


def name_columns(block: Block, options: Options, notes: list[str]) -> Sheet:
    above, body = block.above, block.body
    headings = _list_headings(above, block.shape)
    if options.header_row is None:
        main = _choose_names(headings, block.shape, above.separator == " ")
    else:
        main = next((heading for heading in headings if heading.line == options.header_row), None)
        if options.header_row and not main:
            raise FormatError(f"--header-row: line {options.header_row} is empty, or is not just above the data.")
    below = [heading for heading in headings if not main or heading.row > main.row]
    coded = next((heading for heading in headings if heading.is_labelled_codes), None)
    coded = coded or next((heading for heading in below if heading.is_bare_codes), None)
    codes = above.rows([coded.row]) if coded else block.codes
    strays = [heading.row for heading in below if heading is not coded and _is_observation(heading, options)]
    if below and read_date(below[-1].cells[0], "year") and lacks_year(body.locate(0, 0)[1]):
        strays = [below[-1].row]  # the year of the months that follow
    body = body.at(np.vstack([above.places[strays], body.places])) if strays else body

    used = [main] if main else []
    if main:
        names, line = main.cells, main.line
    elif options.header_row is None and _looks_like_names(body):
        names, line, body = body.row(0)[: body.widths[0]], int(body.lines[0]), body.rows(slice(1, None))
        notes.append(f"Took the numbers of line {line} for names. If they are values, give --header-row 0.")
    else:
        names, line = [f"column{column + 1}" for column in range(block.shape.width)], int(body.lines[0])
        notes.append("The file has no header, so its columns are named by position: --header-row can say otherwise.")
    names = _fit_names(names, line, body, codes, options)
    if main and options.header_row is None:
        names, used = _tell_apart(names, main, headings)

    taken = strays + [heading.row for heading in [*used, coded] if heading]
    if (passed := np.setdiff1d(np.arange(len(above)), taken)).size:
        notes.append(
            f"Took the names from line {line}, and passed over {name_lines(above.lines[passed])} above the data."
        )
    if codes and not options.verbatim:
        notes.append(f"Passed over the transformation codes on line {codes.lines[0]}: the values are used as they are.")
    labels = {heading.stub.rstrip(":").lower(): heading.line for heading in headings if heading.stub}
    columns = slice(len(names))
    return Sheet(names, body.columns(columns), body.lines, line, None, codes and codes.columns(columns), labels)
