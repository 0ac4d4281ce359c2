"""Take out what stands among the numbers and is no observation of a series."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hurstwatch.tables.cells import Floats, Marks
from hurstwatch.tables.frame import Frame
from hurstwatch.tables.kinds import is_void
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import MISSING_CODES, SUMMARY_LABEL
from hurstwatch.tables.words import list_some, name_lines

_FEWEST = 12
"""Rows that it takes to judge a column by its values. In fewer, anything can look like a count or a sum."""


def _measure_step(column: Floats) -> float:
    """A large but ordinary move from one value to the next."""
    steps = np.abs(np.diff(column[np.isfinite(column)]))
    return float(np.quantile(steps[steps > 0], 0.9)) if steps.any() else 0.0


def drop_text_columns(frame: Frame, is_series: Callable[[str], bool], notes: list[str]) -> Frame:
    """Columns with more text than numbers. A name that `is_series` vouches for stays, and its text is a fault."""
    wordy = frame.unreadable.sum(axis=0) > np.isfinite(frame.values).sum(axis=0)
    wordy[wordy] = [not is_series(frame.names[column]) for column in np.flatnonzero(wordy)]
    return frame.drop_columns(wordy, "text", notes)


def drop_undated_rows(frame: Frame, notes: list[str]) -> Frame:
    """Empty rows that R or pandas wrote out with an index and NA, and a few stray cells below the last date."""
    if not frame.sheet.stamps:
        return frame
    undated = np.array([is_void(stamp) for stamp in frame.sheet.stamps])
    if undated.all() or not undated.any():
        return frame
    filled = (np.isfinite(frame.values) | frame.unreadable).sum(axis=1)
    stray = (np.arange(len(filled)) > np.flatnonzero(~undated)[-1]) & (filled > 0) & (filled <= len(frame.names) / 10)
    if stray.any():
        notes.append(f"Passed over {name_lines(frame.sheet.lines[stray])}, with no date and few values.")
    return frame.drop_rows(stray | (undated & (filled == 0)))


def _sums_up(row: Floats, above: Floats, is_dated: bool) -> bool:
    """Without dates an observation may well lie near the mean, so it must be the mean exactly."""
    known = np.isfinite(row)
    sums, counts = np.nansum(above[:, known], axis=0), np.maximum(np.isfinite(above[:, known]).sum(axis=0), 1)
    is_sum = np.allclose(row[known], sums, rtol=1e-4, atol=0)
    return bool(sums.any() and (is_sum or np.allclose(row[known], sums / counts, 1e-3 if is_dated else 1e-9, 0)))


def drop_total_rows(frame: Frame, notes: list[str]) -> Frame:
    """One or two last rows without a label, which hold the sums or the means of the rows above."""
    stamps, rows = frame.sheet.stamps, len(frame.values)
    for end in (rows - 2, rows - 1):
        is_undated = not stamps or all(map(is_void, stamps[end:]))
        above, below = frame.values[:end], frame.values[end:]
        if end >= _FEWEST and is_undated and all(_sums_up(row, above, bool(stamps)) for row in below):
            notes.append(f"Passed over totals or averages: {name_lines(frame.sheet.lines[end:])}.")
            return frame.keep_rows(np.arange(end))
    return frame


def drop_rows_of_codes(frame: Frame, notes: list[str]) -> Frame:
    """In a table without dates: one or two first rows of codes, 0 to 7, that the series leap away from."""
    first = frame.values[:2]
    is_code = np.isin(first, range(8))
    count = int((is_code.any(axis=1) & (is_code | np.isnan(first)).all(axis=1)).cumprod().sum())
    codes, rest = frame.values[:count], frame.values[count:]
    if frame.sheet.stamps or len(rest) < _FEWEST or not (codes > 0).any():
        return frame
    lines = name_lines(frame.sheet.lines[:count])
    columns = [column[np.isfinite(column)] for column in rest.T]
    if any(len(c) and abs(c[0] - code) > 4 * _measure_step(c) for code, c in zip(codes[-1], columns, strict=True)):
        notes.append(f"Passed over the transformation codes on {lines}: the values are used as they are.")
        return frame.keep_rows(np.arange(count, len(frame.values)))
    if (rest[np.isfinite(rest)] % 1).any():
        notes.append(f"Warning: took the small whole numbers on {lines} for values. If they are codes, delete them.")
    return frame


def _find_codes(column: Floats) -> list[float]:
    """The codes for a missing value in one series: those that it leaps to and from, or returns to exactly."""
    is_code = np.isin(column, MISSING_CODES)
    rows = np.flatnonzero(np.isfinite(column) & ~is_code)
    if not rows.size:
        return [code for code in np.unique(column[is_code]) if code < 0]
    real, step = column[rows], _measure_step(column[rows])
    commonest = np.unique(real, return_counts=True)[1].max()
    found = []
    for code in np.unique(column[is_code]):
        places = np.searchsorted(rows, np.flatnonzero(column == code))
        neighbours = real[np.clip([places - 1, places], 0, len(real) - 1)]
        leaps = np.abs(neighbours - code).min(axis=0).max() > 10 * step
        if leaps or (code < 0 and (code < real.min() - 2 * step or len(places) > 2 * commonest)):
            found.append(float(code))
    return found


def blank_missing_codes(frame: Frame, options: Options, notes: list[str]) -> Frame:
    """Numbers such as −99.99 and −999 become missing values."""
    given = [float(mark) for mark in options.missing if re.fullmatch(r"-?\d+(\.\d*)?", mark)]
    values = frame.values.copy()
    holders: dict[float, list[str]] = {}
    for column in np.flatnonzero(np.isin(values, given or MISSING_CODES).any(axis=0)):
        for code in given or ([] if "none" in options.missing else _find_codes(values[:, column])):
            if count := np.count_nonzero(marked := values[:, column] == code):
                values[marked, column] = np.nan
                holders.setdefault(code, []).append(f"{frame.names[column]} ({count})")
    notes += [f"Read {code:.10g} as a missing value in {list_some(names)}." for code, names in holders.items()]
    return replace(frame, values=values)


def _list_calendars(frame: Frame) -> list[Floats]:
    """What a column of years, quarters, months, days or the like would hold."""
    if frame.days is None:
        return []
    years, months = (frame.days.astype(f"datetime64[{unit}]") for unit in "YM")
    year, month = years.astype(float) + 1970, (months - years).astype(float) + 1
    day, quarter = (frame.days - months).astype(float) + 1, (month + 2) // 3
    weekday = (frame.days.astype(float) + 3) % 7
    week = np.array([date.isocalendar().week for date in frame.days.tolist()], float)
    parts = [year, quarter, month, week, day, weekday, weekday + 1, (weekday + 1) % 7, (weekday + 1) % 7 + 1]
    compact = [100 * year + month, 10 * year + quarter, 10_000 * year + 100 * month + day]
    return [*parts, *compact, (frame.days - years).astype(float) + 1]


def _counts(column: Floats) -> bool:
    """Steps of one: all the way, round and round as quarters do, or after equal pauses as their years do."""
    steps = np.diff(column)
    moves = np.flatnonzero(steps)
    is_round = (steps == 1).mean() > 0.6 and ((steps == 1) | (steps == -np.ptp(column))).all()
    is_paused = len(moves) > 2 and (np.abs(steps[moves]) == 1).all() and len(set(steps[moves])) == 1
    return bool(is_round or (is_paused and np.ptp(np.diff(moves)) == 0))


def _is_clock(column: Floats, frame: Frame, calendars: list[Floats]) -> bool:
    known = np.isfinite(column)
    if known.sum() < _FEWEST or not (steps := np.diff(column[known])).any():
        return False
    if _counts(column[known]) or any((column == calendar)[known].all() for calendar in calendars):
        return True
    if frame.days is None:
        is_fraction = 1000 < column[known][0] < 3000 and 0 < steps.min() <= steps.max() < 1 and np.ptp(steps) <= 0.011
        return bool(is_fraction or (np.isin(steps, range(1, 6)).all() and np.mean(steps == 1) > 0.7))  # working days
    days = frame.days[known].astype(float)
    is_fraction = np.abs(column[known] - (1970.5 + days / 365.25)).max() < 1.1 and steps.min() >= 0
    return bool(is_fraction or np.ptp(column[known] - days) == 0)  # or a count of days, as in a spreadsheet


def drop_clocks(frame: Frame, notes: list[str]) -> Frame:
    """Columns that only count the rows or repeat the date, whatever their names."""
    calendars = _list_calendars(frame)
    clocks: Marks = np.array([_is_clock(column, frame, calendars) for column in frame.values.T], bool)
    return frame.drop_columns(clocks, "calendar or index", notes)


def drop_total_column(frame: Frame, notes: list[str]) -> Frame:
    """A column named as a total that is the sum of all the others, up to rounding."""
    named = np.array([bool(SUMMARY_LABEL.fullmatch(name[:80])) for name in frame.names], bool)
    if named.sum() != 1 or len(named) < 3:
        return frame
    total, sums = frame.values[:, named][:, 0], np.nansum(frame.values[:, ~named], axis=1)
    known = np.isfinite(total)
    rounding = 0.2 * _measure_step(total)
    is_sum = known.any() and any(np.abs(total - sums / count)[known].max() <= rounding for count in (1, len(named) - 1))
    return frame.drop_columns(named & is_sum, "the sum or mean of the other columns", notes)
