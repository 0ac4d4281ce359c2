"""Find what dates each row: a column of dates, or columns for the year and its parts."""

import re
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np

from hurstwatch.tables.cells import Sheet
from hurstwatch.tables.conventions import (
    CONVENTIONS,
    DAY_ORDERS,
    DECIMAL_CONVENTIONS,
    TERSE_CONVENTIONS,
    read_date,
)
from hurstwatch.tables.dates import Reading, list_readings
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import FEWEST_TO_JUDGE
from hurstwatch.tables.kinds import Kind, classify, fill_forward, is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spacing import find_frequency
from hurstwatch.tables.spellings import (
    CALENDAR_NAMES,
    DATE_NAME,
    INDEX_NAME,
    KEY_NAME,
    PART_OF_YEAR_NAME,
    SIDE_DATE_NAME,
    VAGUE_DATE_NAME,
    WHOLE_YEAR,
)
from hurstwatch.tables.times import is_time_of_day, join_times
from hurstwatch.tables.words import name_lines

_LETTERS = {"month": "m", "quarter": "q", "week": "w"}
_LETTER_BY_COUNT = {2: "h", 4: "q", 12: "m", 52: "w", 53: "w"}
_PARTS = ("month", "quarter", "week", "half", "year")


@dataclass(frozen=True)
class Stamps:
    """The date of each row as text, or None; and all the columns that speak of time."""

    text: list[str] | None
    columns: tuple[int, ...]


def _is_number_calendar(reading: Reading, is_named: bool) -> bool:
    """Numbers such as 196307 or 1871.01 are dates by their column's name, or else by being evenly spaced."""
    if reading.convention in DECIMAL_CONVENTIONS:
        return reading.evenness >= 0.95 and bool(find_frequency(reading.days).months)
    if reading.convention in ("Unix time", "serial with a time"):
        return is_named and reading.is_in_order
    if is_named or len(reading.days) < max(0.9 * len(reading.dates), 3):
        return is_named
    if reading.convention in TERSE_CONVENTIONS:
        return len(reading.days) >= FEWEST_TO_JUDGE
    if reading.convention in DAY_ORDERS:
        return reading.is_complete or reading.is_in_order
    is_regular = find_frequency(reading.days).months > 0 and reading.evenness >= 0.9
    return is_regular and reading.convention != "spreadsheet serial"


def holds_dates(cells: list[str], is_named: bool = False) -> bool:
    sample = [cell for cell in cells[:: len(cells) // 15 + 1] if not is_void(cell)]
    if 2 * sum(classify(cell) is Kind.DATE for cell in sample) >= max(len(sample), 1):
        return True
    filled = [cell for cell in (dict.fromkeys(cells) if is_named else cells) if not is_void(cell)]
    return any(_is_number_calendar(reading, is_named) for reading in list_readings(filled))


def _find_named(sheet: Sheet, part: str) -> int | None:
    return next((column for column, name in enumerate(sheet.names) if CALENDAR_NAMES[part].fullmatch(name)), None)


def _join_part(years: list[str], parts: list[str], letter: str) -> list[str] | None:
    """Years with their months, quarters or weeks, as '1990 q1'; None if the cells are no such thing.

    `letter` says what bare numbers count. Without one, their range does.
    """
    parts = [part.removesuffix(".0") for part in parts]
    if not letter and all(part.isdecimal() and len(part) < 3 for part in parts):
        letter = _LETTER_BY_COUNT.get(max(map(int, parts)), "?")
    stamps = [f"{year} {letter if part.isdecimal() else ''}{part}" for year, part in zip(years, parts, strict=True)]
    sample = stamps[:: len(stamps) // 40 + 1]
    known = sum(bool(re.search(r"[^\W\d]", stamp)) and any(read_date(stamp, c) for c in _PARTS) for stamp in sample)
    return stamps if 3 * known > 2 * len(sample) else None


def join_calendar(sheet: Sheet) -> Stamps | None:
    """Dates from a column of years, and the finest of the columns that divide them."""
    named = _find_named(sheet, "year")
    year = named or 0
    written = sheet.cells.column(year)
    sample = [cell for cell in written[:: len(written) // 40 + 1] if cell]
    if 2 * sum(bool(read_date(cell, "year")) for cell in sample) <= len(sample):
        return None
    years = fill_forward([cell.removesuffix(".0") for cell in written])
    candidates = [(_find_named(sheet, part), _LETTERS[part]) for part in ("month", "week", "quarter")]
    candidates += [(column, "") for column in range(len(sheet.names)) if _may_divide(sheet, year, column)]
    joined = {
        column: (stamps, letter)
        for column, letter in reversed(candidates)
        if column is not None and (stamps := _join_part(years, sheet.cells.column(column), letter))
    }
    if not joined:
        return None if named is None else Stamps(written, (year,))
    finest = max(joined, key=lambda column: len(set(joined[column][0])))
    stamps, columns = joined[finest][0], (year, *joined)
    month = next((column for column, (_, letter) in joined.items() if letter == "m"), None)
    if month is not None and (day := _find_named(sheet, "day")) is not None:
        parts = zip(years, sheet.cells.column(month), sheet.cells.column(day), strict=True)
        days = ["-".join(part.removesuffix(".0") for part in row) for row in parts]
        if list_readings(days[:50]):
            stamps, columns = days, (*columns, day)
    is_blank = [is_void(cell) and is_void(part) for cell, part in zip(written, sheet.cells.column(finest), strict=True)]
    return Stamps(["" if blank else stamp for stamp, blank in zip(stamps, is_blank, strict=True)], columns)


def _may_divide(sheet: Sheet, year: int, column: int) -> bool:
    """By its name; or, next to the years, by holding words such as Q1 or Jan. M1, M2 and M3 alone are money."""
    if PART_OF_YEAR_NAME.fullmatch(sheet.names[column]):
        return column != year
    if column != year + 1 or KEY_NAME.fullmatch(sheet.names[column]):
        return False
    cells = sheet.cells.column(column)
    return classify(cells[0]) is Kind.TEXT and len(set(cells)) >= 4


def drop_whole_years(sheet: Sheet, notes: list[str]) -> Sheet:
    """Annual averages among the months, such as the BLS's period M13."""
    calendar = join_calendar(sheet)
    if not calendar or len(calendar.columns) < 2 or not calendar.text:
        return sheet
    whole = np.array([bool(WHOLE_YEAR.fullmatch(stamp.partition(" ")[2])) for stamp in calendar.text])
    if not whole.any():
        return sheet
    notes.append(f"Passed over the figures for whole years: {name_lines(sheet.lines[whole])}.")
    return sheet.keep_rows(np.flatnonzero(~whole))


def _carry_years(cells: list[str]) -> list[str]:
    """'1990 Jan', 'Feb', 'Mar': a year that is written only where it changes."""
    if not re.match(r"\d{4}(\D|$)", cells[0]) or not any(map(lacks_year, cells[1:3])):
        return cells
    years = fill_forward([cell[:4] if cell[:4].isdecimal() else "" for cell in cells])
    return [f"{year} {cell}" if lacks_year(cell) else cell for year, cell in zip(years, cells, strict=True)]


def lacks_year(cell: str) -> bool:
    return cell[:1].isalpha() and any(read_date(f"2000 {cell}", part) for part in ("month", "quarter"))


def drop_longer_periods(sheet: Sheet, notes: list[str]) -> Sheet:
    """Years among quarters, or either among months, as the ONS stacks them in one column."""
    stamps = sheet.stamps or []
    sample = stamps[:: len(stamps) // 40 + 1]
    if 2 * sum(classify(stamp) is Kind.DATE for stamp in sample) <= len(sample):
        return sheet
    lengths = np.array([_count_months(stamp) for stamp in stamps])
    longer = lengths > np.bincount(lengths).argmax()
    if not longer.any():
        return sheet
    notes.append(f"Passed over the figures for whole years or quarters: {name_lines(sheet.lines[longer])}.")
    return sheet.keep_rows(np.flatnonzero(~longer))


def _count_months(stamp: str) -> int:
    """How long a period is, or 1 for anything that is not plainly a year or a quarter."""
    if len(stamp) == 4 and read_date(stamp, "year"):
        return 12
    return 3 if "q" in stamp.lower() and read_date(stamp, "quarter") else 1


def _list_date_columns(sheet: Sheet, date_format: str | None) -> list[Stamps]:
    sample = [sheet.cells.row(row) for row in (0, len(sheet.cells) // 2, -1)]
    found: list[Stamps] = []
    for column, name in enumerate(sheet.names):
        is_named = bool(DATE_NAME.fullmatch(name)) and not (found and VAGUE_DATE_NAME.fullmatch(name))
        if found and KEY_NAME.fullmatch(name):
            continue  # such as the month in which a contract is due
        if found and all(is_time_of_day(cells[column]) for cells in sample):
            continue
        if column < 2 or is_named or not name or any(classify(cells[column]) is Kind.DATE for cells in sample):
            cells = _carry_years(sheet.cells.column(column))
            by_format = date_format and "%" in date_format and any(read_date(c, date_format) for c in cells[:20])
            if by_format or holds_dates(cells, is_named):
                found.append(Stamps(cells, (column,)))
    return found


def _add_times(sheet: Sheet, stamps: Stamps) -> Stamps:
    text, columns = join_times(sheet, stamps.text or [], stamps.columns)
    return Stamps(text, (*stamps.columns, *columns))


def _numbers_rows(sheet: Sheet, stamps: Stamps) -> bool:
    """An index from R or pandas, which looks like years if the rows were cut from a longer table."""
    is_index = stamps.columns == (0,) and bool(INDEX_NAME.fullmatch(sheet.names[0]))
    return is_index and all(cell.isdecimal() and len(cell) < 6 for cell in stamps.text or ())


def _refuse_two_calendars(sheet: Sheet, found: list[Stamps]) -> None:
    """Tables side by side share their rows only if their dates agree."""
    for left, right in pairwise(stamps for stamps in found if len(stamps.columns) == 1):
        if not _begins_another_table(sheet, left.columns[0], right.columns[0]):
            continue
        for line, one, other in zip(sheet.lines, left.text or (), right.text or (), strict=True):
            if one != other and not is_void(other) and not _list_meanings(one) & _list_meanings(other):
                raise FormatError(
                    f"Line {line}: tables stand side by side with different dates, {one[:40]!r} and {other[:40]!r}. "
                    "Line the series up under one column of dates."
                )


def _begins_another_table(sheet: Sheet, left: int, right: int) -> bool:
    """Whether series stand after each of two columns of dates, and the second is more than a part of the first."""
    if not left + 1 < right < len(sheet.names) - 1:
        return False
    if len({re.sub(r"[._ ]*\d+$", "", sheet.names[column].lower()) for column in (left, right)}) == 1:
        return True
    dates = [cell for cell in sheet.cells.column(right) if cell]
    return len(set(dates)) == len(dates) > 0 and len(dates[0]) == len(sheet.cells.locate(0, left)[1])


def _list_meanings(stamp: str) -> set[date]:
    return {day for convention in CONVENTIONS if (day := read_date(stamp, convention))}


def find_stamps(sheet: Sheet, options: Options, notes: list[str]) -> Stamps:
    """Of several columns of dates, the one that tells most rows apart: another may be the day of the download."""
    calendar = join_calendar(sheet)
    found = _list_date_columns(sheet, options.date_format) + ([calendar] if calendar else [])
    if not found:
        if options.date_format not in (None, "none"):
            raise FormatError(
                f"--date-format: no column holds dates in the format {options.date_format}. "
                "Spell them out, as in %d.%m.%Y or %y%m%d."
            )
        return _find_unknown_dates(sheet, notes)
    main = [stamps for stamps in found if not SIDE_DATE_NAME.fullmatch(sheet.names[stamps.columns[0]])] or found
    if any(len(set(stamps.text or ())) >= FEWEST_TO_JUDGE for stamps in main[1:]) and _numbers_rows(sheet, main[0]):
        main = main[1:]
    _refuse_two_calendars(sheet, main)
    best = _add_times(sheet, max(main, key=lambda stamps: len(set(stamps.text or ()) - {""})))
    columns = tuple(dict.fromkeys([*best.columns, *(column for stamps in found for column in stamps.columns)]))
    if others := [sheet.names[column] or f"column {column + 1}" for column in columns[len(best.columns) :]]:
        notes.append(f"Passed over as calendar or index: {', '.join(others)}.")
    return replace(best, columns=columns)


def _find_unknown_dates(sheet: Sheet, notes: list[str]) -> Stamps:
    """A first column that is named like dates is no series, even if we cannot read it."""
    for column, name in enumerate(sheet.names[:2]):
        cells = sheet.cells.column(column)
        if DATE_NAME.fullmatch(name) and not any("." in cell and classify(cell) is Kind.NUMBER for cell in cells[:9]):
            notes.append(f"Column {name!r} holds no known dates: rows keep their order. --date-format can spell them.")
            return Stamps(None, (column,))
    return Stamps(None, ())
