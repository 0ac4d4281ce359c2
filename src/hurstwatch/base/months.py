"""Months, as dates on the first of the month, and the vintage that a file's name gives."""

import re
from datetime import date

_VINTAGE_IN_NAME = re.compile(r"(?<!\d)((?:19|2\d)\d\d)(?:[-_ ]rev[-_ ]|[-_]?m|[-_.])(\d\d?)(?!\d|[-_.]\d\d)", re.I)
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


def count_months(first: date, last: date) -> int:
    """How many months `last` is after `first`."""
    return (last.year - first.year) * 12 + last.month - first.month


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


def is_reissue(name: str) -> bool:
    return bool(_REISSUE.search(name))
