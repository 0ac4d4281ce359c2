"""The ways in which dates are written, and what one cell means in each."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache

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
"""What the capitals and marks in the spellings below stand for."""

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
    "fiscal year": [r"(?:fy ?)?YEAR[-/–](?:\d\d)?(?P<next>\d\d)"],
    "month as two decimals": [r"YEAR[.,](?P<hundredths>\d\d?)"],  # October is 1871.1
    "fraction of a year": [r"YEAR(?:[.,](?P<fraction>\d+))?"],
    "spreadsheet serial": [r"(?P<serial>\d{5})"],
    "Unix time": [r"(?P<unix>[89]\d{8}|1\d{9})(?:000)?"],
}
"""Each convention with its spellings. Of two that suit a column equally well, the earlier wins."""

_PATTERNS = {
    convention: [re.compile(re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], one)) for one in spellings]
    for convention, spellings in _SPELLINGS.items()
}
CONVENTIONS = tuple(_PATTERNS)
DAY_ORDERS = ("mdy", "dmy", "ymd")
DECIMAL_CONVENTIONS = ("month as two decimals", "fraction of a year")

_TIME = re.compile(
    r"(?<=\d),?[ t]+(?P<hours>\d\d?):(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?))? ?(?P<noon>[ap]m)?"
    r" ?(?:z|utc|gmt|(?P<zone>[+-]\d\d):?(?:\d\d)?)?$"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CORE = re.compile(rf"'?{_WEEKDAY}(?:(\d+)\.0+|(.*?)(?:\.| ?\*+| ?\([pre]\)| [pre]|/\d{{4}}-\d\d-\d\d)?)")
"""A date without a weekday before it, or a decimal zero, a flag or the end of a span after it."""

FIRST_TWO_DIGIT_YEAR = 1945
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def _to_date(parts: dict[str, str]) -> date:
    if "serial" in parts:
        return _SPREADSHEET_EPOCH + timedelta(int(parts["serial"]))
    if "unix" in parts:
        return date(1970, 1, 1) + timedelta(seconds=int(parts["unix"]))
    year = int(parts["year"])
    if "next" in parts and int(parts["next"]) != (year + 1) % 100:
        raise ValueError
    if year < 100:
        year = FIRST_TWO_DIGIT_YEAR + (year - FIRST_TWO_DIGIT_YEAR) % 100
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
    if unix := _PATTERNS["Unix time"][0].fullmatch(text):
        return int(unix["unix"]) % 86_400
    if not (time := _TIME.search(text[:60].lower())):
        return 0
    hours = int(time["hours"]) % 12 + 12 * (time["noon"] == "pm") if time["noon"] else int(time["hours"])
    return 3600 * (hours - int(time["zone"] or 0)) + 60 * int(time["minutes"]) + float(time["seconds"] or 0)
