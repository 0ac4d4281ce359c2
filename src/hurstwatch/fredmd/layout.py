"""Find the header, the Transform row, the dates and the series among the rows of a file."""

import re
from collections import Counter
from dataclasses import dataclass

from hurstwatch.fredmd.dates import looks_like_date
from hurstwatch.fredmd.errors import FormatError
from hurstwatch.fredmd.grid import Row
from hurstwatch.fredmd.numbers import is_missing, is_number

QUARTERLY = "this is FRED-QD, the quarterly panel. hurstwatch reads the monthly one: download FRED-MD."

_DATE_NAME = re.compile(r"(sas|observation[_ ]?)?dates?|year|month|period|yyyymm(dd)?", re.I)
_INDEX_NAME = re.compile(r"|unnamed: ?\d+(\.\d+)?|index|\.\.\.\d+", re.I)
_NAME_SHORT = "so its columns cannot be matched to their names. Restore the name, or use the re-issued file."


@dataclass(frozen=True)
class Layout:
    """Rows of one width, and what each column holds."""

    header_line: int
    header: list[str]
    codes: Row | None
    body: list[Row]
    date_column: int | None
    series_columns: list[int]
    notes: list[str]


def _label(cells: list[str]) -> str:
    """The label that marks a row of codes, as the first cell that is neither empty nor a number."""
    words = (cell.strip().rstrip(":").lower() for cell in cells if cell.strip() and not is_number(cell))
    return label if (label := next(words, "")) in ("transform", "tcode", "factors") else ""


def _count_filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    values = sum(is_number(cell) or is_missing(cell) or looks_like_date(cell) for cell in filled)
    return bool(_label(cells)) or (values >= 2 and values > len(filled) / 2)


def _counts_rows(cells: list[str]) -> bool:
    """Whether the cells are whole numbers in steps of one. Many of them may be in any order."""
    if len(cells) < 2 or not all(re.fullmatch(r"\d{1,9}", cell.strip()) for cell in cells):
        return False
    numbers = list(map(int, cells))
    count = list(range(min(numbers), min(numbers) + len(numbers)))
    return numbers in (count, count[::-1]) or (len(numbers) > 20 and sorted(numbers) == count)


def _split_header(rows: list[Row], notes: list[str]) -> tuple[Row, list[Row]]:
    """The header is the fullest row above the data: titles are shorter."""
    start = next((index for index, (_, cells) in enumerate(rows) if _is_data(cells)), None)
    if start is None:
        raise FormatError("No rows with two or more numbers: give a table with a header and a column a series.")
    if start:
        index = max(reversed(range(start)), key=lambda index: _count_filled(rows[index][1]))
        return rows[index], rows[index + 1 :]
    line, cells = rows[0]
    if _counts_rows([cell for cell in cells if cell.strip()]):  # pandas' own column names
        return rows[0], rows[1:]
    notes.append("The file has no header, so its columns are named by position.")
    return (line, [f"column{index + 1}" for index in range(len(cells))]), rows


def _drop_remarks(body: list[Row], notes: list[str]) -> list[Row]:
    """Lines of prose under the header or below the data."""

    def is_remark(cells: list[str]) -> bool:
        text = " ".join(cells).strip()
        return (text[0].isalpha() or text[0] in "#*(") and _count_filled(cells) == 1 and not looks_like_date(text)

    body = list(body)
    for end in (0, -1):
        while body and is_remark(body[end][1]) and not _label(body[end][1]):
            notes.append(f"Line {body.pop(end)[0]} holds no data and was passed over.")
    return body


def _check_widths(header: Row, body: list[Row]) -> int:
    width = Counter(len(cells) for _, cells in [header, *body]).most_common(1)[0][0]
    for line, cells in body:
        if len(cells) < width and line == body[-1][0]:
            raise FormatError(
                f"Line {line}: the file is cut off: its last row has {len(cells)} of {width} cells. "
                "Download or save it again."
            )
        if len(cells) != width:
            raise FormatError(
                f"Line {line}: rows of unequal width: this one has {len(cells)} cells, the others {width}. "
                "Look there for a lost or extra separator."
            )
    if any(map(str.strip, header[1][width:])):
        raise FormatError(
            f"Line {header[0]}: rows of unequal width: the header has {len(header[1])} cells, the rows {width}. "
            "Look there for an extra name or separator."
        )
    return width


def _find_date_column(header: list[str], body: list[Row]) -> int | None:
    """The column of dates: by the look of its cells, or else by its name if they are long numbers."""
    sample = [cells for _, cells in body[:: max(len(body) // 5, 1)]]
    for column in range(len(header)):
        if 2 * sum(looks_like_date(cells[column]) for cells in sample) > len(sample):
            return column
    return next((column for column, name in enumerate(header) if _DATE_NAME.fullmatch(name)), None)


def _join_calendar(header: list[str], body: list[Row]) -> tuple[list[str], list[Row], list[int]]:
    """Make a last column of dates from columns named year and quarter, month or day. Return these columns too."""
    places = {name.lower(): column for column, name in enumerate(header)}
    parts = [name for name in ("year", "quarter", "month", "day") if name in places]
    pattern = "{year}-{month}-{day}" if "day" in parts else "{year}-{month}" if "month" in parts else "{year}Q{quarter}"
    if "year" not in parts or not set(re.findall(r"{(\w+)}", pattern)) <= set(parts):
        return header, body, [places["year"]] if "year" in parts else []
    dated = [
        (line, [*cells, pattern.format(**{name: cells[places[name]].strip().lstrip("Qq") for name in parts})])
        for line, cells in body
    ]
    return [*header, "date"], dated, [places[name] for name in parts]


def find_layout(rows: list[Row]) -> Layout:
    """Take a file's rows apart, or say on which line they stop making a table."""
    if not rows:
        raise FormatError("The file is empty. Download or save it again.")
    notes: list[str] = []
    (header_line, names), body = _split_header(rows, notes)
    body = _drop_remarks(body, notes)
    labelled = {_label(cells): (line, cells) for line, cells in [*body[-2:], *body[:2]]}
    if "factors" in labelled:
        raise FormatError(f"Line {labelled['factors'][0]}: {QUARTERLY}")
    codes = labelled.get("transform") or labelled.get("tcode")
    if len(body) <= bool(codes):
        raise FormatError(f"Line {header_line}: the file is cut off after its header. Download it again.")
    width = _check_widths((header_line, names), body)

    numbered = _counts_rows([cells[0] for _, cells in body])
    if numbered and len(names) == width - 1 and names[0].strip():  # R gives row names no header cell
        names = ["", *names]
    header = [" ".join(name.split()) for name in names[:width]] + [""] * (width - len(names))
    body = [row for row in body if not codes or row[0] != codes[0]]
    header, body, calendar = _join_calendar(header, body)
    date_column = _find_date_column(header, body)
    if date_column is not None and not codes:  # parsing the dates elsewhere blanks the row's label
        first = body[0][1]
        rest = [cell for cell in first[date_column + 1 :] if not is_missing(cell)]
        if is_missing(first[date_column]) and rest and all(re.fullmatch(r" *[1-7]([.,]0+)? *", c) for c in rest):
            codes, body = body[0], body[1:]

    series = []
    for column, name in enumerate(header):
        is_index = (column == 0 and numbered) or (column < (date_column or 1) and _INDEX_NAME.fullmatch(name))
        if column == date_column or column in calendar or is_index or column >= width:
            continue
        if name and not (name.lower().startswith("unnamed:") and _INDEX_NAME.fullmatch(name)):
            series.append(column)
        elif any(not is_missing(cells[column]) for _, cells in [*body, *filter(None, [codes])]):
            if len(names) < width:
                raise FormatError(
                    f"Line {header_line}: the header lacks a name: it has {len(names)} cells and the rows "
                    f"have {width}, {_NAME_SHORT}"
                )
            # Beyond the last transformation code, a column is the user's own, and nothing has shifted.
            if not codes or any(map(str.strip, codes[1][column - 1 :])):
                raise FormatError(f"Line {header_line}: the header lacks a name for column {column + 1}, {_NAME_SHORT}")
            notes.append(f"Column {column + 1} has neither a name nor a code, and was passed over.")
    if not series:
        raise FormatError(f"Line {header_line}: the header names no series. Give a column for each series.")
    if date_column is not None:
        body = _drop_undated(body, date_column, series, notes)
    return Layout(header_line, header, codes, body, date_column, series, notes)


def _drop_undated(body: list[Row], date_column: int, series: list[int], notes: list[str]) -> list[Row]:
    """Empty rows that R or pandas wrote out with an index and NA, and a few stray cells below the last date."""
    last_dated = max((line for line, cells in body if not is_missing(cells[date_column])), default=0)
    kept = []
    for line, cells in body:
        if is_missing(cells[date_column]):
            filled = sum(not is_missing(cells[column]) for column in series)
            if filled and 0 < last_dated < line and filled <= len(series) / 10:
                notes.append(f"Line {line} has no date and few values, and was passed over.")
                continue
            if not filled:
                continue
        kept.append((line, cells))
    return kept
