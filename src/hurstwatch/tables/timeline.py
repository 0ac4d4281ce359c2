"""Put the rows in time order, find their frequency, and look for dates that are doubled, missing or empty."""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from hurstwatch.tables.cells import Floats
from hurstwatch.tables.conventions import SPREADSHEET_EPOCH, read_seconds
from hurstwatch.tables.dates import parse_dates
from hurstwatch.tables.frame import Fault, Frame
from hurstwatch.tables.frequency import INTRADAY, IRREGULAR, Frequency
from hurstwatch.tables.options import Options
from hurstwatch.tables.spacing import Days, count_month_steps, find_frequency
from hurstwatch.tables.words import list_some, name_lines

_LONG_GAP = 10
"""In a daily or weekly table, a gap of more days than this, and than its usual step, is no holiday."""

_SERIAL = re.compile(r"[0-9]{5}(\.\d+)?( \d\d?:\d\d.*)?")
_LAST_LIKELY_YEAR = 2060


def _read_times(frame: Frame, days: Days) -> Floats:
    """Times of day matter only where rows share a date."""
    if len(np.unique(days)) == len(days):
        return np.zeros(len(days))
    return np.array([read_seconds(stamp) for stamp in frame.sheet.stamps or ()])


def _shift_serials(stamps: list[str], epoch: date, options: Options, notes: list[str]) -> list[str]:
    """Counts of days from the file's own epoch become the usual spreadsheet's. A count does not show its epoch."""
    if options.date_format or not any(map(_SERIAL.fullmatch, stamps[:: len(stamps) // 15 + 1])):
        return stamps
    counts = [int(stamp[:5]) if _SERIAL.fullmatch(stamp) else None for stamp in stamps]
    if epoch.year + max(filter(None, counts), default=0) / 365 > _LAST_LIKELY_YEAR:
        epoch = SPREADSHEET_EPOCH  # they were pasted from one
    if all(counts) and not options.verbatim:
        notes.append(f"Took the dates for counts of days since {epoch}. Check the first and the last.")
    shift = (epoch - SPREADSHEET_EPOCH).days
    return [f"{count + shift}{stamp[5:]}" if count else stamp for count, stamp in zip(counts, stamps, strict=True)]


def order_rows(frame: Frame, options: Options, notes: list[str]) -> Frame:
    if not frame.sheet.stamps or options.date_format == "none":
        return frame
    stamps = _shift_serials(frame.sheet.stamps, frame.sheet.cells.epoch, options, notes)
    days = parse_dates(stamps, frame.sheet.lines, options.date_format, monthly=options.verbatim)
    order = np.lexsort((_read_times(frame, days), days))
    frame = replace(frame, days=days)
    if (np.diff(order) == 1).all():
        return frame
    if not options.verbatim:
        is_reversed = (np.diff(order) == -1).all()
        notes.append("The newest row came first." if is_reversed else "The rows were out of order, and were sorted.")
    return frame.keep_rows(order)


def check_calendar(frame: Frame, options: Options, notes: list[str]) -> Frame:
    """Settle the frequency. An empty row still shows that its date was not lost."""
    if frame.days is None:
        return frame
    days, times = frame.days, _read_times(frame, frame.days)
    is_intraday = np.count_nonzero((np.diff(days).astype(int) == 0) & (np.diff(times) != 0)) > len(days) / 4
    written = INTRADAY if is_intraday else find_frequency(days)
    frequency = written if options.verbatim or is_intraday else find_frequency(days[frame.is_filled])
    steps = np.round(count_month_steps(days) / written.months) if written.months else np.diff(days).astype(int)
    doubled = (steps == 0) & (np.diff(times) == 0 if is_intraday else True)
    lines = frame.sheet.lines
    stacked = ", or add a column that names each row's series" if doubled.sum() > len(days) / 3 else ""
    faults: dict[Fault, str] = {}
    for row in np.flatnonzero(doubled | ((steps > 1) & (written.months > 0))):
        first, second = days[row].item(), days[row + 1].item()
        if doubled[row] and "duplicate_months" not in faults:
            faults["duplicate_months"] = (
                f"Line {lines[row + 1]}: {_name(written)}{written.spell(first)} is doubled: "
                f"line {lines[row]} has it too. Keep one row{stacked}."
            )
        elif not doubled[row] and "calendar" not in faults:
            due = (days[row].astype("datetime64[M]") + written.months).item()
            faults["calendar"] = (
                f"Line {lines[row + 1]}: {_name(written)}{written.spell(due)} is missing: the dates go from "
                f"{written.spell(first)} to {written.spell(second)}. Restore the row, with empty cells if need be."
            )
    if not written.months:
        _note_gaps(np.unique(days), frequency, notes)
    return replace(frame, frequency=frequency, faults=frame.faults | faults)


def _name(frequency: Frequency) -> str:
    return f"{frequency.unit} " if frequency.months else ""


def _note_gaps(days: Days, frequency: Frequency, notes: list[str]) -> None:
    steps = np.diff(days).astype(int)
    if frequency is IRREGULAR:
        notes.append("Warning: the dates are not evenly spaced. Each row counts as one step.")
    elif steps.size and (long := np.flatnonzero(steps > max(_LONG_GAP, 1.5 * np.median(steps)))).size:
        gaps = list_some([f"{days[row]} to {days[row + 1]}" for row in long])
        notes.append(f"The dates leap from {gaps}. Each leap counts as one step.")


def restore_absent_rows(frame: Frame) -> Frame:
    """An empty row, of line 0, for each month, quarter or year that the dates skip."""
    assert frame.days is not None
    step = frame.frequency.months
    spans = np.append(np.maximum(np.round(count_month_steps(frame.days) / step), 1), 1).astype(np.intp)
    rows = np.repeat(np.arange(len(spans)), spans)
    later = np.arange(len(rows)) - np.repeat(np.cumsum(spans) - spans, spans)
    days = np.where(later > 0, frame.days[rows].astype("datetime64[M]") + step * later, frame.days[rows])
    frame = frame.keep_rows(rows)
    sheet = replace(frame.sheet, lines=np.where(later > 0, 0, frame.sheet.lines))
    return replace(frame, sheet=sheet, days=days, values=np.where(later[:, None] > 0, np.nan, frame.values))


def drop_empty_rows(frame: Frame, options: Options, notes: list[str]) -> Frame:
    """A date on which no series has a value is no observation. An archive keeps all but those at its end."""
    empty = ~frame.is_filled
    if options.verbatim:
        return frame.drop_rows(np.logical_and.accumulate(empty[::-1])[::-1])
    if frame.days is None and (skips := np.flatnonzero(np.diff(frame.sheet.lines) > 1)).size:
        notes.append(f"The rows break off after {name_lines(frame.sheet.lines[skips])}, and were read on as one table.")
    if empty.any():
        places = frame.sheet.lines[empty] if frame.days is None else frame.days[empty].tolist()
        which = [f"line {place}" if frame.days is None else frame.frequency.spell(place) for place in places]
        unit = frame.frequency.unit if frame.days is None or find_frequency(frame.days) == frame.frequency else "date"
        count = replace(frame.frequency, unit=unit).count(len(which))
        notes.append(f"Passed over {count} on which no series has a value: {list_some(which)}.")
    return frame.drop_rows(empty)
