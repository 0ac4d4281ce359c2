"""Read a column of dates. The whole column decides the order of day and month."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(r"(?<=\d)[ T]+\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?$", re.I)
_SHAPE = re.compile(
    r"\d{1,4}([-/. ]) ?\d\d?\1 ?\d{1,4}\.?|\d{4}(?:[-/:]|-?m)\d\d?|\d\d?[-/]\d{4}|\d{4}[-: ]?q[1-4]"
    rf"|(?:\d{{1,4}}[-/. ]+)?(?:{'|'.join(_MONTH_NAMES)})[a-z]*[-/., ]*(?:\d{{1,4}}(?:[-/., ]+\d{{2,4}})?)?",
    re.I,
)
_ORDERS = ("mdy", "dmy", "ymd", "ym", "my")
_FIRST_TWO_DIGIT_YEAR = 1945
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def _strip(text: str) -> str:
    return _TIME.sub("", text.strip().lstrip("'"))


def looks_like_date(text: str) -> bool:
    """Whether a cell is shaped like a date, and could not be a plain number."""
    return bool(_SHAPE.fullmatch(_strip(text))) and any(map(str.isdigit, text))


@lru_cache(maxsize=8192)
def _list_readings(text: str) -> dict[str, date]:
    """What a cell means under each convention in which it is a date."""
    text = _strip(text)
    if re.fullmatch(r"\d{5}(\.0+)?", text):
        return {"serial": _SPREADSHEET_EPOCH + timedelta(float(text))}
    if quarter := re.fullmatch(r"(\d{4})(?:[-: ]?q([1-4]))?", text, re.I):  # or a year alone
        text = f"{quarter[1]}-{3 * int(quarter[2] or 1) - 2}"
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", text):
        text = "-".join(filter(None, compact.groups()))
    if not _SHAPE.fullmatch(text):
        return {}
    parts = re.findall(r"\d+|[a-z]{3,}", text.lower())
    readings = {}
    for order in _ORDERS:
        if len(order) != len(parts):
            continue
        fields = dict(zip(order, parts, strict=True))
        try:
            year = int(fields["y"])
            if len(fields["y"]) == 2:
                year = _FIRST_TWO_DIGIT_YEAR + (year - _FIRST_TWO_DIGIT_YEAR) % 100
            month = int(fields["m"]) if fields["m"].isdigit() else _MONTH_NAMES.index(fields["m"][:3]) + 1
            if year >= 1000:
                readings[order] = date(year, month, int(fields.get("d", 1)))
        except ValueError:
            continue
    return readings


def to_month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


def parse_dates(cells: Sequence[str]) -> list[date | None]:
    """Read the cells in the convention that fits most of them and gives the most monthly sequence.

    A cell that has only one meaning keeps it, since spreadsheets leave columns half converted.
    """
    readings = [_list_readings(cell) for cell in cells]

    def read(order: str) -> list[date | None]:
        return [r.get(order) or (next(iter(r.values())) if len(set(r.values())) == 1 else None) for r in readings]

    def score(days: list[date | None]) -> tuple[int, int, int]:
        pairs = list(pairwise(day for day in days if day))
        monthly = sum(abs(to_month_number(b) - to_month_number(a)) == 1 for a, b in pairs)
        return len(pairs), monthly, abs(sum((a < b) - (a > b) for a, b in pairs))

    used = set().union(*readings)
    return max((read(order) for order in _ORDERS if order in used), key=score, default=read("serial"))
