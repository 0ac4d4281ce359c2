"""Times of day that stand in columns of their own, beside the dates."""

import re

from hurstwatch.tables.cells import Sheet
from hurstwatch.tables.conventions import read_seconds
from hurstwatch.tables.spellings import CALENDAR_NAMES

_TIME = re.compile(r"(?:(?:1899-12-3[01]|1900-01-01) )?(\d\d?:\d\d(?:\D.*)?)")
"""Spreadsheets and pandas put their first day before a time that has no date."""
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")


def is_time_of_day(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell))


def join_times(sheet: Sheet, dates: list[str], date_columns: tuple[int, ...]) -> tuple[list[str], tuple[int, ...]]:
    """The dates with their times, if there are any; and the columns that held the times."""
    times, columns = _find_times(sheet, len(set(dates)) < len(dates), date_columns)
    days = [_MIDNIGHT.sub("", day) for day in dates] if times else []  # a typed date brings a midnight of its own
    if not times or any(map(read_seconds, days[:50])):
        return dates, columns
    return [f"{day} {time}".strip() for day, time in zip(days, times, strict=True)], columns


def _find_times(sheet: Sheet, repeats: bool, date_columns: tuple[int, ...]) -> tuple[list[str], tuple[int, ...]]:
    """In the column after the dates. Where dates repeat, in any column, or as numbers under a name for the time."""
    for column, cell in enumerate(sheet.cells.row(0)):
        if (repeats or column == max(date_columns) + 1) and column not in date_columns and is_time_of_day(cell):
            return [_TIME.sub(r"\1", time) for time in sheet.cells.column(column)], (column,)
    named = {
        part: column
        for column, name in enumerate(sheet.names)
        for part in ("hour", "minute")
        if repeats and column not in date_columns and CALENDAR_NAMES[part].fullmatch(name)
    }
    cells = {part: sheet.cells.column(column) for part, column in named.items()}
    if "hour" not in cells or not all(re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?", c) for cs in cells.values() for c in cs):
        return [], ()
    seconds = _count_seconds(list(map(float, cells["hour"])))
    if "minute" in cells:
        seconds = [count + 60 * int(float(minute)) for count, minute in zip(seconds, cells["minute"], strict=True)]
    if not seconds or max(seconds) > 25 * 3600:  # a day has 25 hours when the clocks go back
        return [], ()
    return [f"{count // 3600}:{count // 60 % 60:02}:{count % 60:02}" for count in seconds], tuple(named.values())


def _count_seconds(times: list[float]) -> list[int]:
    """The largest number tells whether they are fractions of a day, hours, 0930 or 093000."""
    largest = max(times)
    if largest <= 25:
        return [round(time * (86_400 if largest < 1 else 3600)) for time in times]
    clocks = [int(time) * (100 if largest <= 2400 else 1) for time in times]
    return [clock // 10_000 * 3600 + clock // 100 % 100 * 60 + clock % 100 for clock in clocks]
