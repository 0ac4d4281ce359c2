"""Read a column of dates. Every spelling is tried, and the whole column decides between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache

import numpy as np

from hurstwatch.tables.cells import Ints
from hurstwatch.tables.errors import FormatError
from hurstwatch.tables.frequency import Days, find_frequency, measure_evenness, to_days
from hurstwatch.tables.spellings import MONTHS, ROMAN_QUARTERS

_PARTS = {
    "YEAR": r"(?P<year>[12]\d{3})",
    "YY": r"(?P<year>[12]\d{3}|\d\d)",
    "MONTH": r"(?P<month>\d\d?|[^\W\d_]{3,10})",
    "NAME": r"(?P<month>[^\W\d_]{3,10})",
    "DAY": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "QUARTER": r"0?(?P<quarter>[1-4])",
    "~": r"(?:[-/.,' 年月]{1,3}|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d))",  # a separator, or where digits meet letters
    "_SEP": r"[-/.:_ ]{0,3}",
}
_SPELLINGS = {
    "mdy": ["MONTH~DAY~YY"],
    "dmy": ["DAY~MONTH~YY"],
    "ymd": ["YY~MONTH~DAY日?", r"YEAR(?P<month>\d\d)(?P<day>\d\d)"],
    "month": [
        r"YEAR(?:_SEPm_SEP|[-/.:_ 年]{1,3})(?P<month>\d\d?)月?",
        r"YEAR(?P<month>\d\d)",
        r"m?(?P<month>\d\d?)[-/. ]YEAR",
        "NAME~YY",
        "YEAR~NAME",
    ],
    "year, then the month's name": ["YY~NAME"],
    "quarter": [
        "YY_SEP(?:q|qtr|quarter|t|k)_SEPQUARTER",
        "YEAR[-/.:_ ]?QUARTERq?",
        "(?:q|qtr|quarter|t)_SEPQUARTER[-/.:_ ']{0,3}YY",
        "QUARTER(?:st|nd|rd|th|.)? ?(?:q|qtr|quarter|quartal)_SEPYY",
        "YEAR_SEPq?(?P<quarter>i{1,3}|iv)",
        "(?P<quarter>i{1,3}|iv)_SEPYEAR",
    ],
    "half": ["YEAR_SEP[hs]0?(?P<half>[12])", "[hs](?P<half>[12])_SEPYEAR"],
    "week": [r"YEAR_SEPw(?:eek|k)?_SEP(?P<week>\d\d?)", r"w(?:eek|k)?_SEP(?P<week>\d\d?)[-/., ]+YEAR"],
    "year": [r"(?:yr|fy|cy)? ?YEAR(?: \[yr\d{4}\]|_SEPa(?:0?1)?|年)?"],
    "month as two decimals": [r"YEAR[.,](?P<hundredths>\d\d?)"],  # October is 1871.1
    "fraction of a year": [r"YEAR(?:[.,](?P<fraction>\d+))?"],
    "spreadsheet serial": [r"(?P<serial>\d{5})"],
}
"""Each convention with its spellings. Of two that suit a column equally well, the earlier wins."""

_PATTERNS = {
    convention: [re.compile(re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], one)) for one in spellings]
    for convention, spellings in _SPELLINGS.items()
}
DAY_ORDERS = ("mdy", "dmy", "ymd")
DECIMAL_CONVENTIONS = ("month as two decimals", "fraction of a year")
_MIXABLE = (*DAY_ORDERS, "month", "spreadsheet serial")
"""Spreadsheets leave columns half converted, so these may stand side by side."""

_TIME = re.compile(
    r"(?<=\d),?[ t]+(?P<hours>\d\d?):(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?))? ?(?P<noon>[ap]m)?"
    r" ?(?:z|utc|gmt|(?P<zone>[+-]\d\d):?(?:\d\d)?)?$"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CORE = re.compile(rf"'?{_WEEKDAY}(?:(\d+)\.0+|(.*?)(?:\.| ?\*+| ?\([pre]\)| [pre]|/\d{{4}}-\d\d-\d\d)?)")
"""A date without a weekday before it, or a decimal zero, a flag or the end of a span after it."""

_FIRST_TWO_DIGIT_YEAR = 1945
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_EVEN = 0.5


def _to_date(parts: dict[str, str]) -> date:
    if "serial" in parts:
        return _SPREADSHEET_EPOCH + timedelta(int(parts["serial"]))
    year = int(parts["year"])
    if year < 100:
        year = _FIRST_TWO_DIGIT_YEAR + (year - _FIRST_TWO_DIGIT_YEAR) % 100
    if "week" in parts:
        return date.fromisocalendar(year, int(parts["week"]), 1)
    if "quarter" in parts:
        month = 3 * (ROMAN_QUARTERS.get(parts["quarter"]) or int(parts["quarter"])) - 2
    elif "half" in parts:
        month = 6 * int(parts["half"]) - 5
    elif "hundredths" in parts:
        month = int(parts["hundredths"].ljust(2, "0"))
    elif "fraction" in parts:
        month = 1 + int(12 * float(f"0.{parts['fraction'] or 0}") + 0.06)  # 1990.08 is February, rounded down
    else:
        month = MONTHS.get(parts.get("month", "")) or int(parts.get("month", 1))
    return date(year, month, int(parts.get("day", 1)))


@lru_cache(maxsize=2**12)
def _strip(text: str) -> str:
    core = _CORE.fullmatch(_TIME.sub("", " ".join(text[:60].lower().split())))
    return (core[1] or core[2]) if core else ""


@lru_cache(maxsize=2**14)
def read_date(text: str, convention: str) -> date | None:
    """What one cell means under one convention, or under a `strptime` format."""
    try:
        if "%" in convention:
            return datetime.strptime(text, convention).date()
        for pattern in _PATTERNS[convention]:
            if match := pattern.fullmatch(_strip(text)):
                return _to_date(match.groupdict())
    except (ValueError, re.error):
        pass
    return None


def is_date(text: str) -> bool:
    """Whether any convention reads the cell. Many plain numbers pass too."""
    return any(read_date(text, convention) for convention in _PATTERNS)


def read_seconds(text: str) -> float:
    """The time since midnight, less the hours of a time zone; 0 if there is none."""
    if not (time := _TIME.search(text[:60].lower())):
        return 0
    hours = int(time["hours"]) % 12 + 12 * (time["noon"] == "pm") if time["noon"] else int(time["hours"])
    return 3600 * (hours - int(time["zone"] or 0)) + 60 * int(time["minutes"]) + float(time["seconds"] or 0)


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


def _mend_centuries(days: Days) -> Days:
    """Two-digit years put 1944 in 2044. Where rows in order leap from there to 1945, move the earlier ones back."""
    years = days.astype("datetime64[Y]").astype(np.int64) + 1970
    steps = np.diff(years)
    leaps = np.abs(steps) == 99
    if not leaps.any() or years.min() != _FIRST_TWO_DIGIT_YEAR:
        return days
    mended = np.where(leaps, -np.sign(steps), steps)
    if not (set(mended) <= {0, 1} or set(mended) <= {0, -1}):
        return days
    shifts = np.concatenate([[0], np.cumsum(mended - steps)])
    months = days.astype("datetime64[M]")
    return np.asarray((months + 12 * (shifts - shifts.max())).astype("datetime64[D]") + (days - months))


def list_readings(stamps: Sequence[str], date_format: str | None = None) -> list[Reading]:
    """The column under each convention that reads more than half of a sample of it."""
    sample = stamps[:: len(stamps) // 15 + 1]
    return [
        Reading(convention, [read_date(stamp, convention) for stamp in stamps])
        for convention in ([date_format] if date_format else _PATTERNS)
        if date_format or 2 * sum(bool(read_date(stamp, convention)) for stamp in sample) > len(sample)
    ]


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
    return FormatError(f"{cell} is not a date. Write dates as 1959-01-01.")
