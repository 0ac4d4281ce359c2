"""The ways in which dates are written, and what one cell means in each."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache

from hurstwatch.tables.spellings import ERAS, MONTHS, QUARTERS

_PARTS = {
    "YEAR": r"(?P<year>[12]\d{3})",
    "YY": r"(?P<year>[12]\d{3}|\d\d)",
    "MONTH": r"(?P<month>\d\d?|[^\W\d_]{3,10})",
    "NAME": r"(?P<month>[^\W\d_]{3,10})",
    "DAY": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "QUARTER": r"0?(?P<quarter>[1-4])",
    "~": r"(?:[-/.,'_ ‑年月년월]{1,3}| de |(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d))",  # or where digits meet letters
    "QWORD": "(?:q|qtr|quarter|quartal|vj|kwartaal|t|trim|trimestre)",
    "_SEP": r"[-/.:_ ]{0,3}",
}
"""What the capitals and marks in the spellings below stand for."""

_SPELLINGS = {
    "mdy": ["MONTH~DAY~YY", r"(?P<month>\d\d?)(?P<day>\d\d)(?P<year>(?:19|20)\d\d)"],
    "dmy": ["DAY~MONTH~YY", r"(?P<day>\d\d?)(?P<month>\d\d)(?P<year>(?:19|20)\d\d)"],
    "ymd": ["YY~MONTH~DAY[日일]?", r"YEARm?(?P<month>\d\d)d?(?P<day>\d\d)"],
    "Japanese era": [rf"(?P<era>{'|'.join(ERAS)}) ?(?P<year>\d\d?|元)[-/.年]MONTH(?:[-/.月]DAY日?|月)"],
    "month": [
        r"YEAR[-/.:_ 年년(]{1,3}(?P<month>\d\d?)[月월)]?",
        r"YY_SEPmm?_SEP(?P<month>\d\d?)",
        r"YEAR(?P<month>\d\d)",
        r"m?(?P<month>\d\d?)[-/. ]YEAR",
        "NAME~YY",
        "YEAR~NAME",
    ],
    "year, then the month's name": ["YY~NAME"],
    "quarter": [
        "YY_SEP(?:QWORD|k)_SEPQUARTER",
        r"YEAR[-/.:_ (]?QUARTER(?:\)|(?:st|nd|rd|th|e|\.)? ?QWORD)?",
        "QWORD_SEPQUARTER[-/.:_ ']{0,3}(?:fy)?YY",
        "QUARTER(?:st|nd|rd|th|er|.)? ?QWORD_SEPYY",
        "QUARTER[-/]YEAR",
        "YEAR_SEPq?(?P<quarter>i{1,3}|iv)",
        "(?P<quarter>i{1,3}|iv|first|second|third|fourth)_SEPQWORD?_SEPYEAR",
        "(?P<quarter>jan-mar|apr-jun|jul-sep|oct-dec)_SEPYY",
        "YEAR_SEP(?P<quarter>jan-mar|apr-jun|jul-sep|oct-dec)",
    ],
    "half": ["YEAR_SEP[hs]0?(?P<half>[12])", "[hs](?P<half>[12])_SEPYEAR"],
    "week": [
        r"YEAR_SEPw(?:eek|k)?_SEP(?P<week>\d\d?)(?:-[1-7])?",
        r"(?:w|wk|week|kw)_SEP(?P<week>\d\d?)[-/., ]+YEAR",
    ],
    "year": [r"YEAR(?:_SEPa(?:0?1)?|年|년)?"],
    "fiscal year": [r"YEAR[-/–](?:\d\d)?(?P<next>\d\d)"],
    "month as two decimals": [r"YEAR[.,](?P<hundredths>\d\d?)"],  # October is 1871.1
    "fraction of a year": [r"YEAR(?:[.,](?P<fraction>\d+))?"],
    "spreadsheet serial": [r"(?P<serial>\d{5})"],
    "Unix time": [r"(?P<unix>[89]\d{8}|1\d{9})(?:000){0,3}"],
}
"""Each convention with its spellings. Of two that suit a column equally well, the earlier wins."""

_TERSE_SPELLINGS = {
    "yymmdd": [r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)"],
    "yymm": [r"(?P<year>\d\d)[-/]?(?P<month>\d\d)"],
    "mmyy": [r"(?P<month>\d\d?)[-/](?P<year>\d\d)", r"(?P<month>\d\d?)YEAR"],
    "serial with a time": [r"(?P<serial>\d{5})(?P<part>\.\d+)?"],
    "yyyyww": [r"YEAR[-/]?(?P<week>\d\d)"],
    "weeks from New Year": [r"YEAR_SEPw(?P<sevens>\d\d?)"],  # Stata's 52 a year, or strftime's from 0
}
"""So much else looks like these that they count only where a whole column runs evenly and in order."""

_PATTERNS = {
    convention: [re.compile(re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], one)) for one in spellings]
    for convention, spellings in (_SPELLINGS | _TERSE_SPELLINGS).items()
}
CONVENTIONS = tuple(_SPELLINGS)
TERSE_CONVENTIONS = tuple(_TERSE_SPELLINGS)
DAY_ORDERS = ("mdy", "dmy", "ymd")
DECIMAL_CONVENTIONS = ("month as two decimals", "fraction of a year")

_TIME = re.compile(
    r"(?<=\d)(?:,?[ t]+|(?<=\d{4}):(?=\d\d:\d\d:))"
    r"(?P<hours>\d\d?):(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?))? ?(?P<noon>[ap]m)?"
    r" ?(?:z|utc|[a-z]{1,3}t|[a-z]+/[a-z_]+)?(?:(?P<zone>[+-]\d\d):?(?:\d\d)?)?(?=$| \d{4}$)"
)
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"
_BEFORE = re.compile(
    rf"""^(?:'|="|{_WEEKDAY},? """
    r"|(?:week (?:ending|ended|of)|w/e) "
    r"|(?:yr|fy|cy|x|y) ?(?=(?:19|20)\d\d))"  # R puts an X before a name that begins with a digit
)
_AFTER = re.compile(
    rf"""(?:"|\.|,? {_WEEKDAY}"""
    r"|(?<=\d{4})\.0+|[ t]0{6}|(?<=-\d\d)(?:z|[+-]\d\d:\d\d)"  # a decimal zero, midnight, a time zone
    r"| ?\*+|(?: |(?<=\d))[pref]| ?\([a-z. ]+\)| \(\d\)| \d[/)]| ?\[\w+\]|[¹²³]"  # a flag or a footnote
    r"|/\d{4}-\d\d-\d\d)$"  # the end of a span
)
"""What may stand around a date."""

FIRST_TWO_DIGIT_YEAR = 1945
SPREADSHEET_EPOCH = date(1899, 12, 30)


def _to_date(parts: dict[str, str]) -> date:
    if "serial" in parts:
        return SPREADSHEET_EPOCH + timedelta(int(parts["serial"]))
    if "unix" in parts:
        return date(1970, 1, 1) + timedelta(seconds=int(parts["unix"]))
    year = ERAS.get(parts.get("era", ""), 0) + int(parts["year"].replace("元", "1"))
    if "next" in parts and int(parts["next"]) != (year + 1) % 100:
        raise ValueError
    if year < 100:
        year = FIRST_TWO_DIGIT_YEAR + (year - FIRST_TWO_DIGIT_YEAR) % 100
    if "week" in parts:
        return date.fromisocalendar(year, int(parts["week"]), 1)
    if "sevens" in parts:
        return date(year, 1, 1) + timedelta(weeks=int(parts["sevens"]) - 1)
    if "quarter" in parts:
        month = 3 * (QUARTERS.get(parts["quarter"]) or int(parts["quarter"])) - 2
    elif "half" in parts:
        month = 6 * int(parts["half"]) - 5
    elif "hundredths" in parts:
        month = int(parts["hundredths"].ljust(2, "0"))
    elif "fraction" in parts:
        month = 1 + int(12 * float(f"0.{parts['fraction'] or 0}") + 0.06)  # 1990.08 is February, rounded down
    else:
        month = MONTHS.get(parts.get("month", "")) or int(parts.get("month", 1))
    return date(year, month, int(parts.get("day") or 1))


@lru_cache(maxsize=2**12)
def _strip(text: str) -> str:
    bare = _TIME.sub("", " ".join(text[:60].lower().split()))
    return _AFTER.sub("", _BEFORE.sub("", bare))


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
    return any(read_date(text, convention) for convention in CONVENTIONS)


def read_seconds(text: str) -> float:
    """The time since midnight, less the hours of a time zone; 0 if there is none."""
    if unix := _PATTERNS["Unix time"][0].fullmatch(text):
        return int(unix["unix"]) % 86_400
    if serial := _PATTERNS["serial with a time"][0].fullmatch(text):
        return round(86_400 * float(serial["part"] or 0))
    if not (time := _TIME.search(text[:60].lower())):
        return 0
    hours = int(time["hours"]) % 12 + 12 * (time["noon"] == "pm") if time["noon"] else int(time["hours"])
    return 3600 * (hours - int(time["zone"] or 0)) + 60 * int(time["minutes"]) + float(time["seconds"] or 0)
