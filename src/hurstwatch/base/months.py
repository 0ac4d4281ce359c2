"""Months, as dates on the first of the month, and the vintage that a file's name gives."""

import re
from datetime import date

_VINTAGE_IN_NAME = re.compile(r"(?<!\d)((?:19|2\d)\d\d)(?:[-_ ]rev[-_ ]|[-_]?m|[-_.])(\d\d?)(?!\d|[-_.]\d\d)", re.I)
_QUARTER_IN_NAME = re.compile(r"(?<!\d)((?:19|2\d)\d\d)[-_. ]?q([1-4])(?!\d)", re.I)
_DAY_IN_NAME = re.compile(r"(?<!\d)((?:19|2\d)\d\d)[-_.]?(0[1-9]|1[0-2])(?:[-_.]?[0-3]\d)?(?!\d)")
_REISSUE = re.compile(r"(?<![a-z])rev(ised)?(?![a-z])", re.I)


def parse_month(text: str) -> date:
    """Read YYYY-MM."""
    match = re.fullmatch(r"([1-9]\d{3})-(0?[1-9]|1[0-2])(-01)?", text.strip())
    if not match:
        raise ValueError(f"{text!r} is not a month: write it as YYYY-MM, such as 2018-03")
    return date(int(match[1]), int(match[2]), 1)


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def count_months(first: date, last: date, step: int = 1) -> int:
    """How many months `last` is after `first`; or, with a step of 3, how many calendar quarters."""
    return (12 * last.year + last.month - 1) // step - (12 * first.year + first.month - 1) // step


def list_months(first: date, last: date) -> list[date]:
    return [add_months(first, step) for step in range(count_months(first, last) + 1)]


def describe_months(months: list[date]) -> str:
    """Ascending months as ranges: '2018-01 to 2018-03, 2018-07'."""
    runs: list[list[date]] = []
    for month in months:
        if runs and count_months(runs[-1][1], month) <= 1:
            runs[-1][1] = month
        else:
            runs.append([month, month])
    return ", ".join(f"{a:%Y-%m}" if a == b else f"{a:%Y-%m} to {b:%Y-%m}" for a, b in runs)


def find_vintages(name: str) -> list[date]:
    """Every month that a name mentions, in any of the Fed's styles. A full date is a day of saving, not one."""
    found = _VINTAGE_IN_NAME.findall(name)
    return [date(int(year), int(month), 1) for year, month in found if 1 <= int(month) <= 12]


def find_vintage(name: str) -> date | None:
    """The vintage in 2015-01.csv, 2026-10-md.csv, 2026-rev-08-md.csv or FRED-MD_2024m03.csv."""
    found = set(find_vintages(name))
    return found.pop() if len(found) == 1 else None


def find_loose_vintage(name: str) -> date | None:
    """The month of a full date, of 202403, or the last of a quarter: users name their own vintages so too."""
    if match := _QUARTER_IN_NAME.search(name):
        return date(int(match[1]), 3 * int(match[2]), 1)
    match = _DAY_IN_NAME.search(name)
    return date(int(match[1]), int(match[2]), 1) if match else None


def is_reissue(name: str) -> bool:
    return bool(_REISSUE.search(name))
