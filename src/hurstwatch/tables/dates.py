"""Read a column of dates. Every spelling is tried, and the whole column decides between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from hurstwatch.tables.cells import Ints
from hurstwatch.tables.conventions import (
    CONVENTIONS,
    DAY_ORDERS,
    FIRST_TWO_DIGIT_YEAR,
    TERSE_CONVENTIONS,
    is_date,
    read_date,
)
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.spacing import Days, count_month_steps, find_frequency, measure_evenness, to_days

_MIXABLE = (*DAY_ORDERS, "month", "spreadsheet serial")
"""Spreadsheets leave columns half converted, so these may stand side by side."""

_EVEN = 0.5
"""The least evenness of a reading that fits."""


@dataclass(frozen=True, eq=False)
class Reading:
    """A column under one convention: None where a cell is no date."""

    convention: str
    dates: list[date | None]

    @cached_property
    def days(self) -> Days:
        return _mend_centuries(to_days([day for day in self.dates if day]))

    @property
    def is_complete(self) -> bool:
        return len(self.days) == len(self.dates)

    @cached_property
    def evenness(self) -> float:
        return measure_evenness(self.days)

    @property
    def is_in_order(self) -> bool:
        steps = np.diff(self.days).astype(np.int64)
        return bool((steps >= 0).all() or (steps <= 0).all())

    @property
    def is_flawless(self) -> bool:
        return self.is_complete and self.is_in_order and self.evenness >= _EVEN


def _mend_centuries(days: Days) -> Days:
    """Two-digit years put 1944 in 2044. Where rows in order leap from there to 1945, move the earlier ones back."""
    years = days.astype("datetime64[Y]").astype(np.int64) + 1970
    steps = np.diff(years)
    leaps = np.abs(steps) == 99
    if not leaps.any() or years.min() != FIRST_TWO_DIGIT_YEAR:
        return days
    mended = np.where(leaps, -np.sign(steps), steps)
    if not (set(mended) <= {0, 1} or set(mended) <= {0, -1}):
        return days
    shifts = np.concatenate([[0], np.cumsum(mended - steps)])
    months = days.astype("datetime64[M]")
    return np.asarray((months + 12 * (shifts - shifts.max())).astype("datetime64[D]") + (days - months))


def list_readings(stamps: Sequence[str], date_format: str | None = None) -> list[Reading]:
    """The column under each convention that reads more than half of a sample of it."""
    if date_format:
        return [_read(stamps, date_format)]
    sample = stamps[:: len(stamps) // 15 + 1]
    readings = [
        _read(stamps, convention)
        for convention in (*CONVENTIONS, *TERSE_CONVENTIONS)
        if 2 * sum(bool(read_date(stamp, convention)) for stamp in sample) > len(sample)
    ]
    is_serial = any(r.convention == "spreadsheet serial" and r.is_flawless for r in readings)  # 42009 is no April 2009
    return [r for r in readings if r.convention in CONVENTIONS or (r.is_flawless and not is_serial)]


def _read(stamps: Sequence[str], convention: str) -> Reading:
    return Reading(convention, [read_date(stamp, convention) for stamp in stamps])


def _list_mixed_readings(stamps: Sequence[str]) -> list[Reading]:
    """The column under each order of day and month, while a cell that has only one meaning keeps it."""
    meanings = [{read_date(stamp, convention) for convention in _MIXABLE} - {None} for stamp in stamps]
    sure = [next(iter(dates)) if len(dates) == 1 else None for dates in meanings]
    return [
        Reading(order, [read_date(stamp, order) or day for stamp, day in zip(stamps, sure, strict=True)])
        for order in ("mdy", "dmy")
    ]


def parse_dates(stamps: Sequence[str], lines: Ints, date_format: str | None = None, monthly: bool = False) -> Days:
    """The dates of a column, or the reason why they are in doubt.

    Args:
        monthly: take the rows for months or quarters where they could as well be days.
    """
    readings = list_readings(stamps, date_format)
    complete = [reading for reading in readings if reading.is_complete]
    fitting = [reading for reading in complete if reading.evenness >= _EVEN]
    if not fitting and not date_format:
        mixed = _list_mixed_readings(stamps)
        whole = [reading for reading in mixed if reading.is_complete and reading.evenness >= _EVEN]
        fitting = [r for r in whole if find_frequency(r.days).months or (r.is_in_order and not complete)]
        readings += [reading for reading in mixed if not reading.is_complete and not readings]
    if not (candidates := fitting or complete):
        raise _explain_failure(stamps, lines, readings, date_format)
    if monthly:
        candidates = [r for r in candidates if find_frequency(r.days).months][:1] or candidates
    if fitting:
        candidates = [reading for reading in candidates if reading.is_in_order] or candidates
    best = max(candidates, key=lambda reading: reading.evenness)
    for rival in candidates:
        _refuse_rival(best, rival, stamps, lines)
    if not date_format and not best.is_in_order:
        _refuse_swapped(best, stamps, lines)
        _refuse_fiscal_years(best, stamps, lines)
    return best.days


def _refuse_rival(best: Reading, rival: Reading, stamps: Sequence[str], lines: Ints) -> None:
    if {best.convention, rival.convention} <= set(DAY_ORDERS) and (differ := best.days != rival.days).any():
        row = int(differ.argmax())
        raise FormatError(
            f"Line {lines[row]}: {stamps[row]!r} could be {best.days[row]} or {rival.days[row]}, and the other "
            f"dates do not settle day against month. Give --date-format {best.convention} for the first, or "
            f"--date-format {rival.convention} for the second."
        )


def _refuse_swapped(reading: Reading, stamps: Sequence[str], lines: Ints) -> None:
    """A program that expects the other order swaps day and month where it can, and leaves the rest."""
    dates = reading.days.tolist()
    swapped = [date(day.year, day.day, day.month) if day.day <= 12 else day for day in dates]
    if any(day.day > 12 for day in dates) and Reading("", list(swapped)).is_in_order:
        row = next(row for row, day in enumerate(dates) if day != swapped[row])
        raise FormatError(
            f"Line {lines[row]}: the rows are in order only if day and month are swapped in {stamps[row]!r} and its "
            "like: a spreadsheet may have done that. Download the file again, or keep the rows' order with "
            "--date-format none."
        )


def _refuse_fiscal_years(reading: Reading, stamps: Sequence[str], lines: Ints) -> None:
    """Months that follow each other under a year that does not turn in January. Sorting would shuffle them."""
    steps, usual = count_month_steps(reading.days), find_frequency(reading.days).months
    unturned = np.flatnonzero(np.abs(steps) == 12 - usual)
    if usual in (1, 3) and len(unturned) > 1 and len(set(steps % 12)) == 1:
        row = unturned[0]
        raise FormatError(
            f"Line {lines[row + 1]}: {stamps[row + 1]!r} follows {stamps[row]!r}, so these are fiscal years. "
            "Write calendar years, or keep the rows' order with --date-format none."
        )


def _explain_failure(
    stamps: Sequence[str], lines: Ints, readings: list[Reading], date_format: str | None
) -> FormatError:
    closest = max(readings, key=lambda reading: len(reading.days), default=Reading("", [None]))
    row = closest.dates.index(None)
    cell = f"Line {lines[row]}: {stamps[row][:40]!r}"
    if date_format:
        return FormatError(f"{cell} is not a date in the format {date_format}. Correct it, or --date-format.")
    if is_date(stamps[row]):
        return FormatError(
            f"{cell} is not written like the other dates: the column mixes frequencies, or orders of day and month. "
            "Keep one frequency, and write dates as 1959-01-01."
        )
    return FormatError(f"{cell} is not a date. Write it as 1959-01-01, or delete the row if it is no observation.")
