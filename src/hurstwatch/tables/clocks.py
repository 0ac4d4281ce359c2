"""Find the columns of numbers that only count the rows or repeat the date."""

from collections.abc import Callable

import numpy as np

from hurstwatch.tables.cells import Floats
from hurstwatch.tables.frame import FEWEST_TO_JUDGE, Frame
from hurstwatch.tables.spacing import Days
from hurstwatch.tables.spellings import CLOCK_NAME

_TICKS_A_DAY = (1, 86_400, 86_400_000)
"""A spreadsheet counts days, and Unix seconds or milliseconds."""


def drop_clocks(frame: Frame, is_series: Callable[[str], bool], notes: list[str]) -> Frame:
    calendars = [] if frame.days is None else _list_calendars(frame.days)
    clocks = [
        not is_series(name) and _is_clock(name, column, frame.days, calendars)
        for name, column in zip(frame.names, frame.values.T, strict=True)
    ]
    return frame.drop_columns(np.array(clocks, bool), "calendar or index", notes)


def _is_clock(name: str, column: Floats, days: Days | None, calendars: list[Floats]) -> bool:
    known = np.isfinite(column)
    column = column[known]
    if len(column) < FEWEST_TO_JUDGE or not np.ptp(column):
        return False
    if _counts(column) or (CLOCK_NAME.fullmatch(name) and _mostly_ticks(column)):
        return True
    if days is None:
        return _could_be_dates(column)
    is_calendar = any((column == calendar[known]).all() for calendar in calendars)
    return is_calendar or _measures_time(column, days[known]) or _follows_the_month(column, days[known])


def _list_calendars(days: Days) -> list[Floats]:
    """What a column of years, quarters, months, days or the like would hold."""
    years, months = (days.astype(f"datetime64[{unit}]") for unit in "YM")
    year, month = years.astype(float) + 1970, (months - years).astype(float) + 1
    day, quarter = (days - months).astype(float) + 1, (month + 2) // 3
    day_of_year = (days - years).astype(float) + 1
    week = np.array([date.isocalendar().week for date in days.tolist()], float)
    from_monday, from_sunday = (days.astype(float) + 3) % 7, (days.astype(float) + 4) % 7
    return [
        *(year, year % 100, year // 10 * 10, quarter, month, week, day, day_of_year),
        *(from_monday, from_monday + 1, from_sunday, from_sunday + 1),
        *(100 * year + month, 10 * year + quarter, 10_000 * year + 100 * month + day),
    ]


def _counts(column: Floats) -> bool:
    """Steps of one: all the way, round and round as quarters do, or after equal pauses as their years do."""
    steps = np.diff(column)
    moves = np.flatnonzero(steps)
    is_round = (steps == 1).mean() > 0.6 and ((steps == 1) | (steps == -np.ptp(column))).all()
    is_paused = len(moves) > 2 and (np.abs(steps[moves]) == 1).all() and len(set(steps[moves])) == 1
    return bool(is_round or (is_paused and np.ptp(np.diff(moves)) == 0))


def _mostly_ticks(column: Floats) -> bool:
    """Most moves are one and the same step."""
    steps = np.diff(column)
    moves = steps[steps != 0]
    return bool(np.isclose(moves, np.median(moves), rtol=1e-3, atol=0).mean() > 0.7)


def _could_be_dates(column: Floats) -> bool:
    """Years with a fraction, or a count of days that skips the weekends."""
    steps = np.diff(column)
    is_fraction = 1000 < column[0] < 3000 and 0 < steps.min() <= steps.max() < 1 and np.ptp(steps) <= 0.011
    return bool(is_fraction or (np.isin(steps, range(1, 6)).all() and np.mean(steps == 1) > 0.7))


def _measures_time(column: Floats, days: Days) -> bool:
    """A fractional or fiscal year, or the time since some day."""
    elapsed = days.astype(float)
    is_year = np.abs(column - (1970.5 + elapsed / 365.25)).max() < 1.1 and np.diff(column).min() >= 0
    return bool(is_year or any(np.ptp(column - ticks * elapsed) == 0 for ticks in _TICKS_A_DAY))


def _follows_the_month(column: Floats, days: Days) -> bool:
    """The same in every January, and so on, over some years: a fiscal quarter, or a dummy for a season."""
    months = days.astype("datetime64[M]").astype(np.intp)
    by_month = np.zeros(12)
    by_month[months % 12] = column
    return bool(np.ptp(months) >= 24 and (by_month[months % 12] == column).all())
