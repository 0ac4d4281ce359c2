"""Take out what stands among the numbers and is no observation of a series."""

import shlex
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from hurstwatch.tables.cells import Floats
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frame import FEWEST_TO_JUDGE, Frame
from hurstwatch.tables.kinds import is_void
from hurstwatch.tables.numbers import is_plain_number
from hurstwatch.tables.options import Options
from hurstwatch.tables.spellings import MISSING_CODES, SUMMARY_LABEL
from hurstwatch.tables.words import list_some, name_lines


def _measure_step(column: Floats) -> float:
    """A large but ordinary move from one value to the next."""
    steps = np.abs(np.diff(column[np.isfinite(column)]))
    return float(np.quantile(steps[steps > 0], 0.9)) if steps.any() else 0.0


def require_numbers(frame: Frame) -> Frame:
    if not frame.is_filled.any():
        raise FormatError(
            f"Line {frame.sheet.lines.min()}: the table holds no series of numbers. Check that it is the right one."
        )
    return frame


def check_types(frame: Frame, options: Options) -> Frame:
    if not frame.unreadable.any():
        return frame
    row, column = np.argwhere(frame.unreadable)[0]
    line, cell = frame.sheet.cells.locate(row, column)
    fault = (
        f"Line {line}: text in a number column: {frame.names[column][:60]} holds {cell!r}. "
        "Put a number there, written as in the rest of the column, or leave the cell empty."
    )
    if not options.verbatim:
        fault += f" If it stands for no value, give --missing={shlex.quote(cell)}."
    return replace(frame, faults={"types": fault})


def drop_text_columns(frame: Frame, is_series: Callable[[str], bool], notes: list[str]) -> Frame:
    """Columns with more text than numbers. A name that `is_series` vouches for stays, and its text is a fault."""
    wordy = frame.unreadable.sum(axis=0) > np.isfinite(frame.values).sum(axis=0)
    for column in np.flatnonzero(wordy).tolist():
        wordy[column] = not is_series(frame.names[column]) and not _has_unknown_mark(frame, column)
    return frame.drop_columns(wordy, "text", notes)


def _has_unknown_mark(frame: Frame, column: int) -> bool:
    """A short series, with one and the same text wherever it has no value."""
    if np.isfinite(frame.values[:, column]).sum() < FEWEST_TO_JUDGE:
        return False
    return len(set(frame.sheet.cells.rows(frame.unreadable[:, column]).column(column))) == 1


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
        if end >= FEWEST_TO_JUDGE and is_undated and all(_sums_up(row, above, bool(stamps)) for row in below):
            notes.append(f"Passed over totals or averages: {name_lines(frame.sheet.lines[end:])}.")
            return frame.keep_rows(np.arange(end))
    return frame


def drop_rows_of_codes(frame: Frame, notes: list[str]) -> Frame:
    """In a table without dates: one or two first rows of codes, 0 to 7, that the series leap away from."""
    first = frame.values[:2]
    is_code = np.isin(first, range(8))
    count = int((is_code.any(axis=1) & (is_code | np.isnan(first)).all(axis=1)).cumprod().sum())
    codes, rest = frame.values[:count], frame.values[count:]
    if frame.sheet.stamps or len(rest) < FEWEST_TO_JUDGE or not (codes > 0).any():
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


def _list_given_codes(options: Options) -> list[float]:
    return [float(mark) for mark in options.missing if is_plain_number(mark) and "," not in mark]


def blank_missing_codes(frame: Frame, options: Options, notes: list[str]) -> Frame:
    """Numbers such as −99.99 and −999 become missing values."""
    values = np.where(np.isin(frame.values, _list_given_codes(options)), np.nan, frame.values)
    if "none" in options.missing:
        return replace(frame, values=values)
    holders: dict[float, list[str]] = {}
    for column in np.flatnonzero(np.isin(values, MISSING_CODES).any(axis=0)):
        for code in _find_codes(values[:, column]):
            marked = values[:, column] == code
            values[marked, column] = np.nan
            holders.setdefault(code, []).append(f"{frame.names[column]} ({marked.sum()})")
    notes += [f"Read {code:.14g} as a missing value in {list_some(names)}." for code, names in holders.items()]
    return replace(frame, values=values)


def _find_likely_code(column: Floats) -> float | None:
    """A lowest or highest value that lies far from all others, and recurs or is 0, −1 or −9."""
    column = column[np.isfinite(column)]
    levels, counts = np.unique(column, return_counts=True)
    if len(levels) < FEWEST_TO_JUDGE:
        return None
    for end, next_to_it in ((0, 1), (-1, -2)):
        value = float(levels[end])
        is_odd = counts[end] > 1 or value in (0, -1, -9)
        if is_odd and abs(value - levels[next_to_it]) > 10 * _measure_step(column[column != value]):
            return value
    return None


def note_likely_codes(frame: Frame, options: Options, notes: list[str]) -> None:
    """Zeros before a series starts, or a code of the file's own. They could be true, so they stay."""
    holders: dict[float, list[str]] = {}
    for name, column in zip(frame.names, frame.values.T, strict=True):
        if "none" not in options.missing and (code := _find_likely_code(column)) is not None:
            holders.setdefault(code, []).append(name)
    for code, names in islice(holders.items(), 5):
        notes.append(
            f"Warning: {code:.14g} lies far from all other values of {list_some(names)}. "
            f"If it stands for no value, give --missing={code:.14g}."
        )


def drop_total_column(frame: Frame, is_series: Callable[[str], bool], notes: list[str]) -> Frame:
    """A column named as a total that is the sum of all the others, up to rounding."""
    named = np.array([bool(SUMMARY_LABEL.fullmatch(name[:80])) for name in frame.names], bool)
    if named.sum() != 1 or len(named) < 3 or is_series(frame.names[named.argmax()]):
        return frame
    total, sums = frame.values[:, named][:, 0], np.nansum(frame.values[:, ~named], axis=1)
    known = np.isfinite(total)
    rounding = 0.2 * _measure_step(total)
    is_sum = known.any() and any(np.abs(total - sums / count)[known].max() <= rounding for count in (1, len(named) - 1))
    return frame.drop_columns(named & is_sum, "the sum or mean of the other columns", notes)
